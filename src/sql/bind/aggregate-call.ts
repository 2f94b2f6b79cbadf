import type { FuncCall, GroupingFunc } from 'libpg-query';
import { INTEGER } from '../../base/data-type.js';
import { assert } from '../../base/errors.js';
import type { Extension } from '../build-plan.js';
import { labelOf } from '../describe-expression.js';
import { call, type ColumnRef, constant, type Expression, TRUE } from '../expression.js';
import { expressionKey } from '../expression-facts.js';
import type { AggregateCall } from '../plan.js';
import type { SqlType } from '../types.js';
import { columnsIn, idsOf } from '../walk-plan.js';
import { AGGREGATES, ORDERED_SET_AGGREGATES } from './aggregate-signatures.js';
import type { Binder } from './binder.js';
import type { Clause, PendingSortKey } from './clause.js';
import { settle } from './coerce.js';
import { bindCondition, bindExpression } from './expression.js';
import { bindSortKey, toSortKeys } from './order.js';
import type { Scope } from './scope.js';
import { resolveOverload, type Signature } from './signatures.js';

/** What an aggregate or a window function is to compute, before its arguments have become columns. */
export interface BoundCall {
  readonly name: string;
  readonly args: readonly Expression[];
  readonly type: SqlType;
  readonly distinct: boolean;
  readonly order: readonly PendingSortKey[];
  /** For EXPLAIN. */
  readonly label: string;
}

export interface PendingAggregate extends BoundCall {
  readonly output: ColumnRef;
  /** Equal for calls that are written alike. */
  readonly key: string;
  readonly location: number | undefined;
}

export const AGGREGATE_NAMES = Object.keys(AGGREGATES);

/** The bits of `grouping()` must fit an INTEGER. */
const MAX_GROUPING_ARGUMENTS = 31;

/** Whether the expressions use a column of this query, as opposed to one around it. */
export function usesOwnColumns(scope: Scope, expressions: readonly Expression[]): boolean {
  const own = idsOf([scope, ...scope.tables].flatMap(({ columns }) => columns.map(({ column }) => column)));
  return expressions.flatMap(columnsIn).some(({ id }) => own.has(id));
}

export function orderKey(order: readonly PendingSortKey[]): string {
  return JSON.stringify(order.map((key) => [expressionKey(key.expression), key.descending, key.nullsFirst]));
}

export function callKey({ name, distinct, args, order }: BoundCall): string {
  return JSON.stringify([name, distinct, args.map(expressionKey), orderKey(order)]);
}

export function resolveCall(
  binder: Binder,
  name: string,
  overloads: readonly Signature[],
  given: readonly Expression[],
  { agg_distinct: distinct = false, agg_star: star, location }: FuncCall,
): BoundCall {
  const { args, result } = resolveOverload(binder, name, overloads, given, location);
  const resolved = typeof result === 'function' ? result(args, binder) : call(name, args, result);
  assert(resolved.kind === 'call', 'an aggregate resolves to a call');
  const label = `${name}(${distinct ? 'distinct ' : ''}${star ? '*' : given.map(labelOf).join(', ')})`;
  return { name: resolved.name, args: resolved.args, type: resolved.type, distinct, order: [], label };
}

function checkForm(binder: Binder, name: string, node: FuncCall): void {
  const refuse = (message: string): Error => binder.error('INVALID_QUERY', message, node.location);
  binder.allowOnly(node, [
    ...(['funcname', 'args', 'funcformat', 'over'] as const),
    ...(['agg_star', 'agg_distinct', 'agg_filter', 'agg_order', 'agg_within_group'] as const),
  ]);
  if (Object.hasOwn(ORDERED_SET_AGGREGATES, name)) {
    if (!node.agg_within_group || node.agg_order?.length !== 1 || node.agg_star)
      throw refuse(`${name} needs WITHIN GROUP (ORDER BY value), with one value.`);
  } else if (node.agg_within_group) throw refuse(`${name} takes no WITHIN GROUP.`);
  else if (!node.args && !(node.agg_star && name === 'count'))
    throw refuse(`${name} needs an argument${name === 'count' ? ' or *' : ''}.`);
}

function ascendingBy(expression: Expression): PendingSortKey {
  return { expression, descending: false, nullsFirst: false };
}

