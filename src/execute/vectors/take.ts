// Gathering rows. A source that is far larger than the rows is not copied to a kernel, but read by a loop here. Each
// array type has its own, since one that sees several runs at half the speed. They take four rows a step, which
// doubles their speed: the engine checks every array again on each turn of a loop.
import { inStrides, type Steps } from '../../base/pacer.js';
import type { ArrayType, NumberArray } from '../../base/typed-arrays.js';
import { type RowSpan, zeroNulls } from '../../column/decode-segment.js';
import type { Values } from '../../column/vector.js';
import { computed, isTemporary, temporary } from '../../kernels/arena.js';
import type { ColumnRef } from '../../sql/expression.js';
import type { SqlType } from '../../sql/types.js';
import { allNull, type Batch, batchOf, type PooledVector, type Selection, slice, vectorIn } from './batch.js';

/** Copying this many bytes to a kernel costs about what the kernel saves on one row. */
const COPIED_BYTES_PER_ROW = 16;

function suitsKernel(from: NumberArray, rows: Int32Array): boolean {
  if (from.length === 0 || !isTemporary(rows)) return false;
  return isTemporary(from) || from.byteLength <= COPIED_BYTES_PER_ROW * rows.length;
}

function gather<T extends NumberArray>(
  kernel: 'gather8' | 'gather32' | 'gather64',
  from: T,
  rows: Int32Array,
): T {
  return computed(from.constructor as ArrayType<T>, rows.length, (workspace, out) =>
    workspace.kernels[kernel](workspace.at(from), workspace.at(rows), rows.length, out),
  );
}

export function takeInts(from: Int32Array, rows: Int32Array): Int32Array {
  if (suitsKernel(from, rows)) return gather('gather32', from, rows);
  const { length } = rows;
  const to = temporary(Int32Array, length);
  let index = 0;
  for (; index + 4 <= length; index += 4) {
    to[index] = from[rows[index]];
    to[index + 1] = from[rows[index + 1]];
    to[index + 2] = from[rows[index + 2]];
    to[index + 3] = from[rows[index + 3]];
  }
  for (; index < length; index++) to[index] = from[rows[index]];
  return to;
}

function takeDoubles(from: Float64Array, rows: Int32Array): Float64Array {
  if (suitsKernel(from, rows)) return gather('gather64', from, rows);
  const { length } = rows;
  const to = temporary(Float64Array, length);
  let index = 0;
  for (; index + 4 <= length; index += 4) {
    to[index] = from[rows[index]];
    to[index + 1] = from[rows[index + 1]];
    to[index + 2] = from[rows[index + 2]];
    to[index + 3] = from[rows[index + 3]];
  }
  for (; index < length; index++) to[index] = from[rows[index]];
  return to;
}

export function takeBytes(from: Uint8Array, rows: Int32Array): Uint8Array {
  if (suitsKernel(from, rows)) return gather('gather8', from, rows);
  const to = temporary(Uint8Array, rows.length);
  for (let index = 0; index < rows.length; index++) to[index] = from[rows[index]];
  return to;
}

export function takeValues(from: Values, rows: Int32Array): Values {
  return from instanceof Int32Array ? takeInts(from, rows) : takeDoubles(from, rows);
}

/** The given rows, in any order and as often as they are listed. */
export function take(vector: PooledVector, rows: Selection): PooledVector {
  if (!rows) return vector;
  const { values, nulls, tail, pool } = vector;
  return {
    values: takeValues(values, rows),
    nulls: nulls && takeBytes(nulls, rows),
    tail: tail && [takeDoubles(tail[0], rows), takeDoubles(tail[1], rows)],
    pool,
  };
}

/** As `take`, but a row of -1 gives NULL. */
export function takeOrNull(vector: PooledVector, type: SqlType, rows: Int32Array): PooledVector {
  if (vector.values.length === 0) return allNull(type, rows.length);
  if (!rows.includes(-1)) return take(vector, rows);
  const taken = take(
    vector,
    rows.map((row) => Math.max(row, 0)),
  );
  const nulls = taken.nulls ?? new Uint8Array(rows.length);
  for (let index = 0; index < rows.length; index++) nulls[index] |= rows[index] >>> 31;
  for (const array of [taken.values, ...(taken.tail ?? [])]) zeroNulls(array, nulls);
  return { ...taken, nulls };
}

/** These columns of these rows. */
export function takeBatch(batch: Batch, columns: readonly ColumnRef[], rows: Selection): Batch {
  return batchOf(rows?.length ?? batch.length, columns, (column) => take(vectorIn(batch, column), rows));
}

/** The same, or a view for a span of rows. */
export function takeRows(batch: Batch, columns: readonly ColumnRef[], rows: Int32Array | RowSpan): Batch {
  if (rows instanceof Int32Array) return takeBatch(batch, columns, rows);
  return batchOf(rows.length, columns, (column) =>
    slice(vectorIn(batch, column), rows.start, rows.start + rows.length),
  );
}

/** For each place, the row that has it. */
export function* inverse(places: Int32Array): Steps<Int32Array> {
  const rows = new Int32Array(places.length);
  // Otherwise the first stride would meet all its new pages.
  yield* inStrides(rows.length, (start, end) => rows.fill(0, start, end));
  yield* inStrides(places.length, (start, end) => {
    for (let row = start; row < end; row++) rows[places[row]] = row;
  });
  return rows;
}

/** `inner` selects among the rows that `outer` selected. */
export function narrow(outer: Selection, inner: Selection): Selection {
  return outer && inner ? takeInts(outer, inner) : (outer ?? inner);
}
