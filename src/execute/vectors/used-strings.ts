import { lowerBound } from '../../base/search.js';
import type { Column } from '../../column/column.js';
import { zeroNulls } from '../../column/decode-segment.js';
import { vectorOf } from '../../column/vector.js';
import type { SqlType } from '../../sql/types.js';
import { type PooledVector, poolOf, rowsWhere } from './batch.js';
import { takeInts } from './take.js';
import { TextPool } from './text-pool.js';

/** A pool this many times larger than the vector is not worth an array with a place for each of its ids. */
const SPARSE_RATIO = 64;

/** The ids that a text vector's rows use, ascending, and for each row the place of its id among them. */
export function usedIds(vector: PooledVector): { ids: Int32Array; places: Int32Array } {
  const [values, { nulls }, { size }] = [vector.values as Int32Array, vector, poolOf(vector)];
  const present = nulls ? takeInts(values, rowsWhere(nulls, 0)) : values;
  if (present.length === 0) return { ids: present, places: values };
  if (size > SPARSE_RATIO * values.length) {
    const ids = present.toSorted().filter((id, index, sorted) => index === 0 || id !== sorted[index - 1]);
    return { ids, places: values.map((id) => lowerBound(ids, id)) };
  }
  const placeOf = new Int32Array(size);
  for (let row = 0; row < present.length; row++) placeOf[present[row]] = 1;
  const ids = rowsWhere(placeOf, 1);
  for (let place = 0; place < ids.length; place++) placeOf[ids[place]] = place;
  return { ids, places: takeInts(placeOf, values) };
}

/** Ordering a pool sorts all its computed strings. A vector that uses few of them gets a pool of just those. */
export function withFewStrings(vector: PooledVector): PooledVector {
  const source = poolOf(vector);
  if (!source.isSparseFor(vector.values.length)) return vector;
  const { ids, places } = usedIds(vector);
  const pool = new TextPool();
  for (const text of source.strings(ids)) pool.idOf(text);
  return { ...vector, values: places, pool };
}

/** The vector in the form that formats and storage take: text with just the strings that it uses, in order. */
export function toColumn(name: string, type: SqlType, given: PooledVector): Column {
  const vector = withFewStrings(given);
  const { values, nulls, tail } = vector;
  if (type.kind !== 'text') return { name, type, vector: { values, nulls, tail } };
  const pool = poolOf(vector);
  const positions = pool.positions();
  if (!positions) {
    const { ids, places } = usedIds(vector);
    return { name, type, vector: vectorOf(places, nulls), strings: pool.packed(ids) };
  }
  const idAt = new Int32Array(pool.size);
  positions.forEach((position, id) => (idAt[position] = id));
  const { ids, places } = usedIds({ ...vector, values: takeInts(positions, values as Int32Array) });
  return {
    name,
    type,
    vector: vectorOf(zeroNulls(places, nulls), nulls),
    strings: pool.packed(takeInts(idAt, ids)),
  };
}
