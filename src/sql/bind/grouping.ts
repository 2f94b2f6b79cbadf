import type { Node } from 'libpg-query';
import { matchName } from '../../base/names.js';
import { quoted } from '../../base/printable.js';
import { aggregate, Extension } from '../build-plan.js';
import { type ColumnRef, type Expression, mapArgs } from '../expression.js';
import { expressionKey } from '../expression-facts.js';
import type { Plan } from '../plan.js';
import { columnsIn, idsOf } from '../walk-plan.js';
import type { PendingAggregate } from './aggregate-call.js';
import type { Binder } from './binder.js';
import type { Clause } from './clause.js';
import { settle } from './coerce.js';
import { bindExpression, locationOf } from './expression.js';
import { bareName, referencedTarget, type Target, toSortKeys } from './order.js';

/** A plan, and the way to restate over its columns an expression that was bound over the FROM clause. */
export interface Stage {
  readonly plan: Plan;
  readonly restate: (expression: Expression) => Expression;
}

/** In GROUP BY, an input column's name comes before a result column's. */
function bindGroupKey(
  clause: Clause,
  targets: readonly Target[],
  node: Node,
  aggregates: readonly PendingAggregate[],
): Expression {
  const { binder, scope } = clause;
  const name = bareName(binder, node);
  const isInput = name !== undefined && matchName(scope.columns, name).length > 0;
  const target = isInput ? undefined : referencedTarget(clause, targets, node);
  if (!target) return settle(bindExpression(clause, node));
  const aggregated = idsOf(aggregates.map(({ output }) => output));
  if (columnsIn(target.expression).some(({ id }) => aggregated.has(id))) {
    throw binder.error('INVALID_QUERY', 'An aggregate is not allowed in GROUP BY.', locationOf(node));
  }
  return settle(target.expression);
}

/** Replaces the group keys in an expression by their columns, and refuses any other use of the input. */
function overGroups(binder: Binder, input: Plan, keys: ReadonlyMap<string, ColumnRef>): Stage['restate'] {
  const ungrouped = idsOf(input.columns);
  for (const { id } of keys.values()) ungrouped.delete(id);
  const restate = (expression: Expression): Expression => {
    const key = keys.get(expressionKey(expression));
    if (key) return key;
    if (expression.kind === 'call') return mapArgs(expression, restate);
    const stray = columnsIn(expression).find(({ id }) => ungrouped.has(id));
    if (!stray) return expression;
    const message = `The column ${quoted(stray.name)} must be in GROUP BY or inside an aggregate.`;
    throw binder.error('INVALID_QUERY', message, binder.statement.locations.get(stray));
  };
  return restate;
}

export function bindGrouping(
  { binder, scope }: Clause,
  input: Plan,
  targets: readonly Target[],
  groupBy: readonly Node[],
  aggregates: readonly PendingAggregate[],
): Stage {
  const clause: Clause = { binder, scope, name: 'GROUP BY' };
  const extension = new Extension(input, binder.columns);
  const keys = new Map<string, ColumnRef>();
  for (const node of groupBy.flatMap((item) => ('RowExpr' in item ? (item.RowExpr.args ?? []) : [item]))) {
    const key = bindGroupKey(clause, targets, node, aggregates);
    keys.set(expressionKey(key), extension.columnOf(key));
  }
  const calls = aggregates.map(({ output, name, args, distinct, order }) => ({
    output,
    name,
    distinct,
    args: args.map((arg) => extension.columnOf(arg)),
    order: toSortKeys(extension, order),
  }));
  return {
    plan: aggregate(extension.plan, [...keys.values()], calls),
    restate: overGroups(binder, input, keys),
  };
}
