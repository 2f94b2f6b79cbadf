// A name in FROM: a common table, or a table of the store.
import type { RangeVar } from 'libpg-query';
import { quoted } from '../../base/printable.js';
import type { TableInfo } from '../../storage/catalog.js';
import type { ColumnMaker } from '../expression.js';
import type { Scan } from '../plan.js';
import type { Binder } from './binder.js';
import { type BoundQuery, findCommonTable, findName, type Scope } from './scope.js';
import { suggestion } from './suggest.js';

/** A scan of all columns, in the table's order. */
export function scanOf(table: TableInfo, maker: ColumnMaker): Scan {
  const columns = table.columns.map(({ name, type }) => maker.make(name, type));
  const sources = new Map(columns.map(({ id }, index) => [id, index]));
  return { kind: 'scan', columns, table, sources, conditions: [] };
}

export function bindTable(
  binder: Binder,
  scope: Scope,
  node: RangeVar,
): BoundQuery & { readonly name: string } {
  binder.allowOnly(node, ['schemaname', 'relname', 'inh', 'relpersistence', 'alias']);
  const { schemaname: schema, location = 0 } = node;
  const name = binder.source.fullName(node.relname ?? '', location);
  if (schema !== undefined && schema !== 'public') {
    throw binder.error('UNKNOWN_TABLE', `There is no schema ${quoted(schema)}.`, location);
  }
  const common = schema === undefined ? findCommonTable(binder, scope, name, location) : undefined;
  if (common) return { ...common.read(scope, location), name: common.name };
  const { tables } = binder.statement.catalog;
  const table = findName(binder, tables, name, location);
  if (!table) {
    const hint = suggestion(
      name,
      tables.map((candidate) => candidate.name),
    );
    throw binder.error('UNKNOWN_TABLE', `There is no table ${quoted(name)}.${hint}`, location);
  }
  const plan = scanOf(table, binder.columns);
  return { plan, name: table.name, outputs: plan.columns.map((column) => ({ name: column.name, column })) };
}
