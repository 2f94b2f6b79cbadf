import { LexicolError } from '../base/errors.js';
import type { LoadOptions, LoadReport, LoadSource } from '../load/options.js';
import type { ExportOptions, ExportReport } from './export/options.js';
import type { QueryOptions } from './options.js';
import type { Result } from './result.js';
import { type Parse, parseOne, type Session } from './session.js';

function templateText(parts: TemplateStringsArray, values: readonly unknown[]): string {
  if (!Array.isArray(parts) || parts.length !== values.length + 1 || parts.includes(undefined)) {
    throw new LexicolError(
      'INVALID_ARGUMENT',
      'sql is a template tag: write db.sql`…`, with each backslash doubled, or use query().',
    );
  }
  // The space keeps a digit that follows a value from becoming part of its number.
  return (parts as readonly string[]).reduce((text, part, index) => `${text}$${index} ${part}`);
}

/** A call may wait for its turn, and by then the caller may have refilled its list. */
function asItIsNow<T>(list: T): T {
  return Array.isArray(list) ? (list.slice() as T) : list;
}

/**
 * What a database and a transaction both offer.
 *
 * @example
 * ```ts
 * const count = (from: Database | Transaction) => from.query('select count(*) from flights');
 * ```
 */
export abstract class Connection {
  /** @internal */
  protected abstract readonly session: Session;

  /**
   * Starts one of the user's calls, or refuses it. A call that `continues` a stream reads a snapshot that it
   * already has, and need not wait for others.
   * @internal
   */
  protected abstract admit<T>(work: () => Promise<T>, continues?: boolean): Promise<T>;

  /**
   * Loads one bulk, whole or not at all. The first bulk makes the table, and later ones append to it.
   *
   * @example
   * ```ts
   * await db.load('flights', 'january.csv', { dictionaries: { airport: ['origin', 'destination'] } });
   * ```
   */
  load(table: string, source: LoadSource, options: LoadOptions = {}): Promise<LoadReport> {
    const items = asItIsNow(source);
    return this.admit(() => this.session.load(table, items, options));
  }

  /**
   * Writes a table, a view or a query's answer to a file, whole or not at all. The path's extension tells the format.
   *
   * @example
   * ```ts
   * await db.export('flights', 'flights.parquet');
   * await db.export('select origin, count(*) from flights group by origin', 'origins.csv');
   * ```
   */
  export(source: string, path: string, options: ExportOptions = {}): Promise<ExportReport> {
    const parameters: unknown = (options as ExportOptions | null)?.parameters;
    const settled = Array.isArray(parameters) ? { ...options, parameters: parameters.slice() } : options;
    return this.admit(() => this.session.export(source, path, settled));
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
    return this.resultOf<Row>(() => parseOne(sql), parameters, options);
  }

  /**
   * Runs a template as one statement. Its values become parameters, never SQL.
   *
   * @example
   * ```ts
   * const { rows } = await db.sql`select * from flights where origin = ${'SFO'}`;
   * ```
   */
  sql<Row = Record<string, unknown>>(
    parts: TemplateStringsArray,
    ...values: unknown[]
  ): Promise<Result<Row>> {
    return this.admit(() => this.session.run<Row>(() => parseOne(templateText(parts, values)), values, {}));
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
  stream<Row = Record<string, unknown>>(
    sql: string,
    parameters: readonly unknown[] = [],
    options: QueryOptions = {},
  ): AsyncIterableIterator<Result<Row>> {
    return this.streamOf<Row>(() => parseOne(sql), parameters, options);
  }

  /**
   * Runs a script of statements, separated by semicolons, whole or not at all.
   *
   * @example
   * ```ts
   * await db.exec("create table cities (name text); insert into cities values ('Oslo')");
   * ```
   */
  exec(script: string, options: QueryOptions = {}): Promise<void> {
    return this.admit(() => this.session.runScript(script, options));
  }

  /** @internal */
  protected resultOf<Row>(
    parse: Parse,
    parameters: readonly unknown[],
    options: QueryOptions,
  ): Promise<Result<Row>> {
    const values = asItIsNow(parameters);
    return this.admit(() => this.session.run<Row>(parse, values, options));
  }

  /** @internal */
  protected streamOf<Row>(
    parse: Parse,
    parameters: readonly unknown[],
    options: QueryOptions,
  ): AsyncGenerator<Result<Row>, void> {
    return this.#admitParts(this.session.stream<Row>(parse, asItIsNow(parameters), options));
  }

  async *#admitParts<Row>(parts: AsyncGenerator<Result<Row>, void>): AsyncGenerator<Result<Row>, void> {
    try {
      for (let continues = false; ; continues = true) {
        const next = await this.admit(() => parts.next(), continues);
        if (next.done) return;
        yield next.value;
      }
    } finally {
      await parts.return();
    }
  }
}
