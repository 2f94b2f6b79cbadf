// Gathers lines into statements and runs them, wherever the lines come from.
import { controlOf } from '../../api/script.js';
import { LexicolError } from '../../base/errors.js';
import { loadParser, type ParsedStatement } from '../../sql/parse.js';
import type { ResultFormat } from '../arguments.js';
import { formatDuration } from '../output/amounts.js';
import { runStatement, storeUseOf } from '../statements.js';
import { note } from '../terminal.js';
import { runDotCommand, type ShellState } from './dot-commands.js';
import type { StoreSession } from './store-session.js';

/** A semicolon with at most a comment after it, or a comment's end. Only the parser knows if it is in quotes. */
const MAY_END = /(?:;\s*(?:--.*)?|\*\/\s*)$/s;
/** PostgreSQL's words for SQL that stops too early. */
const UNFINISHED = /^Unterminated |^Syntax error at end of input/;

/** The statements of the SQL, or undefined if more lines are to come. */
async function finishedStatements(sql: string): Promise<ParsedStatement[] | undefined> {
  try {
    const statements = (await loadParser())(sql);
    return statements.every(({ end }) => end !== undefined) ? statements : undefined;
  } catch (error) {
    if (error instanceof LexicolError && UNFINISHED.test(error.message)) return undefined;
    throw error;
  }
}

export class Shell implements ShellState {
  showsTimes = false;
  hasQuit = false;
  #lines: string[] = [];

  constructor(
    readonly store: StoreSession,
    public format: ResultFormat,
  ) {}

  /** The lines of a statement that has yet to end. */
  get pendingLines(): readonly string[] {
    return this.#lines;
  }

  discardPending(): void {
    this.#lines = [];
  }

  /** Runs the statements that the line completes. After an error, nothing is pending. */
  async take(line: string, signal?: AbortSignal): Promise<void> {
    if (this.#lines.length === 0) {
      if (/^\s*(?:--.*\s*)?$/.test(line)) return;
      if (/^\s*\./.test(line)) return runDotCommand(line, this);
    }
    const lines = this.#lines;
    lines.push(line);
    if (!MAY_END.test(line)) return;
    this.discardPending();
    const statements = await finishedStatements(lines.join('\n'));
    if (statements) await this.#run(statements, signal);
    else this.#lines = lines;
  }

  /** At the end of the input, the last statement needs no semicolon. */
  async finish(): Promise<void> {
    const sql = this.#lines.splice(0).join('\n');
    await this.#run((await loadParser())(sql));
  }

  async #run(statements: readonly ParsedStatement[], signal?: AbortSignal): Promise<void> {
    for (const statement of statements) {
      const startMs = performance.now();
      const control = controlOf(statement);
      if (control === 'BEGIN') await this.store.begin();
      else if (control) await this.store.end(control === 'COMMIT');
      else {
        const connection = await this.store.connection(storeUseOf([statement]));
        const sql = statement.source.between(statement.start, statement.end);
        await runStatement(connection, sql, { statement, format: this.format, signal });
      }
      if (this.showsTimes) note(`Time: ${formatDuration(performance.now() - startMs)}`);
    }
  }
}
