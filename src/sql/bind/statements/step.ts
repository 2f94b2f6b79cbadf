// A statement that changes the store is bound to steps, which are applied to a draft in order. Tables and
// columns go by their exact names.
import type { ColumnInfo, DictionaryId, IndexInfo, UniqueKey, ViewInfo } from '../../../storage/catalog.js';
import type { ColumnRef } from '../../expression.js';
import type { Plan } from '../../plan.js';

interface OnTable<Kind extends string> {
  readonly kind: Kind;
  readonly table: string;
}

/** Adds the plan's rows. `values` are its columns, one for each of the table's, in order and in their types. */
export interface Insert extends OnTable<'insert'> {
  readonly plan: Plan;
  readonly values: readonly ColumnRef[];
}

/** Deletes the rows whose addresses the plan yields, once or more often. */
export interface Delete extends OnTable<'delete'> {
  readonly plan: Plan;
  readonly address: ColumnRef;
}

/** A `Delete` and an `Insert` of the same plan. Of several rows with one address, the first counts. */
export interface Update extends OnTable<'update'>, Omit<Insert, 'kind'>, Omit<Delete, 'kind'> {
  readonly assigned: readonly string[];
}

export type Step =
  | Insert
  | Update
  | Delete
  | OnTable<'truncate'>
  | OnTable<'drop table'>
  | (OnTable<'create table'> & { readonly columns: readonly ColumnInfo[] })
  | (OnTable<'rename table'> & { readonly newName: string })
  | (OnTable<'add column'> & { readonly column: ColumnInfo })
  | (OnTable<'drop column'> & { readonly columnIndex: number })
  | (OnTable<'rename column'> & { readonly columnIndex: number; readonly newName: string })
  | (OnTable<'set not null'> & { readonly columnIndex: number; readonly notNull: boolean })
  | (OnTable<'add key'> & { readonly key: UniqueKey })
  | (OnTable<'drop key'> & { readonly key: UniqueKey })
  | (OnTable<'add index' | 'drop index'> & { readonly index: IndexInfo })
  | { readonly kind: 'create domain'; readonly name: string }
  | { readonly kind: 'drop domain'; readonly dictionary: DictionaryId }
  | { readonly kind: 'set views'; readonly views: readonly ViewInfo[] }
  /** Finds the views that the earlier steps broke, and refuses the statement or, with `cascade`, drops them. */
  | { readonly kind: 'check views'; readonly cascade: boolean };