/** The order in which the aggregate must see its rows. For most, the written one makes no difference. */
function neededOrder(bound: BoundCall, written: readonly PendingSortKey[]): PendingSortKey[] {
  const [value] = bound.args;
  if (Object.hasOwn(ORDERED_SET_AGGREGATES, bound.name))
    return [{ ...(written.at(0) ?? ascendingBy(value)), expression: value }];
  if (bound.name !== 'string_agg') return [];
  // PostgreSQL finds distinct values by sorting them, and queries rely on that.
  return bound.distinct ? [...written, ...bound.args.map(ascendingBy)] : [...written];
}

/** FILTER makes NULLs of the rows that it leaves out: they are skipped, and nothing is computed for them. */
function onlyWhere(condition: Expression, bound: BoundCall): BoundCall {
  const guard = (value: Expression): Expression =>
    call('case', [condition, value, constant(null, value.type)], value.type);
  return {
    ...bound,
    args: (bound.args.length > 0 ? bound.args : [TRUE]).map(guard),
    order: bound.order.map((key) => ({ ...key, expression: guard(key.expression) })),
  };
}

/** `inner` is the clause of the call's arguments. */
export function bindAggregate(inner: Clause, name: string, node: FuncCall): BoundCall {
  const { binder, scope } = inner;
  const { location } = node;
  checkForm(binder, name, node);
  const listed = (node.args ?? []).map((arg) => bindExpression(inner, arg));
  const written = (node.agg_order ?? []).map((item) =>
    bindSortKey(binder, item, (key) => bindExpression(inner, key)),
  );
  if (node.agg_within_group && usesOwnColumns(scope, listed))
    throw binder.unsupported(`A column in the fraction of ${name}`, location);
  const listedKeys = listed.map((arg) => expressionKey(settle(arg)));
  if (
    node.agg_distinct &&
    written.some(({ expression }) => !listedKeys.includes(expressionKey(expression)))
  ) {
    const message = "With DISTINCT, an aggregate's ORDER BY can only use its arguments.";
    throw binder.error('INVALID_QUERY', message, location);
  }
  const given = node.agg_within_group ? [written[0].expression, ...listed] : listed;
  const resolved = resolveCall(binder, name, AGGREGATES[name], given, node);
  const bound = { ...resolved, order: neededOrder(resolved, written) };
  return node.agg_filter
    ? onlyWhere(bindCondition({ binder, scope, name: 'FILTER' }, node.agg_filter), bound)
    : bound;
}

/** Adds a call to its clause, and gives the column that will hold its value. */
function addCall(
  { binder, scope, name, aggregates }: Clause,
  location: number | undefined,
  bind: (inner: Clause) => BoundCall,
): Expression {
  if (!aggregates) throw binder.error('INVALID_QUERY', `An aggregate is not allowed in ${name}.`, location);
  const bound = bind({ binder, scope, name: 'the arguments of an aggregate' });
  const used = [...bound.args, ...bound.order.map(({ expression }) => expression)];
  if (used.flatMap(columnsIn).length > 0 && !usesOwnColumns(scope, used))
    throw binder.unsupported("An aggregate over an outer query's columns alone", location);
  const key = callKey(bound);
  const known = aggregates.find((candidate) => candidate.key === key);
  if (known) return known.output;
  const output = binder.columns.make(bound.label, bound.type);
  aggregates.push({ ...bound, output, key, location });
  return output;
}

export function bindAggregateCall(clause: Clause, name: string, node: FuncCall): Expression {
  return addCall(clause, node.location, (inner) => bindAggregate(inner, name, node));
}

/** `grouping()` stands where an aggregate can, and waits among them until the grouping sets are known. */
export function bindGroupingCall(clause: Clause, { args: nodes = [], location }: GroupingFunc): Expression {
  if (nodes.length > MAX_GROUPING_ARGUMENTS) {
    const message = `grouping takes at most ${MAX_GROUPING_ARGUMENTS} arguments.`;
    throw clause.binder.error('LIMIT_EXCEEDED', message, location);
  }
  return addCall(clause, location, (inner) => {
    const args = nodes.map((node) => settle(bindExpression(inner, node)));
    const label = `grouping(${args.map(labelOf).join(', ')})`;
    return { name: 'grouping', args, type: INTEGER, distinct: false, order: [], label };
  });
}

export function toAggregateCall(
  extension: Extension,
  { output, name, args, distinct, order }: BoundCall & { readonly output: ColumnRef },
): AggregateCall {
  const columns = args.map((arg) => extension.columnOf(arg));
  return { output, name, distinct, args: columns, order: toSortKeys(extension, order) };
}
