import type { FuncCall } from 'libpg-query';
import { BIGINT, BOOLEAN, DOUBLE, MAX_DECIMAL_PRECISION, scaleOf } from '../../base/data-type.js';
import { labelOf } from '../describe-expression.js';
import { call, type ColumnRef, constant, type Expression, TRUE } from '../expression.js';
import { expressionKey } from '../expression-facts.js';
import { cappedDecimal, QUOTIENT } from '../types.js';
import { columnsIn, idsOf } from '../walk-plan.js';
import type { Clause, PendingSortKey } from './clause.js';
import { bindCondition, bindExpression } from './expression.js';
import { bindSortKey } from './order.js';
import { resolveOverload, type Signature, signature, type Signatures } from './signatures.js';

/** An aggregate call before its arguments have become columns. */
export interface PendingAggregate {
  readonly output: ColumnRef;
  readonly name: string;
  readonly args: readonly Expression[];
  readonly distinct: boolean;
  readonly order: readonly PendingSortKey[];
  /** Equal for calls that are written alike. */
  readonly key: string;
}

const sumExactly: Signature['result'] = ([value]) =>
  call('sum', [value], cappedDecimal(MAX_DECIMAL_PRECISION, scaleOf(value.type)));

const AGGREGATES: Signatures = {
  count: [signature([], BIGINT), signature(['any'], BIGINT)],
  sum: [
    signature(['integer'], BIGINT),
    signature(['bigint'], sumExactly),
    signature(['decimal'], sumExactly),
    signature(['quotient'], QUOTIENT),
    signature(['double'], DOUBLE),
  ],
  avg: [
    ...(['integer', 'bigint', 'decimal', 'quotient'] as const).map((family) => signature([family], QUOTIENT)),
    signature(['double'], DOUBLE),
  ],
  min: [signature(['any'], (args) => call('min', args, args[0].type))],
  max: [signature(['any'], (args) => call('max', args, args[0].type))],
  bool_and: [signature(['boolean'], (args) => call('min', args, BOOLEAN))],
  every: [signature(['boolean'], (args) => call('min', args, BOOLEAN))],
  bool_or: [signature(['boolean'], (args) => call('max', args, BOOLEAN))],
};

export const AGGREGATE_NAMES = Object.keys(AGGREGATES);

/** Aggregates skip a row whose first argument is NULL, so FILTER makes NULLs of the rows that it leaves out. */
function onlyWhere(condition: Expression, args: readonly Expression[]): Expression[] {
  const guarded = args.length > 0 ? args : [TRUE];
  return guarded.map((arg) => call('case', [condition, arg, constant(null, arg.type)], arg.type));
}

/** Adds the call to its clause, and gives the column that will hold its value. */
export function bindAggregateCall(clause: Clause, name: string, node: FuncCall): Expression {
  const { binder, scope, aggregates } = clause;
  const { location } = node;
  if (!aggregates)
    throw binder.error('INVALID_QUERY', `An aggregate is not allowed in ${clause.name}.`, location);
  binder.allowOnly(node, [
    'funcname',
    'args',
    'funcformat',
    'agg_star',
    'agg_distinct',
    'agg_filter',
    'agg_order',
  ]);
  if (!node.args && !(node.agg_star && name === 'count')) {
    throw binder.error(
      'INVALID_QUERY',
      `${name} needs an argument${name === 'count' ? ' or *' : ''}.`,
      location,
    );
  }
  const inner: Clause = { binder, scope, name: 'the arguments of an aggregate' };
  const given = (node.args ?? []).map((arg) => bindExpression(inner, arg));
  const { args: converted, result } = resolveOverload(binder, name, AGGREGATES[name], given, location);
  const resolved = typeof result === 'function' ? result(converted, binder) : call(name, converted, result);
  if (resolved.kind !== 'call') return resolved;
  const args = node.agg_filter
    ? onlyWhere(bindCondition(inner, node.agg_filter, 'FILTER'), resolved.args)
    : resolved.args;
  const order = (node.agg_order ?? []).map((item) =>
    bindSortKey(binder, item, (key) => bindExpression(inner, key)),
  );

  const used = args.flatMap(columnsIn);
  const own = idsOf([scope, ...scope.tables].flatMap(({ columns }) => columns.map(({ column }) => column)));
  if (used.length > 0 && !used.some(({ id }) => own.has(id))) {
    throw binder.unsupported("An aggregate over an outer query's columns alone", location);
  }

  const distinct = node.agg_distinct === true;
  const orderKey = order.map((key) => [expressionKey(key.expression), key.descending, key.nullsFirst]);
  const key = JSON.stringify([resolved.name, distinct, args.map(expressionKey), orderKey]);
  const known = aggregates.find((candidate) => candidate.key === key);
  if (known) return known.output;
  const shown = `${name}(${distinct ? 'distinct ' : ''}${given.map(labelOf).join(', ') || '*'})`;
  const output = binder.columns.make(shown, resolved.type);
  aggregates.push({ output, name: resolved.name, args, distinct, order, key });
  return output;
}
