import { FLAG, oneOf, type Rules } from '../../base/option-rules.js';
import { isNameList, QUERY_RULES, type QueryProgress } from '../options.js';

export const EXPORT_FORMATS = ['csv', 'tsv', 'json', 'jsonl', 'arrow', 'parquet'] as const;

/**
 * How a table or an answer is written.
 *
 * @example
 * ```ts
 * await db.export('select * from flights where origin = $1', 'sfo.csv', { parameters: ['SFO'], spreadsheet: true });
 * await db.export('flights', 'lake/flights', { partitionBy: ['year'], codes: true });
 * ```
 */
export interface ExportOptions {
  /** By default the path's extension tells. */
  format?: (typeof EXPORT_FORMATS)[number];
  /** The values of `$1`, `$2` and so on. */
  parameters?: readonly unknown[];
  /** CSV: whether a first row names the columns. By default it does. */
  header?: boolean;
  /** CSV: the character between fields. */
  delimiter?: string;
  /** CSV: for a spreadsheet program. Text that starts like a formula gets an apostrophe in front. */
  spreadsheet?: boolean;
  /** Makes the path a directory of Parquet files, with a Hive partition for each value of these columns. */
  partitionBy?: readonly string[];
  /** Makes the path a directory of Parquet files, with a table's text as ordered integers beside its dictionaries. */
  codes?: boolean;
  /** Cancels the export, which then leaves no file. */
  signal?: AbortSignal;
  /** Called as tables are read. */
  onProgress?: (progress: QueryProgress) => void;
}

/**
 * What an export wrote.
 *
 * @example
 * ```ts
 * const { rows, bytes } = await db.export('flights', 'flights.parquet');
 * ```
 */
export interface ExportReport {
  readonly rows: number;
  /** Of all files together. */
  readonly bytes: number;
  readonly files: number;
}

export const EXPORT_RULES: Rules<ExportOptions> = {
  format: oneOf(...EXPORT_FORMATS),
  parameters: [Array.isArray, 'an array'],
  header: FLAG,
  // Any other would turn up in numbers, dates or timestamps, which are never quoted.
  delimiter: [
    (value) => typeof value === 'string' && /^[^"\r\n\dA-Za-z+\-.:\x80-\uFFFF]$/.test(value),
    'one ASCII character, other than a letter, a digit, a quote, a line break or one of + - . :',
  ],
  spreadsheet: FLAG,
  partitionBy: [isNameList, 'a list of column names'],
  codes: FLAG,
  signal: QUERY_RULES.signal,
  onProgress: QUERY_RULES.onProgress,
};
