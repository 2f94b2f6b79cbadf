// A segment is a run of a table's rows. Each of its columns is immutable and lives in shared memory.
import type { Code } from '../base/ids.js';

/** Local ids and row ids fit in 16 bits. */
export const MAX_SEGMENT_ROWS = 65_536;

/** Row `r` is bit `r & 7` of byte `r >> 3`. Bits past the last row are 0. */
export type Bitmap = Uint8Array;

export type Unsigned = Uint8Array | Uint16Array | Uint32Array;
export type Entries = Unsigned | Float64Array;

/** Row `r` holds `data[r]`. */
interface Flat<E extends Entries> {
  readonly layout: 'flat';
  readonly rowCount: number;
  readonly data: E;
}

/** The rows from `starts[run]` up to the next start hold `data[run]`. The first start is 0. A constant is one run. */
export interface Runs<E extends Entries = Entries> {
  readonly layout: 'runs';
  readonly rowCount: number;
  readonly data: E;
  readonly starts: Uint16Array;
}

/** Integers of 1, 2 or 4 bits, end to end from the lowest bit of the first byte. */
export interface Packed {
  readonly layout: 'packed';
  readonly rowCount: number;
  readonly data: Uint8Array;
  readonly width: number;
}

/** An entry for each row. Its arrays share one buffer, in which each starts at a multiple of 8. */
export type Series<E extends Entries = Entries> = Flat<E> | Runs<E> | Packed;

/** The few doubles that their plane's scale cannot give, such as NaN and -0. `rows` ascend. */
export interface Exceptions {
  readonly rows: Uint16Array;
  readonly values: Float64Array;
}

/**
 * Numbers on a scale: a row holds `(base + step * entry) / divisor`, computed in doubles, unless it is an exception.
 * All three are safe integers, and the last two positive. Entries that are doubles are the numbers themselves.
 */
export interface Plane {
  readonly entries: Series;
  readonly base: number;
  readonly step: number;
  readonly divisor: number;
  readonly exceptions: Exceptions | null;
}

/** A column of any type but TEXT, with one plane for each array of its vector. */
export interface NumberSegment {
  readonly kind: 'number';
  /** A NULL row holds an arbitrary value. */
  readonly values: Plane;
  readonly tail: readonly [Plane, Plane] | null;
  readonly nulls: Bitmap | null;
}

/** A TEXT column: row `r` holds the string whose code lies in `codes` at its local id. */
export interface TextSegment {
  readonly kind: 'text';
  /** Local ids. A NULL row holds any of them, or 0 if there is none. */
  readonly ids: Series<Uint8Array | Uint16Array>;
  /** The codes that the rows use, ascending, each once. Relabelling replaces this table and nothing else. */
  readonly codes: Uint32Array;
  readonly nulls: Bitmap | null;
}

export type SegmentColumn = NumberSegment | TextSegment;

export function rowCountOf(column: SegmentColumn): number {
  return (column.kind === 'text' ? column.ids : column.values.entries).rowCount;
}

/** What a scan knows of a segment's column without reading it. */
export interface ColumnSummary {
  readonly nullCount: number;
  /**
   * The least and greatest value that is not NULL: codes for TEXT, and otherwise as in `Vector.values`, so
   * rounded past 2^53. Both are NaN if a DOUBLE column holds a NaN, and 0 if every row is NULL.
   */
  readonly min: number | Code;
  readonly max: number | Code;
}
