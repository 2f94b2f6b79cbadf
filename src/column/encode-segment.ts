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

interface EncodedPlane {
  readonly plane: Plane;
  readonly min: number;
  readonly max: number;
}

export function bytesOf(array: ArrayBufferView): Uint8Array {
  return new Uint8Array(array.buffer, array.byteOffset, array.byteLength);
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

/** A NULL row borrows the value of another row, so it changes neither the bounds nor the set of values. */
function fillNulls(values: Float64Array | Uint32Array, nulls: Uint8Array): void {
  const borrowed = values[nulls.indexOf(0)] ?? 0;
  for (let row = 0; row < values.length; row++) if (nulls[row]) values[row] = borrowed;
}

/** Integers within 32 bits of each other get a frame of reference, whatever their type. */
function encodePlane(values: Values, nulls: Uint8Array | null): EncodedPlane {
  return withSegmentKernels((workspace) => {
    const { length } = values;
    const valuesAt = workspace.allocate(8 * length);
    const rangeAt = workspace.allocate(16);
    const doubles = workspace.view(Float64Array, valuesAt, length);
    doubles.set(values);
    if (nulls) fillNulls(doubles, nulls);
    const integral = workspace.kernels.measureRange(valuesAt, length, rangeAt);
    const [min, max] = workspace.view(Float64Array, rangeAt, 2);
    const framed = integral && isSafe(min, max) && max - min < 2 ** 32;
    const data = framed ? narrowArray(bitWidth(max - min), length) : sharedArray(Float64Array, length);
    if (framed) workspace.kernels.narrowOffsets(valuesAt, length, min, data.BYTES_PER_ELEMENT);
    bytesOf(data).set(workspace.view(Uint8Array, valuesAt, data.byteLength));
    return { plane: { base: framed ? min : 0, data }, min, max };
  });
}

function isSafe(min: number, max: number): boolean {
  return Number.isSafeInteger(min) && Number.isSafeInteger(max);
}

/** For any type but TEXT. */
export function encodeNumbers(vector: Vector): EncodedColumn<NumberSegment> {
  const { bitmap, nullCount } = encodeNulls(vector.nulls);
  const nulls = bitmap && vector.nulls;
  const { plane, min, max } = encodePlane(vector.values, nulls);
  // A vector without a tail promises safe integers, so past them the tail stays even if it holds only zeros.
  const terms = isSafe(min, max) ? undefined : vector.tail?.map((term) => encodePlane(term, nulls).plane);
  return {
    column: { kind: 'number', values: plane, tail: terms ? [terms[0], terms[1]] : null, nulls: bitmap },
    summary: { nullCount, min, max },
  };
}

function gatherCodes(ids: Values, codeById: Uint32Array, codes: Uint32Array): void {
  for (let row = 0; row < codes.length; row++) codes[row] = codeById[ids[row]];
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
    const rowCodes = workspace.view(Uint32Array, codesAt, rowCount);
    const nulls = bitmap && vector.nulls;
    if (codeById) gatherCodes(vector.values, codeById, rowCodes);
    else rowCodes.set(vector.values);
    if (nulls) fillNulls(rowCodes, nulls);
    const codes = sharedArray(Uint32Array, kernels.assignLocalIds(codesAt, rowCount, idsAt, scratchAt));
    codes.set(workspace.view(Uint32Array, codesAt, codes.length));
    const ids = newLocalIds(codes.length, rowCount);
    ids.set(workspace.view(Uint16Array, idsAt, rowCount));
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
