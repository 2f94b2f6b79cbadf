// UNION, INTERSECT and EXCEPT, all built from UNION ALL and grouping, where NULLs are equal as they must be here.
import type { SelectStmt } from 'libpg-query';
import { BIGINT, BOOLEAN } from '../../base/data-type.js';
import { aggregate, aggregateCall, filter, numberRows, project } from '../build-plan.js';
import { type ColumnRef, type Expression, FALSE, not, TRUE } from '../expression.js';
import type { Plan } from '../plan.js';
import { type Binder, required } from './binder.js';
import { convert, unifiedType } from './coerce.js';
import { bindSelectStatement } from './query.js';
import type { BoundQuery, Scope } from './scope.js';

function valuesOf({ outputs }: BoundQuery): Expression[] {
  return outputs.map(({ column, literal }) => literal ?? column);
}

function checkSameWidth(binder: Binder, what: string, left: BoundQuery, right: BoundQuery): void {
  if (left.outputs.length === right.outputs.length) return;
  const widths = `${left.outputs.length} and ${right.outputs.length}`;
  throw binder.error(
    'INVALID_QUERY',
    `The queries of ${what} have ${widths} columns, which must be as many.`,
  );
}

/** The query's result columns, converted and renamed to `columns`. */
export function asColumns(binder: Binder, query: BoundQuery, columns: readonly ColumnRef[]): Plan {
  return project(
    query.plan,
    columns,
    valuesOf(query).map((value, index) => convert(binder, value, columns[index].type)),
  );
}

export function unifiedColumns(
  binder: Binder,
  what: string,
  left: BoundQuery,
  right: BoundQuery,
): ColumnRef[] {
  checkSameWidth(binder, what, left, right);
  const [leftValues, rightValues] = [valuesOf(left), valuesOf(right)];
  return left.outputs.map(({ name }, index) =>
    binder.columns.make(name, unifiedType(binder, [leftValues[index], rightValues[index]], what)),
  );
}

function compareSides(
  binder: Binder,
  node: SelectStmt,
  sides: readonly Plan[],
  columns: readonly ColumnRef[],
): Plan {
  // With ALL, the nth copy of a row on one side is matched with the nth on the other.
  const copy = binder.columns.make('copy', BIGINT);
  const keys = node.all ? [...columns, copy] : columns;
  const [side, allLeft, anyLeft] = ['is left', 'all left', 'any left'].map((name) =>
    binder.columns.make(name, BOOLEAN),
  );
  const inputs = sides.map((plan, index) =>
    project(
      node.all ? numberRows(plan, columns, [], copy) : plan,
      [...keys, side],
      [...keys, index === 0 ? TRUE : FALSE],
    ),
  );
  const calls = [aggregateCall(allLeft, 'min', [side]), aggregateCall(anyLeft, 'max', [side])];
  const groups = aggregate({ kind: 'union', columns: [...keys, side], inputs }, keys, calls);
  return filter(groups, node.op === 'SETOP_EXCEPT' ? [allLeft] : [anyLeft, not(allLeft)]);
}

export function bindSetOperation(binder: Binder, scope: Scope, node: SelectStmt): BoundQuery {
  const what = required(node.op).replace('SETOP_', '');
  const [left, right] = [node.larg, node.rarg].map((side) =>
    bindSelectStatement(binder, scope, required(side)),
  );
  const columns = unifiedColumns(binder, what, left, right);
  if (columns.length === 0) throw binder.unsupported(`${what} of queries without columns`);
  const inputs = [left, right].map((side) => asColumns(binder, side, columns));
  const union: Plan = { kind: 'union', columns, inputs };
  const plan =
    what !== 'UNION'
      ? compareSides(binder, node, inputs, columns)
      : node.all
        ? union
        : aggregate(union, columns, []);
  return { plan, outputs: columns.map((column) => ({ name: column.name, column })) };
}
