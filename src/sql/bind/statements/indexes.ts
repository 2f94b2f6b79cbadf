// An index is a declaration: it builds nothing, since scans find their rows by code ranges and segment bounds.
// A unique one adds a key of its name, which is enforced like any other.
import type { IndexStmt, Node } from 'libpg-query';
import { quoted } from '../../../base/printable.js';
import type { TableInfo } from '../../../storage/catalog.js';
import { type Binder, required } from '../binder.js';
import { findName } from '../scope.js';
import { suggestion } from '../suggest.js';
import { impliedName } from './columns.js';
import { allowClauses, checkFree, columnIndexIn, holderOf, targetTable } from './names.js';
import type { Step } from './step.js';

function indexedColumn(binder: Binder, table: TableInfo, node: Node): string {
  const element = required('IndexElem' in node ? node.IndexElem : undefined);
  if (element.expr) throw binder.unsupported('An index on an expression');
  if (element.collation ?? element.opclass)
    throw binder.unsupported('A collation or operator class in an index');
  binder.allowOnly(element, ['name', 'ordering', 'nulls_ordering']);
  return table.columns[columnIndexIn(binder, table, element.name)].name;
}

export function bindCreateIndex(binder: Binder, node: IndexStmt): Step[] {
  if (node.whereClause) throw binder.unsupported('A partial index');
  if (node.accessMethod !== 'btree')
    throw binder.unsupported(`An index USING ${quoted(node.accessMethod ?? '')}`);
  allowClauses(binder, node, [
    'idxname',
    'relation',
    'accessMethod',
    'indexParams',
    'unique',
    'concurrent',
    'if_not_exists',
  ]);
  const table = targetTable(binder, required(node.relation));
  const columns = [...new Set(required(node.indexParams).map((item) => indexedColumn(binder, table, item)))];
  const taken = [
    ...binder.statement.catalog.tables.flatMap(({ indexes = [] }) => indexes),
    ...(table.uniqueKeys ?? []).map(({ name = '' }) => ({ name })),
  ];
  const name =
    node.idxname === undefined
      ? impliedName([table.name, ...columns, 'idx'], taken)
      : binder.source.fullName(node.idxname);
  if (node.if_not_exists && holderOf(taken, name)) return [];
  checkFree(binder, taken, name, 'key or index');
  const add: Step = { kind: 'add index', table: table.name, index: { name, columns } };
  return node.unique
    ? [{ kind: 'add key', table: table.name, key: { name, columns, primary: false } }, add]
    : [add];
}

export function dropIndex(binder: Binder, name: string, ifExists: boolean): Step[] {
  const known = binder.statement.catalog.tables.flatMap((table) =>
    (table.indexes ?? []).map((index) => ({ name: index.name, table, index })),
  );
  const found = findName(binder, known, name, undefined);
  if (!found && ifExists) return [];
  if (!found) {
    const hint = suggestion(
      name,
      known.map((each) => each.name),
    );
    throw binder.error('INVALID_QUERY', `There is no index ${quoted(name)}.${hint}`);
  }
  const { table, index } = found;
  const drop: Step = { kind: 'drop index', table: table.name, index };
  const key = table.uniqueKeys?.find((each) => each.name === index.name);
  return key ? [{ kind: 'drop key', table: table.name, key }, drop] : [drop];
}
