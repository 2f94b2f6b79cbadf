import { FLAG, FUNCTION, isRecord, oneOf, type Rules, SIGNAL } from '../base/option-rules.js';
import type { Result } from './result.js';

/**
 * How a database is opened.
 *
 * @example
 * ```ts
 * const db = await Database.open('warehouse', { readOnly: true, int64: 'bigint' });
 * ```
 */
export interface OpenOptions {
  /** Refuses all changes and takes no lock, so it works beside a process that writes. */
  readOnly?: boolean;
  /** The most threads that one call may use, with the calling one. The default is the number of available cores. */
  threads?: number;
  /** The index of the dictionaries that are made from now on. Each keeps its own. The default is `'prefix-tree'`. */
  dictionaryIndex?: 'array-trie' | 'prefix-tree';
  /** In bytes; the default is 4 GiB. Cached data and running queries share half, of which queries may take 80%. */
  memoryLimit?: number;
  /** BIGINT results as numbers, the default, which refuses a value past 2^53; or as bigints. */
  int64?: 'number' | 'bigint';
  /** DECIMAL results as the nearest numbers, the default, which refuses a whole one past 2^53; or as strings with every digit. */
  decimal?: 'number' | 'string';
  /** The directories whose files COPY may read and write, at any depth. By default SQL touches no file. */
  allowedDirectories?: readonly string[];
}

/** How far a query's scans have come. */
export interface QueryProgress {
  /** Table rows that have been read or skipped. */
  rows: number;
  /** The rows of the tables that the query reads. A query with a limit may end before it has seen them all. */
  totalRows: number;
}

/**
 * How one statement runs.
 *
 * @example
 * ```ts
 * await db.query('select count(*) from flights', [], { signal: AbortSignal.timeout(5000) });
 * ```
 */
export interface QueryOptions {
  /** Cancels the statement, which then fails with the code `CANCELLED`. */
  signal?: AbortSignal;
  /** Called as tables are read. */
  onProgress?: (progress: QueryProgress) => void;
  /**
   * False leaves out the optimiser's rules, so that tests can compare answers with and without them.
   * @internal
   */
  optimise?: boolean;
  /**
   * False keeps conditions in their written order, so that a benchmark can compare that with the observed one.
   * @internal
   */
  reorder?: boolean;
  /**
   * Receives the answer of each query in a script, in parts. What it leaves unread is not computed.
   * @internal
   */
  onAnswer?: (parts: AsyncIterable<Result<unknown>>) => Promise<void>;
}

/**
 * For work on a whole store.
 *
 * @example
 * ```ts
 * await db.verify({ signal: AbortSignal.timeout(60_000) });
 * ```
 */
export interface CancelOptions {
  /** Cancels the work, which then fails with the code `CANCELLED` and has changed nothing. */
  signal?: AbortSignal;
}

/**
 * How a store is compacted.
 *
 * @example
 * ```ts
 * await db.compact({ clusterBy: { flights: ['origin', 'day'] } });
 * ```
 */
export interface CompactOptions extends CancelOptions {
  /** Tables to sort, each with the columns to sort by. A range of the first then skips most segments. */
  clusterBy?: Readonly<Record<string, readonly string[]>>;
}

export const OPEN_RULES: Rules<OpenOptions> = {
  readOnly: FLAG,
  threads: [(value) => Number.isInteger(value) && (value as number) > 0, 'a positive integer'],
  dictionaryIndex: oneOf('array-trie', 'prefix-tree'),
  memoryLimit: [(value) => typeof value === 'number' && value > 0, 'a positive number of bytes'],
  int64: oneOf('number', 'bigint'),
  decimal: oneOf('number', 'string'),
  allowedDirectories: [
    (value) => Array.isArray(value) && value.every((path) => typeof path === 'string' && path !== ''),
    'a list of paths',
  ],
};

export const QUERY_RULES: Rules<QueryOptions> = {
  signal: SIGNAL,
  onProgress: FUNCTION,
  optimise: FLAG,
  reorder: FLAG,
  onAnswer: FUNCTION,
};

export const INTERNAL_QUERY_OPTIONS = ['optimise', 'reorder', 'onAnswer'];

export const CANCEL_RULES: Rules<CancelOptions> = { signal: SIGNAL };

export function isNameList(value: unknown): boolean {
  return Array.isArray(value) && value.length > 0 && value.every((name) => typeof name === 'string');
}

export const COMPACT_RULES: Rules<CompactOptions> = {
  signal: SIGNAL,
  clusterBy: [
    (value) => isRecord(value) && Object.values(value).every(isNameList),
    "an object such as { flights: ['origin'] }",
  ],
};
