// One SELECT, clause by clause in the order in which SQL computes them.
import type { Node, SelectStmt } from 'libpg-query';
import { BIGINT } from '../../base/data-type.js';
import { aggregate, Extension, filter, numberRows, project, sort, yields } from '../build-plan.js';
import { call, type ColumnRef, conjuncts, constant, type Expression } from '../expression.js';
import type { Plan, SortKey } from '../plan.js';
import { idsOf } from '../walk-plan.js';
import type { PendingAggregate } from './aggregate-call.js';
import type { Binder } from './binder.js';
import type { Clause } from './clause.js';
import { settle } from './coerce.js';
import { bindCondition, locationOf } from './expression.js';
import { bindFrom } from './from.js';
import { bindGrouping, type Stage } from './grouping.js';
import { bindLimit, bindOrderBy, bindResultExpression, type Target, toSortKeys } from './order.js';
import { type BoundQuery, innerScope, type Scope } from './scope.js';
import { bindSelectList } from './select-list.js';
import { planWindows } from './window-call.js';
import { bindNamedWindows } from './window-definition.js';

/** Keeps the first row, in the query's order, of each distinct value of `keys`. */
function distinctOn(
  binder: Binder,
  input: Plan,
  keys: ColumnRef[],
  order: SortKey[],
  location?: number,
): Plan {
  const keyIds = idsOf(keys);
  const firstOther = order.findIndex(({ column }) => !keyIds.has(column.id));
  if (firstOther >= 0 && idsOf(order.slice(0, firstOther).map(({ column }) => column)).size < keyIds.size) {
    throw binder.error('INVALID_QUERY', 'ORDER BY must start with the expressions of DISTINCT ON.', location);
  }
  const number = binder.columns.make('row_number()', BIGINT);
  return filter(numberRows(input, keys, order, number), [call('=', [number, constant(1n, BIGINT)])]);
}

function distinctRows(
  binder: Binder,
  input: Plan,
  keys: ColumnRef[],
  order: SortKey[],
  location?: number,
): Plan {
  const plan = aggregate(input, keys, []);
  if (order.every(({ column }) => yields(plan, column))) return plan;
  throw binder.error(
    'INVALID_QUERY',
    'With SELECT DISTINCT, ORDER BY can only use the select list.',
    location,
  );
}

/** The select list comes last, so that it is computed only for the rows that a limit lets through. */
function projectTargets(
  binder: Binder,
  input: Plan,
  targets: readonly Target[],
  expressions: readonly Expression[],
): BoundQuery {
  const outputs = targets.map(({ name, expression }, index) => ({
    name,
    column: binder.columns.make(name, expressions[index].type),
    literal: expression.kind === 'constant' && expression.type.role === 'unknown' ? expression : undefined,
  }));
  return {
    plan: project(
      input,
      outputs.map(({ column }) => column),
      expressions,
    ),
    outputs,
  };
}

/** Plain DISTINCT is a list with one empty node. */
function distinctOnItems({ distinctClause = [] }: SelectStmt): Node[] {
  return distinctClause.filter((item) => Object.keys(item).length > 0);
}

export function bindSelect(binder: Binder, outer: Scope, node: SelectStmt): BoundQuery {
  const { relationCount, volatileCalls } = binder.statement;
  const from = bindFrom(binder, outer, node.fromClause);
  const scope = innerScope(outer, from);
  const where = node.whereClause && bindCondition({ binder, scope, name: 'WHERE' }, node.whereClause);
  const rows = filter(from.plan, where ? conjuncts(where) : []);

  const aggregates: PendingAggregate[] = [];
  const perGroup: Clause = { binder, scope, name: 'HAVING', aggregates };
  const windows = { named: bindNamedWindows(perGroup, node.windowClause), calls: [] };
  const clause: Clause = { ...perGroup, name: 'the select list', windows };
  const targets = bindSelectList(clause, node.targetList);
  const having = node.havingClause && bindCondition(perGroup, node.havingClause);
  const orderBy = bindOrderBy(clause, targets, node.sortClause);
  const onItems = distinctOnItems(node);
  const on = onItems.map((item) => bindResultExpression({ ...clause, name: 'DISTINCT ON' }, targets, item));

  const { plan: groups, restate }: Stage =
    node.groupClause || having || aggregates.length > 0
      ? bindGrouping(clause, rows, targets, node, { relationCount, volatileCalls })
      : { plan: rows, restate: (expression) => expression };
  const kept = filter(groups, having ? conjuncts(restate(having)) : []);
  const extension = new Extension(
    planWindows(binder, { plan: kept, restate }, windows.calls),
    binder.columns,
  );
  const results = targets.map(({ expression }) => restate(settle(expression)));
  const order = toSortKeys(
    extension,
    orderBy.map((key) => ({ ...key, expression: restate(key.expression) })),
  );

  const distinctBy = on.length > 0 ? on.map(restate) : node.distinctClause ? results : [];
  const keys = distinctBy.map((expression) => extension.columnOf(expression));
  let plan = extension.plan;
  if (on.length > 0) plan = distinctOn(binder, plan, keys, order, locationOf(onItems[0]));
  else if (node.distinctClause)
    plan = distinctRows(binder, plan, keys, order, locationOf(node.targetList?.[0]));
  plan = bindLimit(binder, outer, node, sort(plan, order));
  return projectTargets(
    binder,
    plan,
    targets,
    results.map((result) => extension.reuse(result)),
  );
}
