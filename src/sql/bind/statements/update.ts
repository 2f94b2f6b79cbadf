// UPDATE and DELETE, which find their rows alike.
import type { DeleteStmt, Node, ResTarget, UpdateStmt } from 'libpg-query';
import { BIGINT } from '../../../base/data-type.js';
import { quoted } from '../../../base/printable.js';
import type { TableInfo } from '../../../storage/catalog.js';
import { filter, join, project } from '../../build-plan.js';
import { type ColumnMaker, type ColumnRef, conjuncts, type Expression } from '../../expression.js';
import { type Plan, ROW_ADDRESS, type Scan } from '../../plan.js';
import { type Binder, required } from '../binder.js';
import { bindWith } from '../common-table.js';
import { bindCondition } from '../expression.js';
import { bindFrom } from '../from.js';
import { EMPTY_SCOPE, innerScope, type Scope } from '../scope.js';
import { scanOf } from '../table.js';
import { bindAssigned, projectRows } from './assign.js';
import { allowClauses, checkDistinct, columnIndexIn, targetTable } from './names.js';
import type { Step } from './step.js';

interface AddressedScan {
  readonly scan: Scan;
  /** The table's own columns, in order. */
  readonly stored: readonly ColumnRef[];
  readonly address: ColumnRef;
}

interface FoundRows extends Omit<AddressedScan, 'scan'> {
  readonly table: TableInfo;
  readonly plan: Plan;
  readonly scope: Scope;
}

export function scanWithAddress(table: TableInfo, maker: ColumnMaker): AddressedScan {
  const scan = scanOf(table, maker);
  const address = maker.make('row address', BIGINT);
  const sources = new Map([...scan.sources, [address.id, ROW_ADDRESS]]);
  return { scan: { ...scan, columns: [...scan.columns, address], sources }, stored: scan.columns, address };
}

function findRows(
  binder: Binder,
  node: UpdateStmt | DeleteStmt,
  others: readonly Node[] | undefined,
): FoundRows {
  const relation = required(node.relation);
  const table = targetTable(binder, relation);
  const outer = bindWith(binder, EMPTY_SCOPE, node.withClause);
  const { scan, stored, address } = scanWithAddress(table, binder.columns);
  const alias = relation.alias?.aliasname;
  const name = alias === undefined ? table.name : binder.source.fullName(alias);
  const from = bindFrom(binder, outer, others);
  if (from.tables.some((other) => other.name === name)) {
    throw binder.error(
      'AMBIGUOUS_NAME',
      `The statement names ${quoted(name)} twice. Give one of them an alias.`,
    );
  }
  const columns = stored.map((column) => ({ name: column.name, column }));
  const scope = innerScope(outer, {
    tables: [{ name, columns }, ...from.tables],
    columns: [...columns, ...from.columns],
  });
  const where = node.whereClause && bindCondition({ binder, scope, name: 'WHERE' }, node.whereClause);
  const plan = filter(others ? join('inner', scan, from.plan, []) : scan, where ? conjuncts(where) : []);
  return { table, plan, scope, stored, address };
}

/** The parser turns `(a, b) = (1, 2)` into a target for each column, which names its place in the row. */
function assignedNode(binder: Binder, { val, location }: ResTarget): Node {
  const node = required(val);
  if (!('MultiAssignRef' in node)) return node;
  const { source, colno = 0, ncolumns } = node.MultiAssignRef;
  if (!source || !('RowExpr' in source))
    throw binder.unsupported('Setting a list of columns from a subquery', location);
  const { args = [] } = source.RowExpr;
  if (args.length === ncolumns) return args[colno - 1];
  throw binder.error('INVALID_QUERY', `SET has ${args.length} values for ${ncolumns} columns.`, location);
}

export function bindUpdate(binder: Binder, node: UpdateStmt): Step[] {
  allowClauses(binder, node, ['relation', 'targetList', 'fromClause', 'whereClause', 'withClause']);
  const { table, plan, scope, stored, address } = findRows(binder, node, node.fromClause);
  const expressions: Expression[] = [...stored];
  const assigned = required(node.targetList)
    .flatMap((item) => ('ResTarget' in item ? [item.ResTarget] : []))
    .map((target) => {
      allowClauses(binder, target, ['name', 'val']);
      const index = columnIndexIn(binder, table, target.name, target.location);
      const column = table.columns[index];
      expressions[index] = bindAssigned({ binder, scope, name: 'SET' }, assignedNode(binder, target), column);
      return column.name;
    });
  checkDistinct(binder, assigned);
  const rows = projectRows(binder, plan, table.columns, expressions, [address]);
  return [{ kind: 'update', table: table.name, ...rows, address, assigned }];
}

export function bindDelete(binder: Binder, node: DeleteStmt): Step[] {
  allowClauses(binder, node, ['relation', 'usingClause', 'whereClause', 'withClause']);
  const { table, plan, address } = findRows(binder, node, node.usingClause);
  if (plan.kind === 'scan') return [{ kind: 'truncate', table: table.name }];
  return [{ kind: 'delete', table: table.name, plan: project(plan, [address], [address]), address }];
}
