// From vectors of 1 to MAX_SEGMENT_ROWS rows to a segment's columns. Nothing of a vector is kept.
import type { DataType } from '../base/data-type.js';
import { sharedArray } from '../base/shared-memory.js';
import { withSegmentKernels } from '../kernels/segment.js';
import type { Bitmap, ColumnSummary, NumberSegment, Plane, SegmentColumn, TextSegment } from './segment.js';
import type { Values, Vector } from './vector.js';

export interface EncodedColumn<C extends SegmentColumn = SegmentColumn> {
  readonly column: C;
  readonly summary: ColumnSummary;
}

interface Range {
  readonly min: number;
  readonly max: number;
  /** Whether a frame of reference can hold every value: safe integers, and no -0. */
  readonly integral: boolean;
}

export function newBitmap(rowCount: number): Bitmap {
  return sharedArray(Uint8Array, (rowCount + 7) >> 3);
}

/** The narrowest array that holds integers of `width` bits, zeroed. */
export function narrowArray(width: number, length: number): Uint8Array | Uint16Array | Uint32Array {
  if (width <= 8) return sharedArray(Uint8Array, length);
  return width <= 16 ? sharedArray(Uint16Array, length) : sharedArray(Uint32Array, length);
}

/** The bits that an unsigned 32-bit integer needs. */
export function bitWidth(value: number): number {
  return 32 - Math.clz32(value);
}

/** Room for the local ids of a code table, zeroed. */
export function newLocalIds(codeCount: number, rowCount: number): Uint8Array | Uint16Array {
  return codeCount <= 256 ? sharedArray(Uint8Array, rowCount) : sharedArray(Uint16Array, rowCount);
}

function encodeNulls(nulls: Uint8Array | null): { bitmap: Bitmap | null; nullCount: number } {
  if (!nulls?.includes(1)) return { bitmap: null, nullCount: 0 };
  const bitmap = newBitmap(nulls.length);
  let nullCount = 0;
  for (let row = 0; row < nulls.length; row++) {
    bitmap[row >> 3] |= nulls[row] << (row & 7);
    nullCount += nulls[row];
  }
  return { bitmap, nullCount };
}

function rangeOf(values: Values, nulls: Uint8Array | null): Range {
  let min = Infinity;
  let max = -Infinity;
  let integral = true;
  for (let row = 0; row < values.length; row++) {
    if (nulls !== null && nulls[row] !== 0) continue;
    const value = values[row];
    if (value < min) min = value;
    if (value > max) max = value;
    if (Math.floor(value) !== value) {
      if (Number.isNaN(value)) return { min: NaN, max: NaN, integral: false };
      integral = false;
    } else if (value === 0 && 1 / value < 0) integral = false;
  }
  if (min > max) return { min: 0, max: 0, integral };
  return { min, max, integral: integral && Number.isSafeInteger(min) && Number.isSafeInteger(max) };
}

function encodePlane(values: Values, nulls: Uint8Array | null, { min, max, integral }: Range): Plane {
  if (!integral || max - min >= 2 ** 32) {
    const data = sharedArray(Float64Array, values.length);
    data.set(values);
    return { base: 0, data };
  }
  const data = narrowArray(bitWidth(max - min), values.length);
  if (min === 0) data.set(values);
  else for (let row = 0; row < values.length; row++) data[row] = values[row] - min;
  if (nulls) for (let row = 0; row < values.length; row++) if (nulls[row]) data[row] = 0;
  return { base: min, data };
}

function encodeTail({ tail, nulls }: Vector, { min, max }: Range): NumberSegment['tail'] {
  // A vector without a tail promises safe integers, so the tail stays even where it holds only zeros.
  if (!tail || (Number.isSafeInteger(min) && Number.isSafeInteger(max))) return null;
  const [first, second] = tail.map((terms) => encodePlane(terms, nulls, rangeOf(terms, nulls)));
  return [first, second];
}

/** For any type but TEXT. */
export function encodeNumbers(vector: Vector): EncodedColumn<NumberSegment> {
  const { bitmap, nullCount } = encodeNulls(vector.nulls);
  const nulls = bitmap && vector.nulls;
  const range = rangeOf(vector.values, nulls);
  const values = encodePlane(vector.values, nulls, range);
  return {
    column: { kind: 'number', values, tail: encodeTail(vector, range), nulls: bitmap },
    summary: { nullCount, min: range.min, max: range.max },
  };
}

/** A NULL row borrows the code of another row, which adds none to the table. Some row must not be NULL. */
function gatherCodes({ values, nulls }: Vector, codeById: Uint32Array | null, codes: Uint32Array): void {
  if (codeById) for (let row = 0; row < codes.length; row++) codes[row] = codeById[values[row]];
  else codes.set(values);
  if (!nulls) return;
  const borrowed = codes[nulls.indexOf(0)];
  for (let row = 0; row < codes.length; row++) if (nulls[row]) codes[row] = borrowed;
}

/** Row `r` has the code `codeById[values[r]]`, or, without that list, the 32 bits of `values[r]` itself. */
export function encodeText(vector: Vector, codeById: Uint32Array | null): EncodedColumn<TextSegment> {
  const rowCount = vector.values.length;
  const { bitmap, nullCount } = encodeNulls(vector.nulls);
  if (nullCount === rowCount) return { column: nullText(rowCount), summary: { nullCount, min: 0, max: 0 } };
  return withSegmentKernels((workspace) => {
    const { kernels } = workspace;
    const codesAt = workspace.allocate(4 * rowCount);
    const idsAt = workspace.allocate(2 * rowCount);
    const scratchAt = workspace.allocate(kernels.localIdScratchBytes(rowCount));
    gatherCodes(vector, codeById, workspace.view(Uint32Array, codesAt, rowCount));
    const codes = sharedArray(Uint32Array, kernels.assignLocalIds(codesAt, rowCount, idsAt, scratchAt));
    codes.set(workspace.view(Uint32Array, codesAt, codes.length));
    const ids = newLocalIds(codes.length, rowCount);
    ids.set(workspace.view(Uint16Array, idsAt, rowCount));
    const { nulls } = vector;
    if (nulls) for (let row = 0; row < rowCount; row++) if (nulls[row]) ids[row] = 0;
    return {
      column: { kind: 'text', ids, codes, nulls: bitmap },
      summary: { nullCount, min: codes[0], max: codes[codes.length - 1] },
    };
  });
}

function fullBitmap(rowCount: number): Bitmap {
  const bitmap = newBitmap(rowCount).fill(0xff);
  bitmap[bitmap.length - 1] >>= -rowCount & 7;
  return bitmap;
}

function nullText(rowCount: number): TextSegment {
  const codes = sharedArray(Uint32Array, 0);
  return { kind: 'text', ids: newLocalIds(0, rowCount), codes, nulls: fullBitmap(rowCount) };
}

/** A column in which every row is NULL. */
export function nullColumn(type: DataType, rowCount: number): SegmentColumn {
  if (type.kind === 'text') return nullText(rowCount);
  const values = { base: 0, data: narrowArray(0, rowCount) };
  return { kind: 'number', values, tail: null, nulls: fullBitmap(rowCount) };
}

/** The memory that a column's arrays take. */
export function columnBytes(column: SegmentColumn): number {
  const arrays =
    column.kind === 'text'
      ? [column.ids, column.codes]
      : [column.values, ...(column.tail ?? [])].map((plane) => plane.data);
  return arrays.reduce((sum, array) => sum + array.byteLength, column.nulls?.byteLength ?? 0);
}
