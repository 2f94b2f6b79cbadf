import type { Node, SelectStmt } from 'libpg-query';
import { INTEGER } from '../../base/data-type.js';
import { memoise } from '../../base/memoise.js';
import { matchName } from '../../base/names.js';
import { quoted } from '../../base/printable.js';
import { aggregate, aggregateCall, Extension, project } from '../build-plan.js';
import { type ColumnRef, constant, type Expression, mapArgs } from '../expression.js';
import { expressionKey } from '../expression-facts.js';
import { SQL_LIMITS } from '../limits.js';
import type { AggregateCall, Plan } from '../plan.js';
import { columnsIn, idsOf, inputsOf, outerColumns, replaceParts } from '../walk-plan.js';
import { type PendingAggregate, toAggregateCall } from './aggregate-call.js';
import type { Binder, StatementState } from './binder.js';
import type { Clause } from './clause.js';
import { settle } from './coerce.js';
import { bindExpression, locationOf } from './expression.js';
import { groupingSets, type KeySet } from './grouping-sets.js';
import { bareName, referencedTarget, type Target } from './order.js';

/** A plan, and the way to restate over its columns an expression that was bound over the FROM clause. */
export interface Stage {
  readonly plan: Plan;
  readonly restate: (expression: Expression) => Expression;
}

/** The statement's counts before a query was bound. */
type Counts = Pick<StatementState, 'relationCount' | 'volatileCalls'>;
/** The group keys' columns, by `expressionKey`. */
type Keys = ReadonlyMap<string, ColumnRef>;

/** In GROUP BY, an input column's name comes before a result column's. */
function bindGroupKey(selectList: Clause, targets: readonly Target[], node: Node): Expression {
  const { binder, scope, aggregates = [], windows } = selectList;
  const clause: Clause = { binder, scope, name: 'GROUP BY' };
  const name = bareName(binder, node);
  const isInput = name !== undefined && matchName(scope.columns, name).length > 0;
  const target = isInput ? undefined : referencedTarget(clause, targets, node);
  if (!target) return settle(bindExpression(clause, node));
  const computedLater = idsOf([...aggregates, ...(windows?.calls ?? [])].map(({ output }) => output));
  if (columnsIn(target.expression).some(({ id }) => computedLater.has(id))) {
    const message = 'An aggregate or a window function is not allowed in GROUP BY.';
    throw binder.error('INVALID_QUERY', message, locationOf(node));
  }
  return settle(target.expression);
}

/** The other columns of the tables whose primary key is among `keys`. */
function dependentColumns(from: Plan, keys: KeySet): ColumnRef[] {
  if (from.kind !== 'scan') {
    const partOfFrom = from.kind === 'join' || from.kind === 'filter' || from.kind === 'project';
    return partOfFrom ? inputsOf(from).flatMap((input) => dependentColumns(input, keys)) : [];
  }
  const { table, sources, columns } = from;
  const grouped = keys.flatMap(({ id }) => table.columns[sources.get(id) ?? -1]?.name ?? []);
  const primary = table.uniqueKeys?.find((key) => key.primary);
  return primary?.columns.every((name) => grouped.includes(name)) ? [...columns] : [];
}

/** A column that has one value in each group passes through as its least, which is dropped if nobody reads it. */
function dependentCalls(input: Plan, sets: readonly KeySet[]): AggregateCall[] {
  const inAllSets = sets[0].filter((key) => sets.every((set) => set.some(({ id }) => id === key.id)));
  const keyIds = idsOf(sets.flat());
  return dependentColumns(input, inAllSets)
    .filter(({ id }) => !keyIds.has(id))
    .map((column) => aggregateCall(column, 'min', [column]));
}

