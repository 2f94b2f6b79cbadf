// Between vectors and JavaScript values: for constants and for distinct values, never for every row.
import { LexicolError } from '../../base/errors.js';
import { exactLimits, type Scalar } from '../../base/scalar.js';
import { exactAt, ExactWriter } from '../../column/exact.js';
import { newValues } from '../../column/vector.js';
import { type SqlType, sqlTypeName } from '../../sql/types.js';
import { type PooledVector, poolOf } from './batch.js';
import { TextPool } from './text-pool.js';
import { usedIds } from './used-strings.js';

export function outOfRange(type: SqlType): LexicolError {
  return new LexicolError('OUT_OF_RANGE', `A value is out of range for ${sqlTypeName(type)}.`);
}

/** Each distinct string is decoded once. */
export function toScalars(vector: PooledVector, type: SqlType): Scalar[] {
  const { values, nulls } = vector;
  const read = (valueAt: (row: number) => Scalar): Scalar[] => {
    const scalars = new Array<Scalar>(values.length);
    for (let row = 0; row < values.length; row++) scalars[row] = nulls?.[row] ? null : valueAt(row);
    return scalars;
  };
  if (type.kind === 'boolean') return read((row) => values[row] === 1);
  if (type.kind === 'double') return read((row) => values[row]);
  if (type.kind !== 'text') return read((row) => exactAt(vector, row));
  const { ids, places } = usedIds(vector);
  const strings = poolOf(vector).strings(ids);
  return read((row) => strings[places[row]]);
}

/** Refuses an exact value that is out of the type's range. Strings go into `pool`, or into a new one. */
export function fromScalars(scalars: readonly Scalar[], type: SqlType, pool?: TextPool): PooledVector {
  const values = newValues(type, scalars.length);
  const nulls = scalars.includes(null) ? Uint8Array.from(scalars, (value) => Number(value === null)) : null;
  if (type.kind === 'text') {
    const strings = pool ?? new TextPool();
    scalars.forEach((value, row) => (values[row] = value === null ? 0 : strings.idOf(value as string)));
    return { values, nulls, tail: null, pool: strings };
  }
  if (type.kind === 'boolean' || type.kind === 'double') {
    scalars.forEach((value, row) => (values[row] = Number(value)));
    return { values, nulls, tail: null };
  }
  const writer = new ExactWriter(values as Float64Array);
  const [least, greatest] = exactLimits(type);
  for (const [row, value] of (scalars as readonly (bigint | null)[]).entries()) {
    if (value === null) continue;
    if (value < least || value > greatest) throw outOfRange(type);
    writer.set(row, value);
  }
  return writer.finish(nulls);
}
