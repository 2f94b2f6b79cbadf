// A segment is a run of a table's rows. Each of its columns is immutable and lives in shared memory.
import type { Code } from '../base/ids.js';

/** Local ids and row ids fit in 16 bits. */
export const MAX_SEGMENT_ROWS = 65_536;

/** Row `r` is bit `r & 7` of byte `r >> 3`. Bits past the last row are 0. */
export type Bitmap = Uint8Array;

/** Numbers in a frame of reference: row `r` holds `base + data[r]`. With `Float64Array` data, `base` is 0. */
export interface Plane {
  readonly base: number;
  readonly data: Uint8Array | Uint16Array | Uint32Array | Float64Array;
}

/** A column of any type but TEXT, with one plane for each array of its vector. */
export interface NumberSegment {
  readonly kind: 'number';
  /** A NULL row holds an arbitrary value. */
  readonly values: Plane;
  readonly tail: readonly [Plane, Plane] | null;
  readonly nulls: Bitmap | null;
}

/** A TEXT column: row `r` holds the string whose code is `codes[ids[r]]`. */
export interface TextSegment {
  readonly kind: 'text';
  /** Local ids. A NULL row holds 0. */
  readonly ids: Uint8Array | Uint16Array;
  /** The codes that the rows use, ascending, each once. Relabelling replaces this table and nothing else. */
  readonly codes: Uint32Array;
  readonly nulls: Bitmap | null;
}

export type SegmentColumn = NumberSegment | TextSegment;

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
