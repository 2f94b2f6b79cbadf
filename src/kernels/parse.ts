import { sharedWorkspace } from './workspace.js';

/** Why a CSV record is no row. */
export const CsvProblem = { wrongWidth: 1, textAfterQuote: 2, unclosedQuote: 3, invalidUtf8: 4 } as const;

/** What became of a written cell. */
export const CellState = {
  value: 0,
  /** Nothing, or only spaces. */
  empty: 1,
  /** A word such as `NA`. */
  missingWord: 2,
  /** A number with too many digits for the kernel. */
  deferred: 3,
  /** Of the right family, but the type cannot hold it. */
  unfit: 4,
  /** Not of the family at all. */
  foreign: 5,
} as const;

/** Bits that say what spellings a column has shown. */
export const Trait = {
  fraction: 1,
  past32Bits: 2,
  past64Bits: 4,
  /** A double would not give the digits back. */
  pastDouble: 8,
  notFinite: 16,
  /** Any value but NaN and the infinities. */
  finite: 32,
  /** Thousands separators. */
  grouped: 64,
  /** The value depends on the decimal mark, or on the order of day and month. */
  conventional: 128,
  time: 256,
  shortYear: 512,
  /** An offset from UTC. */
  zone: 1024,
} as const;

export const DATE_ORDERS = ['dmy', 'mdy', 'ymd'] as const;
/** Added to an order's index when the user has chosen it, which lets more spellings count as dates. */
export const CHOSEN_ORDER = 4;

/** The exports of `assembly/parse`. */
export interface ParseKernels {
  findInvalidUtf8(start: number, end: number): number;
  setDialect(delimiter: number, trims: boolean, hasQuoting: boolean, isLast: boolean): void;
  scanRecord(start: number, end: number, fields: number, capacity: number, record: number): void;
  findRecordsEnd(start: number, end: number): number;
  scanRows(
    start: number,
    end: number,
    width: number,
    spareFields: number,
    skipsEmptyRows: boolean,
    fields: number,
    lines: number,
    maxRows: number,
    faults: number,
    maxFaults: number,
    summary: number,
  ): void;
  gatherColumn(
    field: number,
    width: number,
    rowCount: number,
    bytes: number,
    offsets: number,
    nulls: number,
  ): number;
  scanLikeRows(
    start: number,
    end: number,
    model: number,
    width: number,
    fields: number,
    maxRows: number,
    reached: number,
  ): number;
  unpackByteArrays(start: number, end: number, count: number, bytes: number, offsets: number): number;
  readNumbers(
    job: number,
    stopsAtForeign: boolean,
    isLenient: boolean,
    decimalMark: number,
    scale: number,
    limit: bigint,
    negativeLimit: bigint,
  ): void;
  readMoments(job: number, stopsAtForeign: boolean, isLenient: boolean, order: number, asDays: boolean): void;
  readBooleans(job: number, stopsAtForeign: boolean, isLenient: boolean): void;
}

export const withParseKernels = sharedWorkspace<ParseKernels>('parse');
