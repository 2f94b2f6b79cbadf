// Giving a value to a column, with PostgreSQL's assignment casts.
import type { Node } from 'libpg-query';
import { quoted } from '../../../base/printable.js';
import type { ColumnInfo } from '../../../storage/catalog.js';
import { project } from '../../build-plan.js';
import { type ColumnRef, constant, type Expression } from '../../expression.js';
import type { Plan } from '../../plan.js';
import { familyOf, isNumeric, type SqlType, sqlTypeName } from '../../types.js';
import type { Binder } from '../binder.js';
import type { Clause } from '../clause.js';
import { convert } from '../coerce.js';
import { bindExpression, locationOf } from '../expression.js';

function isAssignable(from: SqlType, to: SqlType): boolean {
  if (to.kind === 'text' || from.role === 'unknown' || familyOf(from) === familyOf(to)) return true;
  return (
    [from, to].every(isNumeric) || [from, to].every(({ kind }) => kind === 'date' || kind === 'timestamp')
  );
}

export function assign(
  binder: Binder,
  value: Expression,
  { name, type }: ColumnInfo,
  location?: number,
): Expression {
  if (isAssignable(value.type, type)) return convert(binder, value, type, location);
  const message = `Column ${quoted(name)} is ${sqlTypeName(type)}, but the value is ${sqlTypeName(value.type)}. Cast it.`;
  throw binder.error('TYPE_MISMATCH', message, location);
}

/** Columns have no defaults, so DEFAULT is NULL. */
export function bindAssigned(clause: Clause, node: Node, column: ColumnInfo): Expression {
  if ('SetToDefault' in node) return constant(null, column.type);
  return assign(clause.binder, bindExpression(clause, node), column, locationOf(node));
}

/** A plan that yields a table's new rows, and the columns of its input that are `kept`. */
export function projectRows(
  binder: Binder,
  input: Plan,
  columns: readonly ColumnInfo[],
  expressions: readonly Expression[],
  kept: readonly ColumnRef[] = [],
): { plan: Plan; values: ColumnRef[] } {
  const values = columns.map(({ name, type }) => binder.columns.make(name, type));
  return { plan: project(input, [...values, ...kept], [...expressions, ...kept]), values };
}
