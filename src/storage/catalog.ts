// What a store holds, as plain immutable data. A change makes a new catalog that shares the rest.
import type { DataType } from '../base/data-type.js';
import type { ColumnSummary } from '../column/segment.js';

export type DictionaryId = number;

export interface ColumnInfo {
  readonly name: string;
  readonly type: DataType;
  /** Where the type came from: the user, the values, or nowhere yet because every value has been NULL. */
  readonly origin: 'declared' | 'inferred' | 'empty';
  /** For an inferred type: some value was written so unlike its standard spelling, as `NA` or `1,000`, that text would lose it. */
  readonly isRespelled?: boolean;
  /** For TEXT. */
  readonly dictionary?: DictionaryId;
  readonly notNull?: boolean;
  /** For TEXT, the `n` of `varchar(n)`, in characters. */
  readonly maxLength?: number;
}

export interface SegmentInfo {
  /** Deleted rows included. */
  readonly rowCount: number;
  readonly deletedCount: number;
  /** One for each column of the table; they count deleted rows too. Codes are those of the same catalog's dictionary versions. */
  readonly columns: readonly ColumnSummary[];
}

/** Columns whose values together occur once. The store keeps the declaration; those who write enforce it. */
export interface UniqueKey {
  readonly columns: readonly string[];
  readonly primary: boolean;
  readonly name?: string;
}

/** What CREATE INDEX declared. Nothing is built for it. A unique one also has a `UniqueKey` of its name. */
export interface IndexInfo {
  readonly name: string;
  readonly columns: readonly string[];
}

export interface TableInfo {
  readonly name: string;
  readonly columns: readonly ColumnInfo[];
  readonly segments: readonly SegmentInfo[];
  /** Deleted rows excluded. */
  readonly rowCount: number;
  readonly bulkCount: number;
  readonly uniqueKeys?: readonly UniqueKey[];
  readonly indexes?: readonly IndexInfo[];
}

export interface DictionaryInfo {
  readonly id: DictionaryId;
  /** Users name the dictionaries that they share; a column's own dictionary has no name. */
  readonly name?: string;
  readonly stringCount: number;
}

/** A table or view as a view's SQL saw it when the view was made. `written` names are those of that time. */
export interface ViewSource {
  readonly written: string;
  readonly name: string;
  /** A column without a `name` has been dropped since. */
  readonly columns: readonly { readonly written: string; readonly name?: string }[];
}

export interface ViewInfo {
  readonly name: string;
  readonly sql: string;
  readonly columnNames?: readonly string[];
  readonly sources?: readonly ViewSource[];
}

export interface Catalog {
  readonly tables: readonly TableInfo[];
  readonly dictionaries: readonly DictionaryInfo[];
  readonly views?: readonly ViewInfo[];
}
