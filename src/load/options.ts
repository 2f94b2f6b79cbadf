/**
 * An Arrow table or record batch, from any copy of `apache-arrow`.
 *
 * @example
 * ```ts
 * await db.load('points', tableFromArrays({ x: Int32Array.of(1, 2) }));
 * ```
 */
export interface ArrowData {
  readonly schema: { readonly fields: readonly { readonly name: string }[] };
  readonly numRows: number;
}

/**
 * What a bulk is made of: a path (`-` is standard input), several paths, a file's bytes (whole, or as a stream
 * of chunks), an Arrow table or its batches, or one object for each row.
 *
 * @example
 * ```ts
 * await db.load('flights', ['january.csv', 'february.csv.gz']);
 * await db.load('flights', response.body, { format: 'csv' });
 * await db.load('airports', [{ code: 'SFO', opened: new Date('1927-05-07') }]);
 * ```
 */
export type LoadSource =
  | string
  | readonly string[]
  | Uint8Array
  | ArrayBuffer
  | ArrowData
  | Iterable<object>
  | AsyncIterable<object>;

/**
 * How to load a bulk. Whatever is left out is worked out from the input, and listed in the report's `guesses`.
 *
 * @example
 * ```ts
 * await db.load('flights', 'january.csv', {
 *   dictionaries: { airport: ['origin', 'destination'] },
 *   types: { zip: 'text', fare: 'decimal(8,2)' },
 * });
 * ```
 */
export interface LoadOptions {
  /** Types by column name, such as `'text'` or `'decimal(10,2)'`. A type that is declared here never changes. */
  types?: Readonly<Record<string, string>>;
  /** Shared dictionaries by name, each with the columns that use it. These columns are text. */
  dictionaries?: Readonly<Record<string, readonly string[]>>;
  /** Loads these columns of the input and no others. */
  columns?: readonly string[];
  /** Adds columns that the table lacks, with NULL in its earlier rows. By default they are refused. */
  addColumns?: boolean;
  /**
   * Columns that make a key. The table's rows whose key occurs in the bulk are deleted, and all rows of the bulk
   * are added. Here NULL matches NULL.
   */
  replaceBy?: readonly string[];
  /** Names the bulk. If the table already holds a bulk of this name, the load does nothing. */
  bulkId?: string;
  /** The path of a CSV file that receives bad rows with their reasons. By default a bad row fails the bulk. */
  rejects?: string;
  /** Cancels the load, which then leaves no trace. */
  signal?: AbortSignal;
  /** Called as the input is read. */
  onProgress?: (progress: LoadProgress) => void;
  /** The format of files and bytes. By default their first bytes and a file's extension tell. */
  format?: 'csv' | 'tsv' | 'json' | 'jsonl' | 'arrow' | 'parquet';
  /** CSV: the character between fields. */
  delimiter?: string;
  /** CSV: whether the first row names the columns; or the names, for a file that has no such row. */
  header?: boolean | readonly string[];
  /** CSV: how many lines lie above the header, or above the first row if there is none. */
  skipLines?: number;
  /** CSV and JSON: the text encoding, such as `'windows-1252'`. UTF-8 and UTF-16 are recognised. */
  encoding?: string;
  /** CSV: `false` makes a quote a character like any other, as many tab-separated files need. */
  quoting?: boolean;
  /** CSV: whether to drop the spaces around fields. */
  trim?: boolean;
  /** CSV: whether to drop rows of empty fields. By default they are rows of NULLs. */
  skipEmptyRows?: boolean;
  /** CSV and JSON: words that mean NULL in every column. In CSV `NA` and its like do by default, except in text. */
  nullValues?: readonly string[];
  /** The mark before a number's fraction. The other one may separate thousands. */
  decimalSeparator?: '.' | ',';
  /** The order of day, month and year in dates such as `01/02/2024`. */
  dateOrder?: 'dmy' | 'mdy' | 'ymd';
}

/**
 * How far a load has come. When a late value changes a column's type, the input is read a second time, and the
 * counts wait until that reading has caught up.
 *
 * @example
 * ```ts
 * await db.load('flights', 'january.csv', { onProgress: ({ rows }) => console.log(rows) });
 * ```
 */
export interface LoadProgress {
  /** The rows read so far. */
  readonly rows: number;
  /** The bytes read so far; 0 for objects and Arrow tables. */
  readonly bytes: number;
  /** The size of the input, where it is known. */
  readonly totalBytes: number | undefined;
}

/**
 * Something that a load worked out from its input.
 *
 * @example
 * ```ts
 * for (const guess of report.guesses) if (guess.unusual) console.warn(guess.message);
 * ```
 */
export interface LoadGuess {
  /** The option that overrides the guess. */
  readonly option: string;
  /** What was taken for that option. */
  readonly value: string | number | boolean;
  /** The column, if the guess is about one. */
  readonly column?: string;
  /** The guess in words. */
  readonly message: string;
  /** Whether a person should see it. */
  readonly unusual: boolean;
}

/**
 * What a load did.
 *
 * @example
 * ```ts
 * const { rows, newStrings } = await db.load('flights', 'january.csv');
 * ```
 */
export interface LoadReport {
  /** The rows that were added. */
  readonly rows: number;
  /** The earlier rows that `replaceBy` deleted. */
  readonly replaced: number;
  /** The strings that were new to their dictionaries. */
  readonly newStrings: number;
  /** The codes that moved to make room for them. */
  readonly relabelled: number;
  /** The rows that went to the `rejects` file. */
  readonly rejected: number;
  /** True if nothing was done, because the table already holds this `bulkId`. */
  readonly skipped: boolean;
  /** The table's columns after the load. */
  readonly columns: readonly { readonly name: string; readonly type: string }[];
  /** What was worked out from the input. */
  readonly guesses: readonly LoadGuess[];
}
