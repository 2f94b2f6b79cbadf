// CREATE VIEW, and keeping views' records of their sources true when those change.
import type { ViewStmt } from 'libpg-query';
import { fromUtf8, toUtf8 } from '../../../base/packed-strings.js';
import { quoted } from '../../../base/printable.js';
import type { Catalog, ViewInfo, ViewSource } from '../../../storage/catalog.js';
import type { ParsedStatement } from '../../parse.js';
import { identicalTypes, sqlTypeName } from '../../types.js';
import { type Binder, required } from '../binder.js';
import { bindQuery } from '../query.js';
import { EMPTY_SCOPE, type NamedColumn, renameColumns } from '../scope.js';
import { bindView, ViewBinder } from '../view.js';
import { allowClauses, checkDistinct, checkFreeRelation, holderOf, relationName } from './names.js';
import type { Step } from './step.js';

/** All that follows the statement's AS. */
function queryText({ source, start, end }: ParsedStatement): string {
  const text = source.between(start, end);
  const keyword = source
    .scan(text)
    .find((token, index, tokens) => token.text.toLowerCase() === 'as' && tokens[index - 1].text !== '.');
  return fromUtf8(toUtf8(text).subarray(required(keyword).end)).trim();
}

function readsView(views: readonly ViewInfo[], sources: readonly ViewSource[], name: string): boolean {
  const reached = new Set(sources.map((source) => source.name));
  for (const next of reached) {
    for (const source of views.find((view) => view.name === next)?.sources ?? []) reached.add(source.name);
  }
  return reached.has(name);
}

/** As in PostgreSQL, a replacement may only add columns, at the end. */
function checkReplacement(binder: Binder, old: ViewInfo, outputs: readonly NamedColumn[]): void {
  for (const [index, { name, column }] of bindView(binder.statement, old).outputs.entries()) {
    const next = outputs.at(index);
    if (next?.name === name && identicalTypes(next.column.type, column.type)) continue;
    throw binder.error(
      'SCHEMA_MISMATCH',
      `Column ${index + 1} of view ${quoted(old.name)} must stay ${quoted(name)} of type ` +
        `${sqlTypeName(column.type)}. To change it, drop the view first.`,
    );
  }
}

export function bindCreateView(binder: Binder, node: ViewStmt, statement: ParsedStatement): Step[] {
  allowClauses(binder, node, ['view', 'aliases', 'query', 'replace', 'withCheckOption']);
  if (node.withCheckOption !== 'NO_CHECK_OPTION') throw binder.unsupported('WITH CHECK OPTION');
  const [target, query] = [required(node.view), required(node.query)];
  const { views = [] } = binder.statement.catalog;
  const written = relationName(binder, target);
  const old = node.replace ? holderOf(views, written) : undefined;
  if (!old) checkFreeRelation(binder, written, target.location);
  // The parser rewrites CREATE RECURSIVE VIEW to a WITH that the text does not hold.
  const [first] = ('SelectStmt' in query && query.SelectStmt.withClause?.ctes) || [];
  if (first && 'CommonTableExpr' in first && (first.CommonTableExpr.location ?? 0) < 0) {
    throw binder.unsupported('CREATE RECURSIVE VIEW');
  }

  const recorder = new ViewBinder(binder.source, binder.statement);
  const outputs = renameColumns(
    binder,
    bindQuery(recorder, EMPTY_SCOPE, query).outputs,
    binder.names(node.aliases),
  );
  if (binder.statement.highestParameter > 0) throw binder.unsupported('A parameter in a view');
  const columnNames = outputs.map(({ name }) => name);
  checkDistinct(binder, columnNames, ' Give one of them an alias.');
  const view = {
    name: old?.name ?? written,
    sql: queryText(statement),
    columnNames,
    sources: recorder.recordedSources,
  };
  if (!old) return [{ kind: 'set views', views: [...views, view] }];

  if (readsView(views, view.sources, old.name)) {
    throw binder.error('INVALID_QUERY', `View ${quoted(old.name)} would read itself.`, target.location);
  }
  checkReplacement(binder, old, outputs);
  return [
    { kind: 'set views', views: views.map((each) => (each === old ? view : each)) },
    { kind: 'check views', cascade: false },
  ];
}

/** The views with their records of one table or view changed. */
export function changeSources(
  { views = [] }: Catalog,
  relation: string,
  change: (source: ViewSource) => ViewSource,
): ViewInfo[] {
  return views.map((view) => ({
    ...view,
    sources: view.sources?.map((source) => (source.name === relation ? change(source) : source)),
  }));
}

/** The views once a table's column has a new name or, without one, is gone. */
export function followColumn(catalog: Catalog, table: string, column: string, newName?: string): Step {
  const views = changeSources(catalog, table, (source) => ({
    ...source,
    columns: source.columns.map((seen) =>
      seen.name === column ? { written: seen.written, name: newName } : seen,
    ),
  }));
  return { kind: 'set views', views };
}