/** Replaces the group keys in an expression by their columns, and refuses any other use of the input. */
function overGroups(binder: Binder, input: Plan, groups: Plan, keys: Keys): Stage['restate'] {
  const [inputIds, groupIds] = [idsOf(input.columns), idsOf(groups.columns)];
  // The left side of IN, ANY and ALL lies in the subquery's plan.
  const keyInSubquery = (part: Expression): Expression | undefined =>
    columnsIn(part).some(({ id }) => inputIds.has(id)) ? keys.get(expressionKey(part)) : undefined;
  // Subqueries are equal only if they are the same object, so each is restated once.
  const restate: Stage['restate'] = memoise((expression) => {
    const key = keys.get(expressionKey(expression));
    if (key) return key;
    // A constant that happens to equal a key must not turn NULL with it.
    if (expression.kind === 'call')
      return mapArgs(expression, (arg) => (arg.kind === 'constant' ? arg : restate(arg)));
    const restated = replaceParts(expression, keyInSubquery);
    const stray = columnsIn(restated).find(({ id }) => inputIds.has(id) && !groupIds.has(id));
    if (!stray) return restated;
    const message = `The column ${quoted(stray.name)} must be in GROUP BY or inside an aggregate.`;
    throw binder.error('INVALID_QUERY', message, binder.statement.locations.get(stray));
  });
  return restate;
}

/** The value of `grouping()`: a bit for each argument, set if it is not in the set. */
function groupingBits(
  binder: Binder,
  { args, location }: PendingAggregate,
  keys: Keys,
  set: KeySet,
): Expression {
  const grouped = idsOf(set);
  const bits = args.reduce((higher, arg) => {
    const key = keys.get(expressionKey(arg));
    if (key) return 2n * higher + (grouped.has(key.id) ? 0n : 1n);
    throw binder.error('INVALID_QUERY', 'The arguments of grouping must be keys of GROUP BY.', location);
  }, 0n);
  return constant(bits, INTEGER);
}

/** The rows, in a form that gives the same ones to each of several grouping sets. */
function readRepeatedly(binder: Binder, rows: Plan, times: number, before: Counts): Plan {
  const { statement } = binder;
  statement.relationCount += (times - 1) * (statement.relationCount - before.relationCount);
  if (statement.relationCount > SQL_LIMITS.relations) {
    const message = `The statement reads more than ${SQL_LIMITS.relations} tables, counting them for each grouping set.`;
    throw binder.error('LIMIT_EXCEEDED', message);
  }
  if (statement.volatileCalls === before.volatileCalls || outerColumns(rows).length > 0) return rows;
  const query = { name: 'rows to group', plan: rows, readers: times };
  return { kind: 'shared', columns: rows.columns, query, sources: rows.columns };
}

/** `clause` is the select list's, with all calls collected. */
export function bindGrouping(
  clause: Clause,
  input: Plan,
  targets: readonly Target[],
  node: SelectStmt,
  before: Counts,
): Stage {
  const { binder, aggregates = [] } = clause;
  const extension = new Extension(input, binder.columns);
  const keys = new Map<string, ColumnRef>();
  const sets = groupingSets(binder, node, (item) => {
    const key = bindGroupKey(clause, targets, item);
    const column = extension.columnOf(key);
    keys.set(expressionKey(key), column);
    return column;
  });
  const groupings = aggregates.filter(({ name }) => name === 'grouping');
  const calls = [
    ...aggregates.filter(({ name }) => name !== 'grouping').map((each) => toAggregateCall(extension, each)),
    ...dependentCalls(input, sets),
  ];
  const rows = sets.length > 1 ? readRepeatedly(binder, extension.plan, sets.length, before) : extension.plan;
  const passed = [...keys.values(), ...calls.map(({ output }) => output)];
  const columns = [...passed, ...groupings.map(({ output }) => output)];
  const inputs = sets.map((set) => {
    const groups = aggregate(rows, set, calls);
    if (groups.columns.length === columns.length) return groups;
    const present = idsOf(groups.columns);
    return project(groups, columns, [
      ...passed.map((column) => (present.has(column.id) ? column : constant(null, column.type))),
      ...groupings.map((each) => groupingBits(binder, each, keys, set)),
    ]);
  });
  const plan: Plan = inputs.length > 1 ? { kind: 'union', columns, inputs } : inputs[0];
  return { plan, restate: overGroups(binder, input, plan, keys) };
}
