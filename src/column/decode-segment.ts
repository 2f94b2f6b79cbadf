// From a segment's columns to vectors. `rows` lists the rows that are wanted, ascending; null means all.
import { withVectorKernels } from '../kernels/vector.js';
import type { Bitmap, NumberSegment, Plane, TextSegment } from './segment.js';
import type { IdVector, NumberVector, Values, Vector } from './vector.js';

function decodeNulls(bitmap: Bitmap | null, rows: Int32Array | null, length: number): Uint8Array | null {
  if (!bitmap) return null;
  const nulls = new Uint8Array(length);
  let found = 0;
  for (let index = 0; index < length; index++) {
    const row = rows ? rows[index] : index;
    found |= nulls[index] = (bitmap[row >> 3] >> (row & 7)) & 1;
  }
  return found ? nulls : null;
}

/** Restores a vector's rule that NULL rows hold zero. */
export function zeroNulls<V extends Values>(values: V, nulls: Uint8Array | null): V {
  if (nulls) for (let row = 0; row < values.length; row++) if (nulls[row]) values[row] = 0;
  return values;
}

function decodePlane({ base, data }: Plane, rows: Int32Array | null, nulls: Uint8Array | null): Float64Array {
  return withVectorKernels((workspace) => {
    const { widen8, widen16, widen32, widen64 } = workspace.kernels;
    const widen = [widen8, widen16, widen32, widen64][Math.log2(data.BYTES_PER_ELEMENT)];
    const { length } = rows ?? data;
    const out = workspace.allocate(8 * length);
    widen(workspace.put(data), rows ? workspace.put(rows) : 0, length, base, out);
    return zeroNulls(workspace.view(Float64Array, out, length).slice(), nulls);
  });
}

export function decodeNumbers(column: NumberSegment, rows: Int32Array | null): NumberVector {
  const nulls = decodeNulls(column.nulls, rows, (rows ?? column.values.data).length);
  const { tail } = column;
  return {
    values: decodePlane(column.values, rows, nulls),
    nulls,
    tail: tail && [decodePlane(tail[0], rows, nulls), decodePlane(tail[1], rows, nulls)],
  };
}

export function decodeBooleans(column: NumberSegment, rows: Int32Array | null): Vector {
  const { values, nulls } = decodeNumbers(column, rows);
  return { values: new Int32Array(values), nulls, tail: null };
}

/** Gives each row `byLocalId[its local id]`: its code when that is the code table, or its rank, say. */
export function decodeIds(
  column: TextSegment,
  rows: Int32Array | null,
  byLocalId: Int32Array | Uint32Array,
): IdVector {
  const { ids } = column;
  const values = withVectorKernels((workspace) => {
    const lookUp = ids instanceof Uint8Array ? workspace.kernels.lookUp8 : workspace.kernels.lookUp16;
    const { length } = rows ?? ids;
    const out = workspace.allocate(4 * length);
    lookUp(workspace.put(ids), rows ? workspace.put(rows) : 0, length, workspace.put(byLocalId), out);
    return workspace.view(Int32Array, out, length).slice();
  });
  const nulls = decodeNulls(column.nulls, rows, values.length);
  return { values: zeroNulls(values, nulls), nulls, tail: null };
}
