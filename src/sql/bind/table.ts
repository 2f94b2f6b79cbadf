// A name in FROM: a common table, a table or view of the store, or a table of `information_schema`.
import type { RangeVar } from 'libpg-query';
import { quoted } from '../../base/printable.js';
import type { Catalog, TableInfo, ViewInfo, ViewSource } from '../../storage/catalog.js';
import type { ColumnMaker } from '../expression.js';
import type { Scan } from '../plan.js';
import { UNKNOWN } from '../types.js';
import type { Binder } from './binder.js';
import { bindInformationSchema } from './information-schema.js';
import { type BoundQuery, findCommonTable, findName, type Scope } from './scope.js';
import { suggestion } from './suggest.js';
import { bindView, ViewBinder } from './view.js';

/** Tables and views share their names. */
export type Relation = TableInfo | ViewInfo;

export function relationsOf({ tables, views = [] }: Catalog): Relation[] {
  return [...tables, ...views];
}

/** A scan of all columns, in the table's order. */
export function scanOf(table: TableInfo, maker: ColumnMaker): Scan {
  const columns = table.columns.map(({ name, type }) => maker.make(name, type));
  const sources = new Map(columns.map(({ id }, index) => [id, index]));
  return { kind: 'scan', columns, table, sources, conditions: [] };
}

export function checkSchema(binder: Binder, schema: string | undefined, location?: number): void {
  if (schema === undefined || schema === 'public') return;
  if (schema === 'information_schema') throw binder.unsupported('Changing information_schema', location);
  throw binder.error('UNKNOWN_TABLE', `There is no schema ${quoted(schema)}.`, location);
}

export function unknownTable(binder: Binder, name: string, location?: number): Error {
  const known = relationsOf(binder.statement.catalog).map((relation) => relation.name);
  const message = `There is no table ${quoted(name)}.${suggestion(name, known)}`;
  return binder.error('UNKNOWN_TABLE', message, location);
}

function readRelation(binder: Binder, relation: Relation): BoundQuery {
  if ('sql' in relation) return bindView(binder.statement, relation);
  const plan = scanOf(relation, binder.columns);
  return { plan, outputs: plan.columns.map((column) => ({ name: column.name, column })) };
}

/**
 * Shows a stored view just the columns that it saw when it was made, under the names of that time. A dropped
 * column becomes one that no operator yields, which does no harm unless the view uses it.
 */
function readSource(binder: Binder, source: ViewSource): BoundQuery {
  const relation = relationsOf(binder.statement.catalog).find(({ name }) => name === source.name);
  if (!relation) throw unknownTable(binder, source.name);
  const { plan, outputs } = readRelation(binder, relation);
  const present = new Map<string | undefined, BoundQuery['outputs'][number]>(
    outputs.map((output) => [output.name, output]),
  );
  return {
    plan,
    outputs: source.columns.map(({ written, name }) => ({
      name: written,
      column: present.get(name)?.column ?? binder.columns.make(written, UNKNOWN),
    })),
  };
}

export function bindTable(
  binder: Binder,
  scope: Scope,
  node: RangeVar,
): BoundQuery & { readonly name: string } {
  binder.allowOnly(node, ['schemaname', 'relname', 'inh', 'relpersistence', 'alias']);
  const { schemaname: schema, location = 0 } = node;
  const name = binder.source.fullName(node.relname ?? '', location);
  if (schema === 'information_schema') return { ...bindInformationSchema(binder, name, location), name };
  checkSchema(binder, schema, location);
  const common = schema === undefined ? findCommonTable(binder, scope, name, location) : undefined;
  if (common) return { ...common.read(scope, location), name: common.name };

  const inView = binder instanceof ViewBinder ? binder : undefined;
  const fixed = inView?.fixedSources?.map((source) => ({ name: source.written, source })) ?? [];
  const seen = findName(binder, fixed, name, location);
  if (seen) return { ...readSource(binder, seen.source), name: seen.name };

  const relation = findName(binder, relationsOf(binder.statement.catalog), name, location);
  if (!relation) throw unknownTable(binder, name, location);
  const query = readRelation(binder, relation);
  inView?.record(relation.name, query);
  return { ...query, name: relation.name };
}
