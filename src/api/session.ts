// Runs statements against whatever gives it snapshots and drafts.
import { LexicolError } from '../base/errors.js';
import { Pacer } from '../base/pacer.js';
import { type MemoryBudget, Reservation } from '../execute/memory.js';
import { type Batch, vectorBytes } from '../execute/vectors/batch.js';
import { Binder, StatementState } from '../sql/bind/binder.js';
import { statementName } from '../sql/bind/query.js';
import { loadParser, type ParsedStatement } from '../sql/parse.js';
import type { Store } from '../storage/store.js';
import { checkOptions, QUERY_RULES, type QueryOptions } from './options.js';
import { ColumnarResult, type Result } from './result.js';
import type { ValueOptions } from './result-values.js';
import { bindReading, onlyReads, type Reading } from './run-query.js';

export type Access = Pick<Store, 'snapshot' | 'write'>;

export async function parseOne(sql: string): Promise<ParsedStatement> {
  const statements = (await loadParser())(sql);
  if (statements.length === 1) return statements[0];
  if (statements.length === 0) throw new LexicolError('SYNTAX_ERROR', 'The SQL holds no statement.');
  const { source, start } = statements[1];
  throw source.error('INVALID_QUERY', 'The SQL holds several statements. Run a script with exec().', start);
}

export class Session {
  constructor(
    readonly access: Access,
    readonly budget: MemoryBudget,
    readonly valueOptions: ValueOptions,
  ) {}

  async run<Row>(
    statement: ParsedStatement,
    parameters: readonly unknown[],
    options: QueryOptions,
  ): Promise<Result<Row>> {
    const { outputs, batches, release } = await this.#startReading(statement, parameters, options);
    const memory = new Reservation(this.budget);
    try {
      const kept: Batch[] = [];
      let bytes = 0;
      for await (const batch of batches) {
        for (const vector of batch.vectors.values()) bytes += vectorBytes(vector);
        memory.hold(kept, bytes);
        kept.push(batch);
      }
      return new ColumnarResult(outputs, kept, this.valueOptions);
    } finally {
      memory.release();
      release();
    }
  }

  /** An answer without rows is one empty result, which still names the columns. */
  async *stream<Row>(
    statement: ParsedStatement,
    parameters: readonly unknown[],
    options: QueryOptions,
  ): AsyncGenerator<Result<Row>, void> {
    const { outputs, batches, release } = await this.#startReading(statement, parameters, options);
    try {
      let empty = true;
      for await (const batch of batches) {
        empty = false;
        yield new ColumnarResult(outputs, [batch], this.valueOptions);
      }
      if (empty) yield new ColumnarResult(outputs, [], this.valueOptions);
    } finally {
      release();
    }
  }

  async #startReading(
    { node, source, start }: ParsedStatement,
    parameters: readonly unknown[],
    options: QueryOptions,
  ): Promise<Reading & { release: () => void }> {
    checkOptions(options, QUERY_RULES);
    if (!Array.isArray(parameters))
      throw new LexicolError('INVALID_ARGUMENT', 'Parameters must be an array.');
    if (!onlyReads(node))
      throw source.error('UNSUPPORTED', `${statementName(node)} is not supported.`, start);
    const parse = await loadParser();
    const snapshot = await this.access.snapshot();
    try {
      const state = new StatementState(snapshot.catalog, parameters, parse);
      const { signal, onProgress, optimise = true } = options;
      const settings = {
        snapshot,
        columns: state.columns,
        pacer: new Pacer(signal),
        budget: this.budget,
        optimise,
        onProgress,
      };
      const reading = bindReading(new Binder(source, state), node, settings);
      if (state.highestParameter < parameters.length) {
        const counts = `${parameters.length} parameters were given, but the SQL uses ${state.highestParameter}`;
        throw new LexicolError('INVALID_ARGUMENT', `${counts}. Parameters are written $1, $2 and so on.`);
      }
      return { ...reading, release: () => snapshot.release() };
    } catch (error) {
      snapshot.release();
      throw error;
    }
  }
}
