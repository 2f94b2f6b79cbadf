// Which names a query can see, and what they mean.
import { matchName } from '../../base/names.js';
import { quoted } from '../../base/printable.js';
import type { ColumnRef, Constant } from '../expression.js';
import type { Plan } from '../plan.js';
import type { Binder } from './binder.js';
import { suggestion } from './suggest.js';

export interface NamedColumn {
  readonly name: string;
  readonly column: ColumnRef;
  /** Set when the column is a quoted literal or NULL, which a UNION or INSERT may still give another type. */
  readonly literal?: Constant;
}

/** A query's plan with its result columns, in order. */
export interface BoundQuery {
  readonly plan: Plan;
  readonly outputs: readonly NamedColumn[];
}

export interface NamedTable {
  readonly name: string;
  readonly columns: readonly NamedColumn[];
}

/** What a FROM clause brings into view. */
export interface Namespace {
  /** For `table.column` and `table.*`. */
  readonly tables: readonly NamedTable[];
  /** For a bare name and `*`. USING lists a column once here, though both tables keep theirs. */
  readonly columns: readonly NamedColumn[];
}

export interface CommonTable {
  readonly name: string;
  /** A new reading, with columns of its own. */
  read(scope: Scope, location: number | undefined): BoundQuery;
}

export interface Scope extends Namespace {
  readonly commonTables: readonly CommonTable[];
  readonly outer?: Scope;
  /** Set where the query is part of an expression. */
  readonly inExpression?: boolean;
}

export const EMPTY_SCOPE: Scope = { tables: [], columns: [], commonTables: [] };

export function innerScope(outer: Scope, { tables, columns }: Namespace): Scope {
  return { tables, columns, commonTables: [], outer };
}

export function enclosingScopes(scope: Scope): Scope[] {
  return scope.outer ? [scope, ...enclosingScopes(scope.outer)] : [scope];
}

/** The one candidate that a name means, if any. */
export function findName<T extends { readonly name: string }>(
  binder: Binder,
  candidates: readonly T[],
  name: string,
  location: number | undefined,
): T | undefined {
  const matches = matchName(candidates, name);
  if (matches.length < 2) return matches[0];
  const advice = matches.every((match) => match.name === matches[0].name)
    ? 'Qualify it with its table, or use an alias.'
    : `Write it in double quotes: ${matches.map((match) => quoted(match.name)).join(' or ')}.`;
  throw binder.error('AMBIGUOUS_NAME', `The name ${quoted(name)} is ambiguous. ${advice}`, location);
}

function findNearest<T extends { readonly name: string }>(
  binder: Binder,
  levels: readonly (readonly T[])[],
  name: string,
  location: number | undefined,
): T | undefined {
  for (const candidates of levels) {
    const found = findName(binder, candidates, name, location);
    if (found) return found;
  }
  return undefined;
}

export function resolveTable(
  binder: Binder,
  scope: Scope,
  name: string,
  location: number | undefined,
): NamedTable {
  const levels = enclosingScopes(scope).map(({ tables }) => tables);
  const table = findNearest(binder, levels, name, location);
  if (table) return table;
  const hint = suggestion(
    name,
    levels.flat().map((candidate) => candidate.name),
  );
  throw binder.error('UNKNOWN_TABLE', `The FROM clause has no table ${quoted(name)}.${hint}`, location);
}

/** Resolves `column`, `table.column` or `schema.table.column`. */
export function resolveColumn(
  binder: Binder,
  scope: Scope,
  path: readonly string[],
  location: number | undefined,
): NamedColumn {
  const name = path[path.length - 1];
  if (path.length > 3 || (path.length === 3 && !['public', 'information_schema'].includes(path[0]))) {
    throw binder.error('UNKNOWN_TABLE', `There is no schema ${quoted(path[0])}.`, location);
  }
  const levels =
    path.length > 1
      ? [resolveTable(binder, scope, path[path.length - 2], location).columns]
      : enclosingScopes(scope).map(({ columns }) => columns);
  const column = findNearest(binder, levels, name, location);
  if (column) return column;
  const hint = suggestion(
    name,
    levels.flat().map((candidate) => candidate.name),
  );
  throw binder.error('UNKNOWN_COLUMN', `There is no column ${quoted(path.join('.'))}.${hint}`, location);
}

export function findCommonTable(
  binder: Binder,
  scope: Scope,
  name: string,
  location?: number,
): CommonTable | undefined {
  return findNearest(
    binder,
    enclosingScopes(scope).map(({ commonTables }) => commonTables),
    name,
    location,
  );
}

/** Applies the names of `alias (a, b)`, which may be fewer than the columns. */
export function renameColumns(
  binder: Binder,
  columns: readonly NamedColumn[],
  names: readonly string[],
  location?: number,
): NamedColumn[] {
  if (names.length > columns.length) {
    const message = `${names.length} column names are given for ${columns.length} columns.`;
    throw binder.error('INVALID_QUERY', message, location);
  }
  return columns.map(({ name, column }, index) => ({ name: names[index] ?? name, column }));
}
