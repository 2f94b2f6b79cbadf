// Gathering rows. Each array type has a loop of its own, since one that sees several runs at half the speed. The
// source may be far larger than a batch, so it is not copied to a kernel. Instead the loops take four rows a
// step, which doubles their speed: the engine checks every array again on each turn of a loop.
import { zeroNulls } from '../../column/decode-segment.js';
import type { Values } from '../../column/vector.js';
import type { ColumnRef } from '../../sql/expression.js';
import type { SqlType } from '../../sql/types.js';
import { allNull, type Batch, batchOf, type PooledVector, type Selection, vectorIn } from './batch.js';

export function takeInts(from: Int32Array, rows: Int32Array): Int32Array {
  const { length } = rows;
  const to = new Int32Array(length);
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
  const { length } = rows;
  const to = new Float64Array(length);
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

function takeBytes(from: Uint8Array, rows: Int32Array): Uint8Array {
  const to = new Uint8Array(rows.length);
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

/** `inner` selects among the rows that `outer` selected. */
export function narrow(outer: Selection, inner: Selection): Selection {
  return outer && inner ? takeInts(outer, inner) : (outer ?? inner);
}
