// Runs statements, loads and compactions against whatever gives it snapshots and drafts.
import type { CopyStmt } from 'libpg-query';
import { LexicolError } from '../base/errors.js';
import { checkOptions } from '../base/option-rules.js';
import { Pacer } from '../base/pacer.js';
import type { Threads } from '../base/threads.js';
import type { ExecutionSettings } from '../execute/execution.js';
import { type MemoryBudget, Reservation } from '../execute/memory.js';
import { type Batch, vectorBytes } from '../execute/vectors/batch.js';
import type { LoadOptions, LoadReport, LoadSource } from '../load/options.js';
import { Binder, StatementState } from '../sql/bind/binder.js';
import { ColumnMaker } from '../sql/expression.js';
import { loadParser, type ParsedStatement } from '../sql/parse.js';
import type { Draft } from '../storage/draft.js';
import type { Snapshot } from '../storage/snapshot.js';
import type { Access } from './access.js';
import type { ExportOptions, ExportReport } from './export/options.js';
import type { ExportRequest } from './export/requests.js';
import { findStored } from './find-stored.js';
import {
  INTERNAL_QUERY_OPTIONS,
  COMPACT_RULES,
  type CompactOptions,
  QUERY_RULES,
  type QueryOptions,
} from './options.js';
import { ColumnarResult, type Result } from './result.js';
import type { ValueOptions } from './result-values.js';
import { bindReading, keepsStore, onlyReads, type Reading } from './run-query.js';
import { type Block, blocksOf, refuseControl } from './script.js';

/** What a database shares with its transactions. */
export interface SessionSettings {
  readonly budget: MemoryBudget;
  readonly threads: Threads;
  readonly valueOptions: ValueOptions;
  readonly storePath: string | undefined;
  readonly allowedDirectories: readonly string[];
}

/** One of the user's calls. The statements of a script share its pacer, so many short ones still yield. */
interface Call extends QueryOptions {
  readonly parameters: readonly unknown[];
  readonly pacer: Pacer;
  /** The whole answer is read at once. */
  readonly drains?: boolean;
}

/** Only a process that loads reads the code for it. */
const runLoad: typeof import('./run-load.js').runLoad = async (...given) =>
  (await import('./run-load.js')).runLoad(...given);

export type Parse = () => Promise<ParsedStatement> | ParsedStatement;

export async function parseOne(sql: string): Promise<ParsedStatement> {
  const statements = (await loadParser())(sql);
  if (statements.length === 1) return statements[0];
  if (statements.length === 0) throw new LexicolError('SYNTAX_ERROR', 'The SQL holds no statement.');
  const { source, start } = statements[1];
  throw source.error('INVALID_QUERY', 'The SQL holds several statements. Run a script with exec().', start);
}

function callOf(parameters: readonly unknown[], options: QueryOptions): Call {
  checkOptions(options, QUERY_RULES, INTERNAL_QUERY_OPTIONS);
  if (!Array.isArray(parameters)) throw new LexicolError('INVALID_ARGUMENT', 'Parameters must be an array.');
  return { ...options, parameters, pacer: new Pacer(options.signal) };
}

function checkAllUsed({ parameters, highestParameter }: StatementState): void {
  if (highestParameter >= parameters.length) return;
  const counts = `${parameters.length} parameters were given, but the SQL uses ${highestParameter}`;
  throw new LexicolError('INVALID_ARGUMENT', `${counts}. Parameters are written $1, $2 and so on.`);
}

export class Session {
  constructor(
    readonly access: Access,
    readonly settings: SessionSettings,
  ) {}

