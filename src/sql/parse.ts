import type * as PgQuery from 'libpg-query';
import { LexicolError } from '../base/errors.js';
import { checkWellFormed, toUtf8 } from '../base/packed-strings.js';
import { printable } from '../base/printable.js';
import { SQL_LIMITS } from './limits.js';
import { SqlSource } from './source.js';

export interface ParsedStatement {
  readonly node: PgQuery.Node;
  /** The whole text that the statement is part of. */
  readonly source: SqlSource;
  /** Where the statement lies in it, in bytes. No end means the end of the text. */
  readonly start: number;
  readonly end: number | undefined;
}

export type Parser = (sql: string) => ParsedStatement[];

const SHOWN_MESSAGE_LENGTH = 120;

function checkText(sql: unknown): void {
  if (typeof sql !== 'string') {
    throw new LexicolError(
      'INVALID_ARGUMENT',
      `SQL must be a string, not ${sql === null ? 'null' : typeof sql}.`,
    );
  }
  if (sql.length > SQL_LIMITS.length) {
    throw new LexicolError(
      'LIMIT_EXCEEDED',
      `The SQL has ${sql.length} characters, and the limit is ${SQL_LIMITS.length}. Load data with load().`,
    );
  }
  checkWellFormed(sql);
}

function parseFailure(library: typeof PgQuery, source: SqlSource, error: unknown): LexicolError {
  if (!library.hasSqlDetails(error) || /memory exhausted|stack depth/.test(error.message)) {
    const message = `The SQL is nested too deeply: the limit is ${SQL_LIMITS.nesting} levels.`;
    return new LexicolError('LIMIT_EXCEEDED', message, { cause: error });
  }
  // Unlike the tree's locations, an error's position counts characters.
  const position = error.sqlDetails?.cursorPosition ?? 0;
  const before = [...source.text.slice(0, 2 * position)].slice(0, position).join('');
  const message = printable(error.message.slice(0, SHOWN_MESSAGE_LENGTH));
  return source.error(
    'SYNTAX_ERROR',
    `${message[0].toUpperCase()}${message.slice(1)}.`,
    toUtf8(before).length,
  );
}

function parse(library: typeof PgQuery, sql: string): ParsedStatement[] {
  checkText(sql);
  const source = new SqlSource(sql, (text) => library.scanSync(text).tokens);
  if (sql.includes('\0')) {
    const location = toUtf8(sql.slice(0, sql.indexOf('\0'))).length;
    throw source.error('SYNTAX_ERROR', 'SQL text cannot hold NUL. Pass the value as a parameter.', location);
  }
  if (sql.trim() === '') return [];
  try {
    return (library.parseSync(sql).stmts ?? []).flatMap(
      ({ stmt, stmt_location: start = 0, stmt_len: length }) =>
        stmt ? [{ node: stmt, source, start, end: length ? start + length : undefined }] : [],
    );
  } catch (error) {
    throw parseFailure(library, source, error);
  }
}

let startLibrary = (): typeof PgQuery | Promise<typeof PgQuery> => import('libpg-query');
let loading: ReturnType<typeof startLibrary> | undefined;

/** For a platform that knows a faster way than importing the library. */
export function setParserStart(start: typeof startLibrary): void {
  startLibrary = start;
}

/** Loads PostgreSQL's parser on first use. Ask again for each statement: an overflowed parser is replaced here. */
export async function loadParser(): Promise<Parser> {
  const library = await (loading ??= startLibrary());
  await library.loadModule();
  return (sql) => parse(library, sql);
}
