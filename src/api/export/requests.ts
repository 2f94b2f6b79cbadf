// What `db.export` and COPY ask for, as a query with a target or as a load.
import type { CopyStmt } from 'libpg-query';
import { LexicolError } from '../../base/errors.js';
import { matchName } from '../../base/names.js';
import { printable, quoted } from '../../base/printable.js';
import { formatNamedBy } from '../../formats/formats.js';
import type { LoadOptions } from '../../load/options.js';
import { type Binder, required } from '../../sql/bind/binder.js';
import { bindCopyOptions } from '../../sql/bind/statements/copy.js';
import { columnIndexIn, findRelation, relationName, targetTable } from '../../sql/bind/statements/names.js';
import { type Relation, relationsOf, unknownTable } from '../../sql/bind/table.js';
import { suggestion } from '../../sql/bind/suggest.js';
import type { ParsedStatement, Parser } from '../../sql/parse.js';
import type { Catalog, TableInfo } from '../../storage/catalog.js';
import { platform } from '../platform.js';
import { onlyReads } from '../run-query.js';
import type { ExportOptions } from './options.js';
import { type Target, targetOf } from './target.js';

export interface ExportRequest {
  readonly query: ParsedStatement;
  readonly table: TableInfo | undefined;
  readonly target: Target;
}

const TO_OPTIONS = {
  format: 'word',
  header: 'flag',
  delimiter: 'word',
  spreadsheet: 'flag',
  partition_by: 'names',
  codes: 'flag',
} as const;
const FROM_OPTIONS = {
  format: 'word',
  header: 'flag',
  delimiter: 'word',
  null: 'word',
  encoding: 'word',
} as const;

function identifier(name: string): string {
  return `"${name.replaceAll('"', '""')}"`;
}

function selectFrom(
  relation: Relation,
  columns: readonly string[],
  parse: Parser,
): Omit<ExportRequest, 'target'> {
  const [query] = parse(
    `select ${columns.map(identifier).join(', ') || '*'} from ${identifier(relation.name)}`,
  );
  return { query, table: 'sql' in relation ? undefined : relation };
}

function isCsv(format: string | undefined): boolean {
  return format === 'csv' || format === 'tsv';
}

/** The real path of the file that a COPY names. */
async function permittedPath(binder: Binder, node: CopyStmt, allowed: readonly string[]): Promise<string> {
  binder.allowOnly(node, [
    'relation',
    'query',
    'attlist',
    'is_from',
    'filename',
    'options',
    'is_program',
    'whereClause',
  ]);
  if (node.is_program) throw binder.unsupported('COPY with PROGRAM');
  if (node.whereClause) throw binder.unsupported('COPY with WHERE');
  if (!node.filename) throw binder.unsupported('COPY without a file');
  const path = await platform().outputs.locateWithin(node.filename, allowed);
  if (path !== undefined) return path;
  const message =
    `SQL may not use the file ${printable(node.filename)}. It may use those in an existing directory ` +
    'that the allowedDirectories option of Database.open() names, or in one below it.';
  throw new LexicolError('NOT_ALLOWED', message);
}

/** A source is a table or view if one has that name, and else a query. */
export function exportRequest(
  source: string,
  path: string,
  options: ExportOptions,
  catalog: Catalog,
  parse: Parser,
): ExportRequest {
  const target = targetOf(path, options);
  if (typeof source !== 'string')
    throw new LexicolError('INVALID_ARGUMENT', "export() takes a table's name or a query.");
  const relations = relationsOf(catalog);
  const found = matchName(relations, source);
  if (found.length > 1)
    throw new LexicolError('AMBIGUOUS_NAME', `Several tables are called ${quoted(source)}, apart from case.`);
  if (found.length === 1) return { ...selectFrom(found[0], [], parse), target };
  if (!/[\s(*]/.test(source)) {
    const hint = suggestion(
      source,
      relations.map(({ name }) => name),
    );
    throw new LexicolError('UNKNOWN_TABLE', `There is no table ${quoted(source)}.${hint}`);
  }
  const statements = parse(source);
  if (statements.length !== 1 || !onlyReads(statements[0].node))
    throw new LexicolError('INVALID_QUERY', 'Only a table, a view or one query can be exported.');
  return { query: statements[0], table: undefined, target };
}

export async function copyToRequest(
  binder: Binder,
  node: CopyStmt,
  allowed: readonly string[],
): Promise<ExportRequest> {
  const path = await permittedPath(binder, node, allowed);
  const { partition_by: partitionBy, ...given } = bindCopyOptions(binder, node, TO_OPTIONS);
  const named = targetOf(required(node.filename), { ...given, partitionBy } as ExportOptions);
  // As in PostgreSQL, there is no header unless it is asked for.
  const target = { ...named, path, options: { header: false, ...named.options } };
  if (node.query)
    return {
      query: { node: node.query, source: binder.source, start: 0, end: undefined },
      table: undefined,
      target,
    };
  const range = required(node.relation);
  const name = relationName(binder, range);
  const relation = findRelation(binder, name, range.location);
  if (!relation) throw unknownTable(binder, name, range.location);
  return { ...selectFrom(relation, binder.names(node.attlist), binder.statement.parse), target };
}

export async function copyFromRequest(
  binder: Binder,
  node: CopyStmt,
  allowed: readonly string[],
): Promise<{ table: string; path: string; options: LoadOptions }> {
  const path = await permittedPath(binder, node, allowed);
  const table = targetTable(binder, required(node.relation));
  const {
    format: chosen,
    header,
    delimiter,
    null: nullWord,
    encoding,
  } = bindCopyOptions(binder, node, FROM_OPTIONS);
  const listed = binder
    .names(node.attlist)
    .map((name) => table.columns[columnIndexIn(binder, table, name)].name);
  const columns = listed.length > 0 ? listed : undefined;
  const format = (chosen ?? formatNamedBy(required(node.filename))?.name ?? 'csv') as LoadOptions['format'];
  if (!isCsv(format)) {
    if ([header, delimiter, nullWord].some((value) => value !== undefined))
      throw binder.error('INVALID_QUERY', 'HEADER, DELIMITER and NULL are for CSV.');
    return { table: table.name, path, options: { format, columns, encoding } };
  }
  // Every guess is settled here, since a statement has no report to show one in.
  const options: LoadOptions = {
    format,
    columns,
    encoding: encoding ?? 'utf-8',
    header: header || (columns ?? table.columns.map(({ name }) => name)),
    delimiter: delimiter ?? (format === 'tsv' ? '\t' : ','),
    nullValues: nullWord ? [nullWord] : [],
    decimalSeparator: '.',
    skipLines: 0,
    quoting: true,
    trim: false,
    skipEmptyRows: false,
  };
  return { table: table.name, path, options };
}
