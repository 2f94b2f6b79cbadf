import { LexicolError } from '../base/errors.js';
import { checkOptions } from '../base/option-rules.js';
import { Pacer } from '../base/pacer.js';
import { MemoryBudget } from '../execute/memory.js';
import type { StoreInfo } from '../storage/info.js';
import { DEFAULT_MEMORY_LIMIT, Store } from '../storage/store.js';
import type { VerifyReport } from '../storage/verify.js';
import { StoreAccess } from './access.js';
import { Connection } from './connection.js';
import {
  CANCEL_RULES,
  type CancelOptions,
  type CompactOptions,
  OPEN_RULES,
  type OpenOptions,
  type QueryOptions,
} from './options.js';
import { platform, type ThreadPool } from './platform.js';
import type { Result } from './result.js';
import { RunningCalls } from './running-calls.js';
import { parseOne, Session } from './session.js';
import { Transaction } from './transaction.js';

/** Of `memoryLimit`. It comes out of the half that the store's cache may take. */
const QUERY_SHARE = 0.4;

function pacerFor(options: CancelOptions): Pacer {
  checkOptions(options, CANCEL_RULES);
  return new Pacer(options.signal);
}

/**
 * A statement that has been parsed once. It is planned for each run, so it stays right after any change.
 *
 * @example
 * ```ts
 * const byOrigin = await db.prepare('select * from flights where origin = $1');
 * const { rows } = await byOrigin.query(['SFO']);
 * ```
 */
export interface PreparedStatement<Row = Record<string, unknown>> {
  query(parameters?: readonly unknown[], options?: QueryOptions): Promise<Result<Row>>;
  stream(parameters?: readonly unknown[], options?: QueryOptions): AsyncIterableIterator<Result<Row>>;
}

/**
 * Tables in memory or in a directory. Calls may overlap: each query reads the state at its start, and changes
 * take turns.
 *
 * @example
 * ```ts
 * const db = await Database.open();
 * await db.load('cities', [{ name: 'Oslo' }, { name: 'Osaka' }, { name: 'Paris' }]);
 * const { rows } = await db.query("select name from cities where name like 'Os%' order by name");
 * await db.close();
 * ```
 */
export class Database extends Connection {
  /** @internal */
  protected readonly session: Session;
  readonly #store: Store;
  readonly #threads: ThreadPool;
  readonly #access: StoreAccess;
  readonly #running = new RunningCalls();
  #closing: Promise<void> | undefined;

