// What a format is to a load: it turns bytes into batches of columns. The load does the rest for all formats
// alike: names, types, widening, bad rows, gzip, progress and cancelling. To add a format, implement `Format`,
// list it in `formats.ts`, and add its name to `LoadOptions.format`.
import type { DataType } from '../base/data-type.js';
import type { ErrorCode } from '../base/errors.js';
import type { PackedStrings } from '../base/packed-strings.js';
import type { Pacer } from '../base/pacer.js';
import type { Threads } from '../base/threads.js';
import type { Column } from '../column/column.js';
import type { CellRequest, ReadAhead } from './cells/read-ahead.js';

export const MAX_COLUMNS = 16_384;

/** A file, or bytes that stand for one. */
export interface ByteSource {
  /** The file's name for messages. */
  readonly name: string | undefined;
  /** The bytes from the start. A chunk is valid until the next is asked for. A stream gives them only once. */
  chunks(): AsyncIterable<Uint8Array>;
  /** Absent for a stream. */
  readonly random?: {
    readonly byteLength: number;
    readAt(position: number, byteLength: number): Promise<Uint8Array>;
  };
}

/** Values as they were spelled, one cell for each row. The load finds their type. */
export interface WrittenColumn {
  readonly kind: 'written';
  readonly name: string;
  /** The column's position in the input, from 1. */
  readonly field: number;
  /** The cell of a NULL row is empty. */
  readonly cells: PackedStrings;
  readonly nulls: Uint8Array | null;
  /** Whether the format itself rules out a decimal comma. */
  readonly hasDecimalPoints?: boolean;
  readonly ahead?: ReadAhead;
}

/** Values whose type the input states. Text may have duplicate and unused `strings`, which batches may share. */
export interface TypedColumn extends Column {
  readonly kind: 'typed';
  readonly field: number;
}

export type SourceColumn = WrittenColumn | TypedColumn;

/** A bad row. */
export interface Fault {
  readonly code: ErrorCode;
  /** The line or row, from 1. */
  readonly line: number;
  readonly field: number | undefined;
  /** A sentence or two, without the place. */
  readonly reason: string;
  /** The row as text, for the rejects file. */
  readonly record: string;
  /** Whether it fails the bulk even where bad rows are set aside. */
  readonly isFatal?: boolean;
}

/** Where a batch comes from. */
export interface Origin {
  readonly file: string | undefined;
  readonly unit: 'line' | 'row';
  /** Whether later batches may bring columns that this one lacks. */
  readonly isOpenEnded: boolean;
  /** For CSV. */
  readonly delimiter?: string;
}

/**
 * Some thousands of rows, as plain data. Its arrays are valid until the next batch is asked for. Column names
 * are distinct. An input without rows yields one empty batch, if it has columns.
 */
export interface Batch {
  readonly origin: Origin;
  readonly rowCount: number;
  readonly columns: readonly SourceColumn[];
  /** Row `r` is at `firstLine + (lineOffsets?.[r] ?? r)`. */
  readonly firstLine: number;
  readonly lineOffsets: Uint32Array | null;
  /** Rows of this stretch of input that are not among the batch's, in order. */
  readonly faults: readonly Fault[];
  /** For progress, from a format that reads ahead: what `ReadContext.inputBytes` was once these rows were read. */
  readonly inputBytes?: number;
}

/** See `LoadGuess`. */
export interface Guess {
  readonly option: string;
  readonly value: string | number | boolean;
  readonly column?: string;
  readonly message: string;
  readonly unusual: boolean;
}

/** The part of `LoadOptions` that formats read. */
export interface FormatOptions {
  readonly delimiter?: string;
  readonly header?: boolean | readonly string[];
  readonly skipLines?: number;
  readonly encoding?: string;
  readonly quoting?: boolean;
  readonly trim?: boolean;
  readonly skipEmptyRows?: boolean;
  readonly nullValues?: readonly string[];
  readonly decimalSeparator?: string;
  readonly columns?: readonly string[];
}

export interface ReadContext {
  readonly options: FormatOptions;
  /** The names of the table's columns; none for a new table. */
  readonly tableColumns: readonly string[];
  /** False for a column that the user has left out. A format may skip it, and must not refuse its type. */
  wants(column: string): boolean;
  declaredType(column: string): DataType | undefined;
  /** A guess replaces an earlier one with the same message. */
  guess(guess: Guess): void;
  /** How a column's written cells have been read so far, unless it is text or has had none. */
  likelyRequest(column: string): CellRequest | undefined;
  /** How many of the input's bytes have been read, before any decompression. */
  inputBytes(): number;
  /** More than the calling thread only if the input cannot stall, so that a format may read ahead. */
  readonly threads: Threads;
  readonly pacer: Pacer;
  /** The size of a unit of parsing, where the format is not to choose it. */
  readonly pieceBytes?: number;
}

export interface Format {
  readonly name: string;
  /** In lower case, without the dot. */
  readonly extensions: readonly string[];
  /** Whether input that starts so must be of this format. `head` has 8 bytes, if the input does. */
  recognises?(head: Uint8Array): boolean;
  /** May be called again on a source that has `random`, and must then yield the same. */
  read(source: ByteSource, context: ReadContext): AsyncIterable<Batch>;
}
