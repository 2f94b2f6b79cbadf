import { dayOfTimestamp, MICROS_PER_DAY } from '../../base/calendar.js';
import { scaleOf } from '../../base/data-type.js';
import { parseDecimal, powerOfTen, rescale } from '../../base/decimal.js';
import { LexicolError } from '../../base/errors.js';
import { quoted } from '../../base/printable.js';
import type { Scalar } from '../../base/scalar.js';
import { exactAt } from '../../column/exact.js';
import { type Vector, vectorOf } from '../../column/vector.js';
import { readText, writeText } from '../../sql/text-cast.js';
import { type SqlType, sqlTypeName } from '../../sql/types.js';
import { eager, type Implementation, type Implementations } from '../expressions/evaluator.js';
import { scalarFunction } from '../expressions/per-distinct.js';
import type { PooledVector } from '../vectors/batch.js';
import { outOfRange } from '../vectors/scalars.js';
import { exactResults } from './exact-results.js';

/** The powers of ten that a double holds exactly. */
const EXACT_POWERS = Array.from({ length: 23 }, (_, exponent) => Number(`1e${exponent}`));
/** The digits that PostgreSQL takes from a double when it makes a NUMERIC of it. */
const DOUBLE_DIGITS = 15;

/** The double nearest to each value of an exact vector. */
export function exactToDoubles(vector: Vector, scale: number): Float64Array {
  const values = vector.values as Float64Array;
  if (scale === 0) return values;
  const divisor = EXACT_POWERS[scale];
  const results = new Float64Array(values.length);
  if (vector.tail || divisor === undefined)
    return results.map((_, row) => Number(`${exactAt(vector, row)}e-${scale}`));
  for (let row = 0; row < results.length; row++) results[row] = values[row] / divisor;
  return results;
}

function multiplied(values: Float64Array, factor: number): Float64Array {
  if (factor === 1) return values;
  const results = new Float64Array(values.length);
  for (let row = 0; row < results.length; row++) results[row] = values[row] * factor;
  return results;
}

function dividedAndRounded(values: Float64Array, divisor: number): Float64Array {
  return values.map((value) => {
    const whole = Math.trunc(value / divisor);
    return whole + (2 * Math.abs(value - whole * divisor) >= divisor ? Math.sign(value) : 0) + 0;
  });
}

function betweenExactTypes(vector: Vector, from: SqlType, to: SqlType): PooledVector {
  const values = vector.values as Float64Array;
  const day = Number(MICROS_PER_DAY);
  if (to.kind === 'timestamp')
    return exactResults(
      to,
      [vector],
      () => multiplied(values, day),
      (days) => days * MICROS_PER_DAY,
    );
  if (to.kind === 'date') {
    const quick = (): Float64Array => values.map((micros) => Math.floor(micros / day));
    return exactResults(to, [vector], quick, (micros) => BigInt(dayOfTimestamp(micros)));
  }
  const gained = scaleOf(to) - scaleOf(from);
  const power = Number(powerOfTen(Math.abs(gained)));
  const quick = (): Float64Array =>
    gained >= 0 ? multiplied(values, power) : dividedAndRounded(values, power);
  return exactResults(to, [vector], quick, (value) => rescale(value, scaleOf(from), scaleOf(to)));
}

export function roundHalfToEven(value: number): number {
  const rounded = Math.round(value);
  return rounded - value === 0.5 && rounded % 2 !== 0 ? rounded - 1 : rounded;
}

function doubleToExact(value: number, from: SqlType, to: SqlType): bigint {
  if (!Number.isFinite(value)) throw outOfRange(to);
  const isQuotient = from.role === 'quotient';
  if (!isQuotient && to.kind !== 'decimal') return BigInt(roundHalfToEven(value));
  const decimal = parseDecimal(isQuotient ? String(value) : value.toPrecision(DOUBLE_DIGITS));
  if (!decimal) throw outOfRange(to);
  return rescale(decimal.unscaled, decimal.scale, scaleOf(to));
}

function textTo(text: string, type: SqlType): Scalar {
  const value = readText(text, type);
  if (value !== undefined) return value;
  const what =
    type.role === 'quotient'
      ? 'a number that a double holds. Cast it to decimal(p,s)'
      : `a valid ${sqlTypeName(type)}`;
  throw new LexicolError('INVALID_VALUE', `${quoted(text)} is not ${what}.`);
}

function castImplementation(from: SqlType, to: SqlType): Implementation {
  if (from.kind === 'text') return scalarFunction((text: string) => textTo(text, to));
  if (to.kind === 'text') return scalarFunction((value: NonNullable<Scalar>) => writeText(value, from));
  if (from.kind === 'boolean')
    return eager(([{ values, nulls }]) => vectorOf(new Float64Array(values), nulls));
  if (to.kind === 'boolean')
    return eager(([{ values, nulls }]) =>
      vectorOf(
        Int32Array.from(values, (value) => +(value !== 0)),
        nulls,
      ),
    );
  if (to.kind === 'double')
    return eager(([vector]) => vectorOf(exactToDoubles(vector, scaleOf(from)), vector.nulls));
  if (from.kind === 'double') return scalarFunction((value: number) => doubleToExact(value, from, to));
  return eager(([vector]) => betweenExactTypes(vector, from, to));
}

export const CASTS: Implementations = {
  cast: (call, args) => castImplementation(call.args[0].type, call.type)(call, args),
};
