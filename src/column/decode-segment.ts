// From a segment's columns to vectors, which within a unit of work are temporary (see kernels/arena.ts).
import { computed, isTemporary, temporary, withVectorKernels } from '../kernels/arena.js';
import type { VectorWorkspace } from '../kernels/vector.js';
import type { ArrayType } from '../kernels/workspace.js';
import type { Bitmap, NumberSegment, Plane, TextSegment } from './segment.js';
import type { IdVector, NumberVector, Values, Vector } from './vector.js';

/** `length` rows in a row. */
export interface RowSpan {
  readonly start: number;
  readonly length: number;
}

/** The rows that are wanted: a list of them, ascending; a span; or null for all. */
export type Rows = Int32Array | RowSpan | null;

/** Where the wanted rows lie this many bytes apart, picking them costs less than copying all between them. */
const SPARSE_BYTES = 48;

function orAll(rows: Rows, length: number): Int32Array | RowSpan {
  return rows ?? { start: 0, length };
}

function decodeNulls(bitmap: Bitmap | null, rows: Int32Array | RowSpan): Uint8Array | null {
  if (!bitmap) return null;
  const { length } = rows;
  const nulls = computed(Uint8Array, length, (workspace, out) => {
    const [list, start] = rows instanceof Int32Array ? [workspace.at(rows), 0] : [0, rows.start];
    return workspace.kernels.unpackFlags(workspace.put(bitmap), list, start, length, out) ? length : 0;
  });
  return nulls.length > 0 ? nulls : null;
}

/** Restores a vector's rule that NULL rows hold zero. */
export function zeroNulls<V extends Values>(values: V, nulls: Uint8Array | null): V {
  if (!nulls) return values;
  if (isTemporary(values) && isTemporary(nulls)) {
    withVectorKernels(({ kernels }) =>
      (values instanceof Int32Array ? kernels.zeroFlagged32 : kernels.zeroFlagged64)(
        values.byteOffset,
        nulls.byteOffset,
        values.length,
      ),
    );
  } else for (let row = 0; row < values.length; row++) if (nulls[row]) values[row] = 0;
  return values;
}

/** Brings the wanted part of an array to a kernel: the address of its row 0, and that of the list of rows or 0. */
function place(
  workspace: VectorWorkspace,
  data: Plane['data'],
  rows: Int32Array | RowSpan,
): [number, number] {
  const { length } = rows;
  const width = data.BYTES_PER_ELEMENT;
  if (length === 0) return [0, 0];
  const isList = rows instanceof Int32Array;
  const [first, end] = isList ? [rows[0], rows[length - 1] + 1] : [rows.start, rows.start + length];
  if (isList && (end - first) * width > SPARSE_BYTES * length) {
    const pointer = workspace.allocate(length * width);
    const picked = workspace.view(data.constructor as ArrayType<Plane['data']>, pointer, length);
    for (let index = 0; index < length; index++) picked[index] = data[rows[index]];
    return [pointer, 0];
  }
  // V8 copies shared memory a byte at a time unless both sides start at a multiple of 8.
  const from = first & -8;
  const origin = workspace.put(data.subarray(from, end)) - from * width;
  return isList ? [origin, workspace.at(rows)] : [origin + first * width, 0];
}

function decodePlane(
  { base, data }: Plane,
  rows: Int32Array | RowSpan,
  nulls: Uint8Array | null,
): Float64Array {
  const values = computed(Float64Array, rows.length, (workspace, out) => {
    const { widen8, widen16, widen32, widen64 } = workspace.kernels;
    const widen = [widen8, widen16, widen32, widen64][31 - Math.clz32(data.BYTES_PER_ELEMENT)];
    const [origin, list] = place(workspace, data, rows);
    widen(origin, list, rows.length, base, out);
  });
  return zeroNulls(values, nulls);
}

export function decodeNumbers(column: NumberSegment, wanted: Rows): NumberVector {
  const rows = orAll(wanted, column.values.data.length);
  const nulls = decodeNulls(column.nulls, rows);
  const { tail } = column;
  return {
    values: decodePlane(column.values, rows, nulls),
    nulls,
    tail: tail && [decodePlane(tail[0], rows, nulls), decodePlane(tail[1], rows, nulls)],
  };
}

export function decodeBooleans(column: NumberSegment, rows: Rows): Vector {
  const { values, nulls } = decodeNumbers(column, rows);
  const flags = temporary(Int32Array, values.length);
  flags.set(values);
  return { values: flags, nulls, tail: null };
}

/** Gives each row `byLocalId[its local id]`: its code when that is the code table, or its rank, say. */
export function decodeIds(column: TextSegment, wanted: Rows, byLocalId: Int32Array | Uint32Array): IdVector {
  const { ids } = column;
  const rows = orAll(wanted, ids.length);
  const values = computed(Int32Array, rows.length, (workspace, out) => {
    if (
      rows instanceof Int32Array &&
      !isTemporary(byLocalId) &&
      byLocalId.byteLength > SPARSE_BYTES * rows.length
    ) {
      const picked = workspace.view(Int32Array, out, rows.length);
      for (let index = 0; index < picked.length; index++) picked[index] = byLocalId[ids[rows[index]]];
      return;
    }
    const lookUp = ids instanceof Uint8Array ? workspace.kernels.lookUp8 : workspace.kernels.lookUp16;
    const [origin, list] = place(workspace, ids, rows);
    lookUp(origin, list, rows.length, workspace.at(byLocalId), out);
  });
  const nulls = decodeNulls(column.nulls, rows);
  return { values: zeroNulls(values, nulls), nulls, tail: null };
}
