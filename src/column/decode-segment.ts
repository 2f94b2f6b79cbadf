// From a segment's columns to vectors, which within a unit of work are temporary (see kernels/arena.ts).
import { lowerBound } from '../base/search.js';
import { computed, isTemporary, temporary, withVectorKernels } from '../kernels/arena.js';
import { pickEntries, place, type RowSpan, SPARSE_BYTES } from './place-entries.js';
import type { Bitmap, Exceptions, NumberSegment, Plane, TextSegment } from './segment.js';
import type { IdVector, NumberVector, Values, Vector } from './vector.js';

export type { RowSpan };

/** The rows that are wanted: a list of them, strictly ascending; a span; or null for all. */
export type Rows = Int32Array | RowSpan | null;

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

function applyExceptions(exceptions: Exceptions, rows: Int32Array | RowSpan, values: Float64Array): void {
  const { length } = rows;
  if (length === 0) return;
  const isList = rows instanceof Int32Array;
  const [first, last] = isList ? [rows[0], rows[length - 1]] : [rows.start, rows.start + length - 1];
  const end = lowerBound(exceptions.rows, last + 1);
  for (let at = lowerBound(exceptions.rows, first), index = 0; at < end; at++) {
    const row = exceptions.rows[at];
    // Listed rows differ, so a row lies no more places on than it is rows on.
    index = isList ? lowerBound(rows, row, index, Math.min(length, index + row - rows[index])) : row - first;
    if (!isList || rows[index] === row) values[index] = exceptions.values[at];
  }
}

function decodePlane(
  { entries, base, step, divisor, exceptions }: Plane,
  rows: Int32Array | RowSpan,
  nulls: Uint8Array | null,
): Float64Array {
  const values = computed(Float64Array, rows.length, (workspace, out) => {
    const { widen8, widen16, widen32, pickDoubles } = workspace.kernels;
    const width = entries.data.BYTES_PER_ELEMENT;
    const [origin, list] = place(workspace, entries, rows);
    if (width === 8) return pickDoubles(origin, list, rows.length, out);
    (width === 1 ? widen8 : width === 2 ? widen16 : widen32)(
      origin,
      list,
      rows.length,
      base,
      step,
      divisor,
      out,
    );
  });
  if (exceptions) applyExceptions(exceptions, rows, values);
  return zeroNulls(values, nulls);
}

export function decodeNumbers(column: NumberSegment, wanted: Rows): NumberVector {
  const rows = orAll(wanted, column.values.entries.rowCount);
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
  const rows = orAll(wanted, ids.rowCount);
  const values = computed(Int32Array, rows.length, (workspace, out) => {
    if (
      rows instanceof Int32Array &&
      !isTemporary(byLocalId) &&
      byLocalId.byteLength > SPARSE_BYTES * rows.length
    ) {
      const picked = pickEntries(workspace, ids, rows);
      const found = workspace.view(Int32Array, out, rows.length);
      for (let index = 0; index < found.length; index++) found[index] = byLocalId[picked[index]];
      return;
    }
    const lookUp = ids.data instanceof Uint8Array ? workspace.kernels.lookUp8 : workspace.kernels.lookUp16;
    const [origin, list] = place(workspace, ids, rows);
    lookUp(origin, list, rows.length, workspace.at(byLocalId), out);
  });
  const nulls = decodeNulls(column.nulls, rows);
  return { values: zeroNulls(values, nulls), nulls, tail: null };
}