  run<Row>(parse: Parse, parameters: readonly unknown[], options: QueryOptions): Promise<Result<Row>> {
    return this.access.inOrder(parse, (statement) => this.#run<Row>(statement, parameters, options));
  }

  runScript(script: string, options: QueryOptions): Promise<void> {
    const parse = async (): Promise<Block[]> => blocksOf((await loadParser())(script));
    return this.access.inOrder(parse, (blocks) => this.#runBlocks(blocks, callOf([], options)));
  }

  async #run<Row>(
    statement: ParsedStatement,
    parameters: readonly unknown[],
    options: QueryOptions,
  ): Promise<Result<Row>> {
    const { budget, valueOptions } = this.settings;
    const call = callOf(parameters, options);
    if (!keepsStore(statement.node)) {
      refuseControl(statement);
      const changedRows = await this.access.write((draft) => this.#change(draft, statement, call), call);
      return new ColumnarResult([], [], valueOptions, changedRows);
    }
    const snapshot = await this.access.snapshot();
    const memory = new Reservation(budget);
    try {
      if ('CopyStmt' in statement.node)
        return new ColumnarResult(
          [],
          [],
          valueOptions,
          await this.#copyTo(snapshot, statement.node.CopyStmt, statement, call),
        );
      const { outputs, batches } = await this.#read(snapshot, statement, { ...call, drains: true });
      const kept: Batch[] = [];
      let bytes = 0;
      for await (const batch of batches) {
        for (const vector of batch.vectors.values()) bytes += vectorBytes(vector);
        memory.hold(kept, bytes);
        kept.push(batch);
      }
      return new ColumnarResult(outputs, kept, valueOptions);
    } finally {
      memory.release();
      snapshot.release();
    }
  }

  /** An answer without rows is one empty result, which still names the columns. */
  async *stream<Row>(
    parse: Parse,
    parameters: readonly unknown[],
    options: QueryOptions,
  ): AsyncGenerator<Result<Row>, void> {
    const statement = await parse();
    if (!onlyReads(statement.node)) {
      yield await this.#run<Row>(statement, parameters, options);
      return;
    }
    const call = callOf(parameters, options);
    const snapshot = await this.access.snapshot();
    try {
      yield* this.#parts<Row>(snapshot, statement, call);
    } finally {
      snapshot.release();
    }
  }

  async #runBlocks(blocks: readonly Block[], call: Call): Promise<void> {
    const statements = blocks.flatMap((block) => block.statements);
    if (statements.every(({ node }) => keepsStore(node))) {
      const snapshot = await this.access.snapshot();
      try {
        for (const statement of statements) await this.#readInScript(snapshot, statement, call);
      } finally {
        snapshot.release();
      }
      return;
    }
    await this.access.write(async (draft) => {
      for (const block of blocks) {
        const goBack = draft.savepoint();
        for (const statement of block.statements) {
          if (keepsStore(statement.node)) await this.#readInScript(draft.snapshot(), statement, call);
          else await this.#change(draft, statement, call);
        }
        if (block.rollsBack) goBack();
      }
    }, call);
  }

  async load(table: string, source: LoadSource, options: LoadOptions): Promise<LoadReport> {
    const callsUser = typeof source === 'object' && source !== null && Symbol.asyncIterator in source;
    const signal = options?.signal instanceof AbortSignal ? options.signal : undefined;
    return this.access.writeInOrder((draft) => runLoad(draft, table, source, options, this.settings.budget), {
      signal,
      callsUser,
    });
  }

  async export(source: string, path: string, options: ExportOptions): Promise<ExportReport> {
    const snapshot = await this.access.snapshot();
    try {
      const { exportRequest } = await import('./export/requests.js');
      const request = exportRequest(source, path, options, snapshot.catalog, await loadParser());
      const { parameters = [], signal, onProgress } = options;
      return await this.#export(snapshot, request, callOf(parameters, { signal, onProgress }));
    } finally {
      snapshot.release();
    }
  }

  async compact(options: CompactOptions): Promise<void> {
    checkOptions(options, COMPACT_RULES);
    const pacer = new Pacer(options.signal);
    await this.access.writeInOrder(async (draft) => {
      const orders = Object.entries(options.clusterBy ?? {}).map(([table, names]) => {
        const { name, columns } = findStored(draft.catalog.tables, table, 'table', 'clusterBy');
        return {
          name,
          indexes: names.map((each) => columns.indexOf(findStored(columns, each, 'column', 'clusterBy'))),
        };
      });
      for (const { name, indexes } of orders) {
        const { clusterTable } = await import('../execute/statements/cluster.js');
        const settings = this.#execution(draft.snapshot(), new ColumnMaker(), { parameters: [], pacer });
        await clusterTable(draft, name, indexes, settings);
      }
      await draft.compact(pacer);
    }, options);
  }

  #execution(
    snapshot: Snapshot,
    columns: ColumnMaker,
    { pacer, onProgress, drains, optimise = true, reorder = true }: Call,
  ): ExecutionSettings {
    return {
      snapshot,
      columns,
      pacer,
      budget: this.settings.budget,
      threads: this.settings.threads,
      optimise,
      reorders: reorder,
      drains,
      onProgress,
    };
  }

