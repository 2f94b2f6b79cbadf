import type { InsertStmt, Node, SelectStmt } from 'libpg-query';
import type { ColumnInfo, TableInfo } from '../../../storage/catalog.js';
import { ONE_ROW } from '../../build-plan.js';
import { constant } from '../../expression.js';
import { type Binder, itemsOf, required } from '../binder.js';
import { bindWith } from '../common-table.js';
import { locationOf } from '../expression.js';
import { bindQuery } from '../query.js';
import { type BoundQuery, EMPTY_SCOPE, type Scope } from '../scope.js';
import { assign, bindAssigned, projectRows } from './assign.js';
import { allowClauses, checkDistinct, columnIndexIn, targetTable } from './names.js';
import type { Step } from './step.js';

/** The columns that get values, in the statement's order. Without a list, the last ones may go without. */
interface Targets {
  readonly columns: readonly ColumnInfo[];
  readonly listed: boolean;
}

function bindTargets(binder: Binder, table: TableInfo, items: readonly Node[] | undefined): Targets {
  if (!items) return { columns: table.columns, listed: false };
  const columns = items
    .flatMap((item) => ('ResTarget' in item ? [item.ResTarget] : []))
    .map((target) => {
      allowClauses(binder, target, ['name']);
      return table.columns[columnIndexIn(binder, table, target.name, target.location)];
    });
  checkDistinct(
    binder,
    columns.map(({ name }) => name),
  );
  return { columns, listed: true };
}

function checkCount(binder: Binder, { columns, listed }: Targets, count: number, location?: number): void {
  if (count === columns.length || (count < columns.length && !listed)) return;
  throw binder.error('INVALID_QUERY', `INSERT has ${count} values for ${columns.length} columns.`, location);
}

/** Unlike VALUES as a query, this converts each value straight to its column's type. */
function bindValueLists(binder: Binder, scope: Scope, targets: Targets, lists: readonly Node[]): BoundQuery {
  const width = itemsOf(lists[0]).length;
  checkCount(binder, targets, width, locationOf(itemsOf(lists[0])[0]));
  const clause = { binder, scope, name: 'VALUES' };
  const rows = lists.map(itemsOf).map((items, row) => {
    if (items.length === width)
      return items.map((item, index) => bindAssigned(clause, item, targets.columns[index]));
    const message = `Row ${row + 1} of VALUES has ${items.length} values, and row 1 has ${width}.`;
    throw binder.error('INVALID_QUERY', message, locationOf(items[0]));
  });
  const columns = targets.columns.slice(0, width).map(({ name, type }) => binder.columns.make(name, type));
  return {
    plan: { kind: 'values', columns, rows },
    outputs: columns.map((column) => ({ name: column.name, column })),
  };
}

function isPlainValues({ valuesLists, limitOption, op, ...others }: SelectStmt): boolean {
  return valuesLists !== undefined && Object.keys(others).length === 0;
}

function bindSource(binder: Binder, scope: Scope, targets: Targets, node: Node | undefined): BoundQuery {
  if (!node) return { plan: ONE_ROW, outputs: [] };
  if ('SelectStmt' in node && isPlainValues(node.SelectStmt)) {
    return bindValueLists(binder, scope, targets, required(node.SelectStmt.valuesLists));
  }
  const query = bindQuery(binder, scope, node);
  checkCount(binder, targets, query.outputs.length);
  return query;
}

export function bindInsert(binder: Binder, node: InsertStmt): Step[] {
  allowClauses(binder, node, ['relation', 'cols', 'selectStmt', 'withClause', 'override']);
  if (node.override !== 'OVERRIDING_NOT_SET') throw binder.unsupported('OVERRIDING');
  const table = targetTable(binder, required(node.relation));
  const targets = bindTargets(binder, table, node.cols);
  const scope = bindWith(binder, EMPTY_SCOPE, node.withClause);
  const { plan, outputs } = bindSource(binder, scope, targets, node.selectStmt);
  const given = new Map(
    outputs.map(({ literal, column }, index) => [targets.columns[index], literal ?? column]),
  );
  const expressions = table.columns.map((column) =>
    assign(binder, given.get(column) ?? constant(null, column.type), column),
  );
  return [{ kind: 'insert', table: table.name, ...projectRows(binder, plan, table.columns, expressions) }];
}
