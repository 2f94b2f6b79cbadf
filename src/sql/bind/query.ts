// A query of any form: SELECT, VALUES or a set operation, with its WITH, ORDER BY and LIMIT.
import type { Node, SelectStmt } from 'libpg-query';
import { Extension, sort } from '../build-plan.js';
import { type Binder, itemsOf, nodeKind } from './binder.js';
import { convert, unifiedType } from './coerce.js';
import { bindWith } from './common-table.js';
import { bindExpression, locationOf } from './expression.js';
import { bindLimit, bindOrderBy, toSortKeys } from './order.js';
import { type BoundQuery, innerScope, type Scope } from './scope.js';
import { bindSelect } from './select.js';
import { bindSetOperation } from './set-operation.js';

export function checkSelectFields(binder: Binder, node: SelectStmt): void {
  binder.allowOnly(node, [
    ...(['withClause', 'targetList', 'distinctClause', 'fromClause', 'whereClause', 'groupClause'] as const),
    ...(['havingClause', 'sortClause', 'limitCount', 'limitOffset', 'limitOption', 'valuesLists'] as const),
    ...(['groupDistinct', 'windowClause', 'op', 'all', 'larg', 'rarg'] as const),
  ]);
}

function bindValues(binder: Binder, scope: Scope, lists: readonly Node[]): BoundQuery {
  const given = lists.map((list) =>
    itemsOf(list).map((item) => bindExpression({ binder, scope, name: 'VALUES' }, item)),
  );
  const uneven = given.findIndex((row) => row.length !== given[0].length);
  if (uneven >= 0) {
    const message = `Row ${uneven + 1} of VALUES has ${given[uneven].length} values, and row 1 has ${given[0].length}.`;
    throw binder.error('INVALID_QUERY', message, locationOf(itemsOf(lists[uneven])[0]));
  }
  const columns = given[0].map((_, index) =>
    binder.columns.make(
      `column${index + 1}`,
      unifiedType(
        binder,
        given.map((row) => row[index]),
        'VALUES',
      ),
    ),
  );
  const rows = given.map((row) => row.map((value, index) => convert(binder, value, columns[index].type)));
  return {
    plan: { kind: 'values', columns, rows },
    outputs: columns.map((column) => ({ name: column.name, column })),
  };
}

/** ORDER BY and LIMIT of a query that has only its result columns to offer. */
function orderResult(
  binder: Binder,
  outer: Scope,
  node: SelectStmt,
  { plan, outputs }: BoundQuery,
): BoundQuery {
  const scope = innerScope(outer, { tables: [], columns: outputs });
  const targets = outputs.map(({ name, column }) => ({ name, expression: column }));
  const extension = new Extension(plan, binder.columns);
  const keys = toSortKeys(
    extension,
    bindOrderBy({ binder, scope, name: 'ORDER BY' }, targets, node.sortClause),
  );
  return { plan: bindLimit(binder, outer, node, sort(extension.plan, keys)), outputs };
}

export function bindSelectStatement(binder: Binder, outer: Scope, node: SelectStmt): BoundQuery {
  return binder.nested(() => {
    checkSelectFields(binder, node);
    const scope = bindWith(binder, outer, node.withClause);
    if (node.valuesLists)
      return orderResult(binder, scope, node, bindValues(binder, scope, node.valuesLists));
    if (node.op === 'SETOP_NONE') return bindSelect(binder, scope, node);
    return orderResult(binder, scope, node, bindSetOperation(binder, scope, node));
  });
}

/** `CreateTableAsStmt` is "CREATE TABLE AS". */
export function statementName(node: Node): string {
  return nodeKind(node)
    .replace(/Stmt$/, '')
    .replace(/(?<=[a-z])(?=[A-Z])/g, ' ')
    .toUpperCase();
}

export function bindQuery(binder: Binder, outer: Scope, node: Node): BoundQuery {
  if ('SelectStmt' in node) return bindSelectStatement(binder, outer, node.SelectStmt);
  throw binder.unsupported(`${statementName(node)} in the place of a query`);
}