  async #read(snapshot: Snapshot, { node, source }: ParsedStatement, call: Call): Promise<Reading> {
    const state = new StatementState(snapshot.catalog, call.parameters, await loadParser());
    const reading = bindReading(
      new Binder(source, state),
      node,
      this.#execution(snapshot, state.columns, call),
    );
    checkAllUsed(state);
    return reading;
  }

  async *#parts<Row>(
    snapshot: Snapshot,
    statement: ParsedStatement,
    call: Call,
  ): AsyncGenerator<Result<Row>, void> {
    const { outputs, batches } = await this.#read(snapshot, statement, call);
    let empty = true;
    for await (const batch of batches) {
      empty = false;
      yield new ColumnarResult(outputs, [batch], this.settings.valueOptions);
    }
    if (empty) yield new ColumnarResult(outputs, [], this.settings.valueOptions);
  }

  async #readInScript(snapshot: Snapshot, statement: ParsedStatement, call: Call): Promise<void> {
    if ('CopyStmt' in statement.node)
      return void (await this.#copyTo(snapshot, statement.node.CopyStmt, statement, call));
    const parts = this.#parts(snapshot, statement, call);
    if (call.onAnswer) await call.onAnswer(parts);
    else while (!(await parts.next()).done);
  }

  async #export(
    snapshot: Snapshot,
    { query, table, target }: ExportRequest,
    call: Call,
  ): Promise<ExportReport> {
    const { runExport } = await import('./export/run-export.js');
    const reading = await this.#read(snapshot, query, call);
    return runExport({
      reading,
      snapshot,
      table,
      target,
      pacer: call.pacer,
      storePath: this.settings.storePath,
    });
  }

  /** Returns how many rows were written. */
  async #copyTo(
    snapshot: Snapshot,
    copy: CopyStmt,
    { source }: ParsedStatement,
    call: Call,
  ): Promise<number> {
    const { copyToRequest } = await import('./export/requests.js');
    const binder = new Binder(source, new StatementState(snapshot.catalog, [], await loadParser()));
    const request = await copyToRequest(binder, copy, this.settings.allowedDirectories);
    return (await this.#export(snapshot, request, call)).rows;
  }

  /** Returns how many rows were loaded. */
  async #copyFrom(draft: Draft, copy: CopyStmt, { source }: ParsedStatement, call: Call): Promise<number> {
    const { copyFromRequest } = await import('./export/requests.js');
    const state = new StatementState(draft.catalog, call.parameters, await loadParser());
    checkAllUsed(state);
    const { table, path, options } = await copyFromRequest(
      new Binder(source, state),
      copy,
      this.settings.allowedDirectories,
    );
    return (await runLoad(draft, table, path, { ...options, signal: call.signal }, this.settings.budget))
      .rows;
  }

  /** Returns how many rows were changed. */
  async #change(draft: Draft, statement: ParsedStatement, call: Call): Promise<number> {
    if ('CopyStmt' in statement.node) return this.#copyFrom(draft, statement.node.CopyStmt, statement, call);
    const [{ bindChange, partsOf }, { runSteps }] = await Promise.all([
      import('../sql/bind/statements/index.js'),
      import('../execute/statements/run-steps.js'),
    ]);
    const parse = await loadParser();
    let changedRows = 0;
    for (const part of partsOf(statement)) {
      const snapshot = draft.snapshot();
      const state = new StatementState(snapshot.catalog, call.parameters, parse);
      const steps = bindChange(new Binder(part.source, state), part);
      checkAllUsed(state);
      changedRows += await runSteps(draft, steps, this.#execution(snapshot, state.columns, call), parse);
    }
    return changedRows;
  }
}
