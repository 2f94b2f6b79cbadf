import { LexicolError } from '../base/errors.js';
import { MemoryBudget } from '../execute/memory.js';
import type { LoadOptions, LoadReport, LoadSource } from '../load/options.js';
import { loadParser } from '../sql/parse.js';
import type { StoreInfo } from '../storage/info.js';
import { DEFAULT_MEMORY_LIMIT, Store } from '../storage/store.js';
import { checkOptions, OPEN_RULES, type OpenOptions, type QueryOptions } from './options.js';
import { platform } from './platform.js';
import type { Result } from './result.js';
import { parseOne, Session } from './session.js';

/** Of `memoryLimit`. The store's cache takes half, and the rest is for what the garbage collector has yet to free. */
const QUERY_SHARE = 0.4;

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
export class Database {
  readonly #store: Store;
  readonly #session: Session;
  readonly #running = new Set<Promise<unknown>>();
  #closing: Promise<void> | undefined;

  private constructor(store: Store, { memoryLimit = DEFAULT_MEMORY_LIMIT, int64, decimal }: OpenOptions) {
    this.#store = store;
    this.#session = new Session(store, new MemoryBudget(memoryLimit * QUERY_SHARE), { int64, decimal });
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
    return new Database(await Store.open(files, { readOnly, memoryLimit }), options);
  }

  /**
   * Loads one bulk, whole or not at all. The first bulk makes the table, and later ones append to it.
   *
   * @example
   * ```ts
   * await db.load('flights', 'january.csv', { dictionaries: { airport: ['origin', 'destination'] } });
   * ```
   */
  load(table: string, source: LoadSource, options: LoadOptions = {}): Promise<LoadReport> {
    return this.#track(() =>
      this.#store.write(async (draft) => {
        const { loadBulk } = await import('../load/load-bulk.js');
        return loadBulk(draft, table, source, options, platform().inputs);
      }),
    );
  }

  /**
   * Runs one statement. `$1` in it stands for the first parameter.
   *
   * @example
   * ```ts
   * const { rows } = await db.query('select * from flights where origin like $1', ['S%']);
   * ```
   */
  query<Row = Record<string, unknown>>(
    sql: string,
    parameters: readonly unknown[] = [],
    options: QueryOptions = {},
  ): Promise<Result<Row>> {
    return this.#track(async () => this.#session.run<Row>(await parseOne(sql), parameters, options));
  }

  /**
   * Runs a template as one statement. Its values become parameters, never SQL.
   *
   * @example
   * ```ts
   * const { rows } = await db.sql`select * from flights where origin = ${'SFO'}`;
   * ```
   */
  async sql<Row = Record<string, unknown>>(
    parts: TemplateStringsArray,
    ...values: unknown[]
  ): Promise<Result<Row>> {
    if (!Array.isArray(parts) || parts.length !== values.length + 1 || parts.includes(undefined)) {
      throw new LexicolError(
        'INVALID_ARGUMENT',
        'sql is a template tag: write db.sql`…`, with each backslash doubled, or use query().',
      );
    }
    // The space keeps a digit that follows a value from becoming part of its number.
    return this.query<Row>(
      (parts as readonly string[]).reduce((text, part, index) => `${text}$${index} ${part}`),
      values,
    );
  }

  /**
   * Runs one query and gives its answer in parts, computing each when it is asked for. An answer without rows is
   * one empty part.
   *
   * @example
   * ```ts
   * for await (const part of db.stream('select * from flights')) console.log(part.rowCount);
   * ```
   */
  async *stream<Row = Record<string, unknown>>(
    sql: string,
    parameters: readonly unknown[] = [],
    options: QueryOptions = {},
  ): AsyncIterableIterator<Result<Row>> {
    yield* this.#whileOpen(this.#session.stream<Row>(await parseOne(sql), parameters, options));
  }

  /**
   * Runs a script of statements, separated by semicolons.
   *
   * @example
   * ```ts
   * await db.exec('select 1; select 2');
   * ```
   */
  exec(script: string, options: QueryOptions = {}): Promise<void> {
    return this.#track(async () => {
      for (const statement of (await loadParser())(script)) await this.#session.run(statement, [], options);
    });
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
    const statement = await this.#track(() => parseOne(sql));
    return {
      query: (parameters = [], options = {}) =>
        this.#track(() => this.#session.run<Row>(statement, parameters, options)),
      stream: (parameters = [], options = {}) =>
        this.#whileOpen(this.#session.stream<Row>(statement, parameters, options)),
    };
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
    return this.#track(() => this.#store.info());
  }

  /**
   * Waits for the calls that are running, and lets go of the directory. Results can still be read, but streams end.
   *
   * @example
   * ```ts
   * await db.close();
   * ```
   */
  close(): Promise<void> {
    return (this.#closing ??= Promise.allSettled(this.#running).then(() => this.#store.close()));
  }

  [Symbol.asyncDispose](): Promise<void> {
    return this.close();
  }

  async #track<T>(work: () => Promise<T>): Promise<T> {
    if (this.#closing) throw new LexicolError('CLOSED', 'The database has been closed.');
    const running = work();
    this.#running.add(running);
    try {
      return await running;
    } finally {
      this.#running.delete(running);
    }
  }

  async *#whileOpen<T>(parts: AsyncGenerator<T, void>): AsyncGenerator<T, void> {
    try {
      for (;;) {
        const next = await this.#track(() => parts.next());
        if (next.done) return;
        yield next.value;
      }
    } finally {
      await parts.return();
    }
  }
}
