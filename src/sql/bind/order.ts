// ORDER BY, LIMIT and OFFSET, and the references to result columns that GROUP BY and DISTINCT ON share with them.
import type { Node, SelectStmt } from 'libpg-query';
import { BIGINT } from '../../base/data-type.js';
import { matchName } from '../../base/names.js';
import type { Extension } from '../build-plan.js';
import { constant, type Expression } from '../expression.js';
import { expressionKey } from '../expression-facts.js';
import type { Plan, SortKey } from '../plan.js';
import { isNumeric, sqlTypeName } from '../types.js';
import { type Binder, required } from './binder.js';
import type { Clause, PendingSortKey } from './clause.js';
import { convert, settle } from './coerce.js';
import { bindExpression, locationOf } from './expression.js';
import { findName, type Scope } from './scope.js';

/** An item of a select list. */
export interface Target {
  readonly name: string;
  readonly expression: Expression;
}

export function bareName(binder: Binder, node: Node): string | undefined {
  if (!('ColumnRef' in node) || node.ColumnRef.fields?.length !== 1) return undefined;
  return binder.names(node.ColumnRef.fields, node.ColumnRef.location)[0];
}

/** The target that a position or a bare name refers to, if the node is such a reference. */
export function referencedTarget(clause: Clause, targets: readonly Target[], node: Node): Target | undefined {
  const { binder } = clause;
  const location = locationOf(node);
  if ('A_Const' in node) {
    const target = node.A_Const.ival && targets[(node.A_Const.ival.ival ?? 0) - 1];
    if (target) return target;
    const message = `A constant in ${clause.name} must be a position in the select list, from 1 to ${targets.length}.`;
    throw binder.error('INVALID_QUERY', message, location);
  }
  const name = bareName(binder, node);
  if (name === undefined) return undefined;
  const matches = matchName(targets, name);
  const alike = new Set(matches.map(({ expression }) => expressionKey(expression))).size === 1;
  return alike ? matches[0] : findName(binder, matches, name, location);
}

export function bindSortKey(binder: Binder, item: Node, bindKey: (node: Node) => Expression): PendingSortKey {
  if (!('SortBy' in item)) throw binder.unsupportedNode(item);
  binder.allowOnly(item.SortBy, ['node', 'sortby_dir', 'sortby_nulls']);
  const { node, sortby_dir: direction, sortby_nulls: nulls } = item.SortBy;
  const descending = direction === 'SORTBY_DESC';
  const nullsFirst = nulls === 'SORTBY_NULLS_DEFAULT' ? descending : nulls === 'SORTBY_NULLS_FIRST';
  return { expression: settle(bindKey(required(node))), descending, nullsFirst };
}

/** Binds an item of ORDER BY or DISTINCT ON, where a result column's name comes before an input column's. */
export function bindResultExpression(clause: Clause, targets: readonly Target[], node: Node): Expression {
  return settle(referencedTarget(clause, targets, node)?.expression ?? bindExpression(clause, node));
}

export function bindOrderBy(
  clause: Clause,
  targets: readonly Target[],
  items: readonly Node[] = [],
): PendingSortKey[] {
  const orderBy = { ...clause, name: 'ORDER BY' };
  return items.map((item) =>
    bindSortKey(clause.binder, item, (node) => bindResultExpression(orderBy, targets, node)),
  );
}

export function toSortKeys(extension: Extension, keys: readonly PendingSortKey[]): SortKey[] {
  return keys.map(({ expression, ...direction }) => ({
    column: extension.columnOf(expression),
    ...direction,
  }));
}

function bindRowCount(clause: Clause, node: Node | undefined): Expression {
  if (!node) return constant(null, BIGINT);
  const count = bindExpression(clause, node);
  if (isNumeric(count.type) || count.type.role === 'unknown')
    return convert(clause.binder, count, BIGINT, locationOf(node));
  const message = `${clause.name} takes a number, not ${sqlTypeName(count.type)}.`;
  throw clause.binder.error('TYPE_MISMATCH', message, locationOf(node));
}

/** `scope` is that of the queries around this one: a limit cannot see the rows that it counts. */
export function bindLimit(binder: Binder, scope: Scope, node: SelectStmt, input: Plan): Plan {
  if (node.limitOption === 'LIMIT_OPTION_WITH_TIES')
    throw binder.unsupported('WITH TIES', locationOf(node.limitCount));
  if (!node.limitCount && !node.limitOffset) return input;
  const count = bindRowCount({ binder, scope, name: 'LIMIT' }, node.limitCount);
  const offset = bindRowCount({ binder, scope, name: 'OFFSET' }, node.limitOffset);
  return { kind: 'limit', columns: input.columns, input, count, offset };
}