  private constructor(
    store: Store,
    threads: ThreadPool,
    path: string | undefined,
    { memoryLimit = DEFAULT_MEMORY_LIMIT, allowedDirectories = [], int64, decimal }: OpenOptions,
  ) {
    super();
    this.#store = store;
    this.#threads = threads;
    this.#access = new StoreAccess(store);
    this.session = new Session(this.#access, {
      budget: new MemoryBudget(memoryLimit * QUERY_SHARE, (usedBytes) => store.lendMemory(usedBytes)),
      threads,
      valueOptions: { int64, decimal },
      storePath: path && platform().outputs.absolute(path),
      allowedDirectories: allowedDirectories.map((directory) => platform().outputs.absolute(directory)),
    });
  }

  /**
   * Opens the store in a directory, which is made if it is absent. Without a path, the database lives in memory.
   *
   * @example
   * ```ts
   * const db = await Database.open('warehouse');
   * ```
   */
  static async open(path?: string, options: OpenOptions = {}): Promise<Database> {
    if (path !== undefined && (typeof path !== 'string' || path === '')) {
      throw new LexicolError(
        'INVALID_ARGUMENT',
        "The first argument must be a directory's path, or undefined for a database in memory.",
      );
    }
    checkOptions(options, OPEN_RULES);
    const { readOnly = false, memoryLimit } = options;
    const files = path === undefined ? undefined : await platform().openDirectory(path, { readOnly });
    const threads = platform().newThreadPool(options.threads);
    const dictionaryOptions = { index: options.dictionaryIndex };
    const store = await Store.open(files, { readOnly, memoryLimit, threads, dictionaryOptions });
    return new Database(store, threads, path, options);
  }

  /**
   * Parses a statement for running many times.
   *
   * @example
   * ```ts
   * const count = await db.prepare('select count(*) from flights where origin = $1');
   * await count.query(['SFO']);
   * ```
   */
  async prepare<Row = Record<string, unknown>>(sql: string): Promise<PreparedStatement<Row>> {
    const statement = await this.admit(() => parseOne(sql));
    return {
      query: (parameters = [], options = {}) => this.resultOf<Row>(() => statement, parameters, options),
      stream: (parameters = [], options = {}) => this.streamOf<Row>(() => statement, parameters, options),
    };
  }

  /**
   * Commits all that `work` does through `tx` as one when it resolves, and nothing if it throws. Other changes
   * wait until then, and other queries see the state from before.
   *
   * @example
   * ```ts
   * await db.transaction(async (tx) => {
   *   await tx.query('delete from flights where month = $1', [1]);
   *   await tx.load('flights', 'january.csv');
   * });
   * ```
   */
  transaction<T>(work: (tx: Transaction) => Promise<T> | T): Promise<T> {
    return this.admit(async () => {
      if (typeof work !== 'function') {
        throw new LexicolError(
          'INVALID_ARGUMENT',
          'transaction() takes a function, such as async (tx) => { … }.',
        );
      }
      return this.#access.writeInOrder((draft) => Transaction.run(draft, this.session.settings, work), {
        callsUser: true,
      });
    });
  }

  /**
   * Describes the tables and dictionaries, without reading their data.
   *
   * @example
   * ```ts
   * const { tables, dictionaries } = await db.info();
   * ```
   */
  info(): Promise<StoreInfo> {
    return this.admit(() => this.#store.info());
  }

  /**
   * Rewrites the store without deleted rows and unused strings, and with evenly spread codes. Queries go on.
   *
   * @example
   * ```ts
   * await db.compact({ clusterBy: { flights: ['origin'] } });
   * ```
   */
  compact(options: CompactOptions = {}): Promise<void> {
    return this.admit(() => this.session.compact(options));
  }

  /**
   * Reads the whole store and checks its checksums and invariants. Damage is reported, not thrown.
   *
   * @example
   * ```ts
   * const { problems } = await db.verify();
   * ```
   */
  verify(options: CancelOptions = {}): Promise<VerifyReport> {
    return this.admit(async () => this.#store.verify(pacerFor(options)));
  }

  /**
   * Copies the latest commit to a new or empty directory, as a store of its own. Queries and changes go on.
   *
   * @example
   * ```ts
   * await db.backup('backups/monday');
   * ```
   */
  backup(path: string, options: CancelOptions = {}): Promise<void> {
    return this.admit(async () => {
      if (typeof path !== 'string' || path === '') {
        throw new LexicolError('INVALID_ARGUMENT', "backup() takes a directory's path.");
      }
      const pacer = pacerFor(options);
      await this.#store.backup(await platform().openDirectory(path, { readOnly: false }), pacer);
    });
  }

  /**
   * Waits for the calls that are running, and lets go of the directory. Results can still be read, but streams end.
   *
   * @example
   * ```ts
   * await db.close();
   * ```
   */
  async close(): Promise<void> {
    this.#access.refuseFromInside('be closed');
    await (this.#closing ??= this.#running
      .settled()
      .then(() => this.#store.close())
      .finally(() => this.#threads.close()));
  }

  /** `close()`, for `await using`. */
  [Symbol.asyncDispose](): Promise<void> {
    return this.close();
  }

  /** @internal */
  protected async admit<T>(work: () => Promise<T>): Promise<T> {
    if (this.#closing) throw new LexicolError('CLOSED', 'The database has been closed.');
    return this.#running.track(work());
  }
}
