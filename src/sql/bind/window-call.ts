// Calls with OVER, and the operators that compute them.
import type { FuncCall } from 'libpg-query';
import { BIGINT, DOUBLE, INTEGER } from '../../base/data-type.js';
import { quoted } from '../../base/printable.js';
import { Extension, window } from '../build-plan.js';
import type { ColumnRef, Expression } from '../expression.js';
import { expressionKey } from '../expression-facts.js';
import type { FrameBound, Plan, WindowCall } from '../plan.js';
import {
  AGGREGATE_NAMES,
  bindAggregate,
  type BoundCall,
  callKey,
  orderKey,
  resolveCall,
  toAggregateCall,
} from './aggregate-call.js';
import { choosing } from './aggregate-signatures.js';
import type { Binder } from './binder.js';
import type { Clause, PendingSortKey } from './clause.js';
import { unify } from './coerce.js';
import { bindExpression } from './expression.js';
import { comparable } from './functions/time.js';
import type { Stage } from './grouping.js';
import { toSortKeys } from './order.js';
import { type Signature, signature, type Signatures } from './signatures.js';
import { suggestion } from './suggest.js';
import { bindOver, type WindowDefinition } from './window-definition.js';

/** A window call before its arguments and keys have become columns. */
export interface PendingWindowCall extends BoundCall {
  readonly output: ColumnRef;
  readonly over: WindowDefinition;
  /** Equal for calls that are written alike. */
  readonly key: string;
}

function shifting(name: string): Signature[] {
  const parameters = ['any', 'bigint', 'any'] as const;
  return [1, 2, 3].map((count) => signature(parameters.slice(0, count), choosing(name)));
}

const WINDOW_FUNCTIONS: Signatures = {
  row_number: [signature([], BIGINT)],
  rank: [signature([], BIGINT)],
  dense_rank: [signature([], BIGINT)],
  percent_rank: [signature([], DOUBLE)],
  cume_dist: [signature([], DOUBLE)],
  ntile: [signature(['bigint'], INTEGER)],
  lag: shifting('lag'),
  lead: shifting('lead'),
  first_value: [signature(['any'], choosing('first_value'))],
  last_value: [signature(['any'], choosing('last_value'))],
  nth_value: [signature(['any', 'bigint'], choosing('nth_value'))],
};

export function isWindowFunction(name: string): boolean {
  return Object.hasOwn(WINDOW_FUNCTIONS, name);
}

function bindWindowFunction(inner: Clause, name: string, node: FuncCall): BoundCall {
  const { binder } = inner;
  const { location } = node;
  if (!isWindowFunction(name)) {
    const hint = suggestion(name, [...Object.keys(WINDOW_FUNCTIONS), ...AGGREGATE_NAMES]);
    const message = `${quoted(name)} is neither a window function nor an aggregate, so it takes no OVER.${hint}`;
    throw binder.error('INVALID_QUERY', message, location);
  }
  if (node.agg_filter)
    throw binder.error('INVALID_QUERY', `${name} is not an aggregate, so it takes no FILTER.`, location);
  binder.allowOnly(node, ['funcname', 'args', 'funcformat', 'over', 'agg_star']);
  const given = (node.args ?? []).map((arg) => bindExpression(inner, arg));
  // The value of lag and lead, and what stands in for it, take one type.
  if (given.length === 3 && (name === 'lag' || name === 'lead'))
    [given[0], given[2]] = unify(binder, [given[0], given[2]], name, location);
  return resolveCall(binder, name, WINDOW_FUNCTIONS[name], given, node);
}

/** Equal for windows that can share one sort. */
function sortingKey({ partition, order }: WindowDefinition): string {
  return JSON.stringify([partition.map(expressionKey).sort(), orderKey(order)]);
}

function frameKey({ frame: { unit, start, end, exclude } }: WindowDefinition): string {
  const bounds = [start, end].map(({ kind, operands }) => [kind, operands.map(expressionKey)]);
  return JSON.stringify([unit, bounds, exclude]);
}

/** Adds the call to its clause, and gives the column that will hold its value. */
export function bindWindowCall(clause: Clause, name: string, node: FuncCall): Expression {
  const { binder, scope, aggregates, windows } = clause;
  const { location } = node;
  if (!node.over && node.agg_within_group) throw binder.unsupported(`${name} with WITHIN GROUP`, location);
  if (!node.over) throw binder.error('INVALID_QUERY', `The window function ${name} needs OVER.`, location);
  if (!windows)
    throw binder.error('INVALID_QUERY', `A window function is not allowed in ${clause.name}.`, location);
  if (node.agg_distinct || node.agg_order)
    throw binder.unsupported('DISTINCT, ORDER BY or WITHIN GROUP in a call with OVER', location);
  const inner: Clause = { binder, scope, aggregates, name: 'the arguments of a window function' };
  const bound = (AGGREGATE_NAMES.includes(name) ? bindAggregate : bindWindowFunction)(inner, name, node);
  const over = bindOver(clause, windows.named, node.over);
  const key = [callKey(bound), sortingKey(over), frameKey(over)].join();
  const known = windows.calls.find((candidate) => candidate.key === key);
  if (known) return known.output;
  const output = binder.columns.make(bound.label, bound.type);
  windows.calls.push({ ...bound, output, over, key });
  return output;
}

/** One operator for calls that share a sort. */
function planWindow(binder: Binder, { plan, restate }: Stage, pending: readonly PendingWindowCall[]): Plan {
  const extension = new Extension(plan, binder.columns);
  const columnOf = (expression: Expression): ColumnRef => extension.columnOf(restate(expression));
  const restated = (order: readonly PendingSortKey[]): PendingSortKey[] =>
    order.map((key) => ({ ...key, expression: restate(key.expression) }));
  const toBound = ({ kind, operands }: FrameBound<Expression>): FrameBound => ({
    kind,
    operands: operands.map((each) =>
      each.kind === 'constant' && operands.length === 1 ? each : columnOf(each),
    ),
  });
  const calls = pending.map(({ over: { frame }, args, order, ...rest }): WindowCall => ({
    ...toAggregateCall(extension, { ...rest, args: args.map(restate), order: restated(order) }),
    frame: { ...frame, start: toBound(frame.start), end: toBound(frame.end) },
  }));
  const [{ over }] = pending;
  const partition = over.partition.map(comparable).map(columnOf);
  const keys = over.order.map((key) => ({ ...key, expression: comparable(key.expression) }));
  const order = toSortKeys(extension, restated(keys));
  return window(extension.plan, partition, order, calls);
}

/** The stage's plan with a column for each call. */
export function planWindows(
  binder: Binder,
  { plan, restate }: Stage,
  calls: readonly PendingWindowCall[],
): Plan {
  const bySorting = new Map<string, PendingWindowCall[]>();
  for (const each of calls) {
    const key = sortingKey(each.over);
    bySorting.set(key, [...(bySorting.get(key) ?? []), each]);
  }
  // Each sort is one more level of the plan.
  return binder.nested(
    () =>
      [...bySorting.values()].reduce(
        (input, group) => planWindow(binder, { plan: input, restate }, group),
        plan,
      ),
    bySorting.size,
  );
}
