// Runs SQL for `query` and `shell`.
import type { Connection } from '../api/connection.js';
import type { QueryProgress } from '../api/options.js';
import { keepsStore, onlyReads } from '../api/run-query.js';
import type { ParsedStatement } from '../sql/parse.js';
import type { ResultFormat } from './arguments.js';
import type { StoreUse } from './open-store.js';
import { counted } from './output/amounts.js';
import { printAnswer } from './output/answer.js';
import { clearProgress, note, showProgress } from './terminal.js';

export interface Run {
  /** What the SQL parsed to; undefined if it holds no statement. */
  readonly statement: ParsedStatement | undefined;
  readonly format: ResultFormat;
  readonly parameters?: readonly string[];
  readonly signal?: AbortSignal;
}

const CREATING = ['CreateStmt', 'CreateTableAsStmt', 'CreateDomainStmt', 'ViewStmt'];
const VERBS = { InsertStmt: 'Inserted', UpdateStmt: 'Updated', DeleteStmt: 'Deleted', CopyStmt: 'Copied' };
/** A quicker query shows no progress. */
const QUIET_MS = 500;

export function storeUseOf(statements: readonly ParsedStatement[]): StoreUse {
  if (statements.every(({ node }) => keepsStore(node))) return 'read';
  return statements.some(({ node }) => CREATING.some((kind) => kind in node)) ? 'create' : 'change';
}

/** Prints a query's answer as it comes. For a change of rows, says how many on standard error. */
export async function runStatement(connection: Connection, sql: string, run: Run): Promise<void> {
  const { statement, format, parameters, signal } = run;
  const startMs = performance.now();
  const onProgress = ({ rows, totalRows }: QueryProgress): void => {
    // A pager at the end of a pipe may own the terminal.
    if (!process.stdout.isTTY || performance.now() - startMs < QUIET_MS) return;
    showProgress(totalRows > 0 ? rows / totalRows : undefined, counted(rows, 'row'));
  };
  try {
    if (!statement || onlyReads(statement.node)) {
      await printAnswer(connection.stream(sql, parameters, { signal, onProgress }), format, signal);
      return;
    }
    const { rowCount } = await connection.query(sql, parameters, { signal, onProgress });
    const verb = Object.entries(VERBS).find(([kind]) => kind in statement.node)?.[1];
    if (verb) note(`${verb} ${counted(rowCount, 'row')}.`);
  } finally {
    clearProgress();
  }
}
