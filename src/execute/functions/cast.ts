import { MICROS_PER_DAY } from '../../base/calendar.js';
import { DOUBLE, MAX_DECIMAL_PRECISION, scaleOf } from '../../base/data-type.js';
import { powerOfTen, rescale } from '../../base/decimal.js';
import { LexicolError } from '../../base/errors.js';
import { quoted } from '../../base/printable.js';
import type { Scalar } from '../../base/scalar.js';
import { exactAt, ExactWriter } from '../../column/exact.js';
import { type Vector, vectorOf } from '../../column/vector.js';
import { readText, writeText } from '../../sql/text-cast.js';
import { type SqlType, sqlTypeName } from '../../sql/types.js';
import { eager, type Implementation, type Implementations } from '../expressions/evaluator.js';
import { scalarFunction, scalarFunctionFor } from '../expressions/per-distinct.js';
import { type PooledVector, poolOf } from '../vectors/batch.js';
import { scaled } from '../vectors/compute.js';
import { outOfRange } from '../vectors/scalars.js';
import { exactResults } from './exact-results.js';
import { divideRounding, EXACT_POWERS, quickRound, roundHalfToEven, roundSpelling } from './rounding.js';
import { splitTimes } from './time-vectors.js';

/** The digits that PostgreSQL takes from a double when it makes a NUMERIC of it. */
const DOUBLE_DIGITS = 15;

/** The double nearest to each value of an exact vector. */
export function exactToDoubles(vector: Vector, scale: number): Float64Array {
  const values = vector.values as Float64Array;
  if (scale === 0) return values;
  const divisor = EXACT_POWERS[scale];
  if (vector.tail || divisor === undefined)
    return values.map((_, row) => Number(`${exactAt(vector, row)}e-${scale}`));
  return scaled(values, 1, divisor);
}

function dividedAndRounded(values: Float64Array, divisor: number): Float64Array {
  const results = new Float64Array(values.length);
  for (let row = 0; row < results.length; row++) results[row] = divideRounding(values[row], divisor, 'round');
  return results;
}

function betweenExactTypes(vector: Vector, from: SqlType, to: SqlType): PooledVector {
  const values = vector.values as Float64Array;
  const day = Number(MICROS_PER_DAY);
  if (to.kind === 'timestamp')
    return exactResults(
      to,
      [vector],
      () => scaled(values, day),
      (days) => days * MICROS_PER_DAY,
    );
  if (to.kind === 'date') return vectorOf(splitTimes(vector).days, vector.nulls);
  const gained = scaleOf(to) - scaleOf(from);
  const power = Number(powerOfTen(Math.abs(gained)));
  const quick = (): Float64Array => (gained >= 0 ? scaled(values, power) : dividedAndRounded(values, power));
  return exactResults(to, [vector], quick, (value) => rescale(value, scaleOf(from), scaleOf(to)));
}

/** A QUOTIENT has the digits that it prints as. A DOUBLE has 15, or is rounded to the even integer. */
function doublesToExact({ values, nulls }: Vector, from: SqlType, to: SqlType): PooledVector {
  const isDouble = from.role !== 'quotient';
  const toEven = isDouble && to.kind !== 'decimal';
  const scale = scaleOf(to);
  const results = new Float64Array(values.length);
  const writer = new ExactWriter(results);
  for (let row = 0; row < results.length; row++) {
    const value = values[row];
    results[row] = toEven ? roundHalfToEven(value) + 0 : quickRound(value, scale, 'round');
    if (Math.abs(results[row]) <= Number.MAX_SAFE_INTEGER) continue;
    if (!(Math.abs(value) * 10 ** scale < 2 * 10 ** MAX_DECIMAL_PRECISION)) throw outOfRange(to);
    const spelling = value.toExponential(isDouble ? DOUBLE_DIGITS - 1 : undefined);
    writer.set(row, toEven ? BigInt(value) : roundSpelling(spelling, scale, 'round'));
  }
  return exactResults(
    to,
    [writer.finish(nulls)],
    () => results,
    (value) => value,
  );
}

/** A double that is the nearest to a short decimal already has its 15 digits, which saves spelling it. */
function withDoubleDigits(value: number): number {
  const isShort = Math.abs(value) < 1e9 && Math.round(value * 1e6) / 1e6 === value;
  return isShort ? value + 0 : Number(value.toPrecision(DOUBLE_DIGITS));
}

/** Lexicol has no SMALLINT or REAL. A cast to one passes only the values that it would leave as they are. */
function narrowing(fits: (value: number) => boolean, problem: string): Implementation {
  return eager(([vector]) => {
    const misfit = vector.values.find((value) => !fits(value));
    if (misfit !== undefined) throw new LexicolError('OUT_OF_RANGE', `${misfit} ${problem}.`);
    return vector;
  });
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

const writeValues = scalarFunctionFor(
  ({ args }) =>
    (value: NonNullable<Scalar>) =>
      writeText(value, args[0].type),
);

/** Among distinct values -0 is 0, so the rows that hold it are spelled afterwards. */
const writeDoubles: Implementation = (call, [evaluate]) => {
  let doubles: PooledVector;
  const write = writeValues(call, [(): PooledVector => doubles]);
  return (batch) => {
    const { values, nulls } = (doubles = evaluate(batch));
    const texts = write(batch);
    for (let row = values.indexOf(0); row >= 0; row = values.indexOf(0, row + 1)) {
      if (!nulls?.[row]) texts.values[row] = poolOf(texts).idOf(writeText(values[row], DOUBLE));
    }
    return texts;
  };
};

function castImplementation(from: SqlType, to: SqlType): Implementation {
  if (from.kind === 'text') return scalarFunction((text: string) => textTo(text, to));
  if (to.kind === 'text') return from.kind === 'double' ? writeDoubles : writeValues;
  if (from.kind === 'boolean')
    return eager(([{ values, nulls }]) => vectorOf(new Float64Array(values), nulls));
  if (to.kind === 'boolean')
    return eager(([{ values, nulls }]) =>
      vectorOf(
        Int32Array.from(values, (value) => +(value !== 0)),
        nulls,
      ),
    );
  if (from.kind === 'double' && to.role === 'quotient')
    return eager(([{ values, nulls }]) => vectorOf(values.map(withDoubleDigits), nulls));
  if (to.kind === 'double')
    return eager(([vector]) => vectorOf(exactToDoubles(vector, scaleOf(from)), vector.nulls));
  if (from.kind === 'double') return eager(([vector]) => doublesToExact(vector, from, to));
  return eager(([vector]) => betweenExactTypes(vector, from, to));
}

export const CASTS: Implementations = {
  cast: (call, args) => castImplementation(call.args[0].type, call.type)(call, args),
  smallint: narrowing((value) => value >= -32_768 && value <= 32_767, 'is out of range for smallint'),
  real: narrowing(
    (value) => Object.is(Math.fround(value), value),
    'would be rounded as a real, which is not supported. Cast it to double precision',
  ),
};
