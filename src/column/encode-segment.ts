// From vectors of 1 to MAX_SEGMENT_ROWS rows to a segment's columns. Nothing of a vector is kept.
import type { DataType } from '../base/data-type.js';
import { sharedArray, sharedCopy } from '../base/shared-memory.js';
import { withSegmentKernels } from '../kernels/segment.js';
import { encodePlane, fillNulls, isSafe, planeOf } from './encode-plane.js';
import { constantSeries, encodeSeries, idType, bitWidth } from './encode-series.js';
import type {
  Bitmap,
  ColumnSummary,
  NumberSegment,
  Plane,
  SegmentColumn,
  Series,
  TextSegment,
} from './segment.js';
import type { Values, Vector } from './vector.js';

export interface EncodedColumn<C extends SegmentColumn = SegmentColumn> {
  readonly column: C;
  readonly summary: ColumnSummary;
}

export function newBitmap(rowCount: number): Bitmap {
  return sharedArray(Uint8Array, (rowCount + 7) >> 3);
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
    const codeCount = kernels.assignLocalIds(codesAt, rowCount, idsAt, scratchAt);
    const codes = sharedCopy(workspace.view(Uint32Array, codesAt, codeCount));
    const type = idType(codes.length);
    if (type === Uint8Array) kernels.narrowToBytes(idsAt, rowCount);
    const ids = encodeSeries(workspace, type, idsAt, rowCount, bitWidth(codes.length - 1));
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
  return { kind: 'text', ids: constantSeries(rowCount), codes, nulls: fullBitmap(rowCount) };
}

/** A column in which every row is NULL. */
export function nullColumn(type: DataType, rowCount: number): SegmentColumn {
  if (type.kind === 'text') return nullText(rowCount);
  const values = planeOf(constantSeries(rowCount));
  return { kind: 'number', values, tail: null, nulls: fullBitmap(rowCount) };
}

function seriesBytes(series: Series): number {
  return series.data.byteLength + (series.layout === 'runs' ? series.starts.byteLength : 0);
}

function planeBytes({ entries, exceptions }: Plane): number {
  return seriesBytes(entries) + (exceptions ? exceptions.rows.byteLength + exceptions.values.byteLength : 0);
}

/** The memory that a column's arrays take. */
export function columnBytes(column: SegmentColumn): number {
  const parts =
    column.kind === 'text'
      ? [seriesBytes(column.ids), column.codes.byteLength]
      : [column.values, ...(column.tail ?? [])].map(planeBytes);
  return parts.reduce((sum, byteLength) => sum + byteLength, column.nulls?.byteLength ?? 0);
}
