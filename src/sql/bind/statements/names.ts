// The names of what a statement makes or changes.
import type { Node, RangeVar } from 'libpg-query';
import { matchName } from '../../../base/names.js';
import { quoted } from '../../../base/printable.js';
import type { TableInfo } from '../../../storage/catalog.js';
import type { Binder } from '../binder.js';
import { findName } from '../scope.js';
import { suggestion } from '../suggest.js';
import { checkSchema, type Relation, relationsOf, unknownTable } from '../table.js';

/** The words for the parse-tree fields of changing statements that are refused. */
const CLAUSE_NAMES: Readonly<Record<string, string>> = {
  accessMethod: 'USING with an access method',
  compression: 'COMPRESSION',
  constraints: 'A constraint or default on a domain',
  deferrable: 'DEFERRABLE',
  including: 'INCLUDE',
  indexIncludingParams: 'INCLUDE',
  indexname: 'USING INDEX',
  indexspace: 'A tablespace',
  indirection: 'Assigning to a part of a column',
  inhRelations: 'INHERITS or PARTITION OF',
  nulls_not_distinct: 'NULLS NOT DISTINCT',
  ofTypename: 'A typed table',
  onConflictClause: 'ON CONFLICT',
  options: 'A list of options',
  partspec: 'PARTITION BY',
  restart_seqs: 'RESTART IDENTITY',
  returningClause: 'RETURNING',
  returningList: 'RETURNING',
  storage_name: 'STORAGE',
  tableSpace: 'A tablespace',
  tableSpaceName: 'A tablespace',
  tablespacename: 'A tablespace',
  without_overlaps: 'WITHOUT OVERLAPS',
};

/** As `Binder.allowOnly`, with the words for these statements' clauses. */
export function allowClauses<T extends object>(binder: Binder, node: T, fields: readonly (keyof T)[]): void {
  const other = Object.keys(node).find(
    (field) => field in CLAUSE_NAMES && !fields.includes(field as keyof T),
  );
  if (other) throw binder.unsupported(CLAUSE_NAMES[other], (node as { location?: number }).location);
  binder.allowOnly(node, fields);
}

export function relationName(binder: Binder, node: RangeVar): string {
  binder.allowOnly(node, ['schemaname', 'relname', 'inh', 'relpersistence', 'alias']);
  const { relpersistence = 'p', location } = node;
  if (relpersistence !== 'p')
    throw binder.unsupported(relpersistence === 't' ? 'TEMPORARY' : 'UNLOGGED', location);
  checkSchema(binder, node.schemaname, location);
  return binder.source.fullName(node.relname ?? '', location);
}

/** The last part of `name` or `public.name`. */
export function dottedName(binder: Binder, parts: readonly Node[] | undefined): string {
  const names = binder.names(parts);
  if (names.length > 2) throw binder.unsupported('catalogname');
  checkSchema(binder, names.at(-2));
  return names[names.length - 1];
}

export function findRelation(binder: Binder, name: string, location?: number): Relation | undefined {
  return findName(binder, relationsOf(binder.statement.catalog), name, location);
}

/** The table that a statement changes. */
export function targetTable(binder: Binder, node: RangeVar): TableInfo {
  const name = relationName(binder, node);
  const relation = findRelation(binder, name, node.location);
  if (!relation) throw unknownTable(binder, name, node.location);
  if (!('sql' in relation)) return relation;
  throw binder.error('INVALID_QUERY', `${quoted(relation.name)} is a view, not a table.`, node.location);
}

export function columnIndexIn(
  binder: Binder,
  table: Pick<TableInfo, 'name' | 'columns'>,
  written: string | undefined,
  location?: number,
): number {
  const name = binder.source.fullName(written ?? '', location);
  const column = findName(binder, table.columns, name, location);
  if (column) return table.columns.indexOf(column);
  const hint = suggestion(
    name,
    table.columns.map((candidate) => candidate.name),
  );
  throw binder.error(
    'UNKNOWN_COLUMN',
    `Table ${quoted(table.name)} has no column ${quoted(name)}.${hint}`,
    location,
  );
}

/** What stands in a new name's way. A name in lower case may have been written without quotes, in any case. */
export function holderOf<T extends { readonly name: string }>(
  taken: readonly T[],
  name: string,
): T | undefined {
  return matchName(taken, name).find((holder) => holder.name === name || name === name.toLowerCase());
}

export function checkFree(
  binder: Binder,
  taken: readonly { readonly name: string }[],
  name: string,
  what: string,
  location?: number,
): void {
  const holder = holderOf(taken, name);
  if (holder)
    throw binder.error(
      'ALREADY_EXISTS',
      `There is already a ${what} named ${quoted(holder.name)}.`,
      location,
    );
}

export function checkFreeRelation(binder: Binder, name: string, location?: number, renamed?: Relation): void {
  const { tables, views = [] } = binder.statement.catalog;
  checkFree(
    binder,
    tables.filter((table) => table !== renamed),
    name,
    'table',
    location,
  );
  checkFree(
    binder,
    views.filter((view) => view !== renamed),
    name,
    'view',
    location,
  );
}

export function checkDistinct(binder: Binder, columnNames: readonly string[], advice = ''): void {
  const seen = new Set<string>();
  for (const name of columnNames) {
    if (seen.has(name))
      throw binder.error('AMBIGUOUS_NAME', `Column ${quoted(name)} is named twice.${advice}`);
    seen.add(name);
  }
}
