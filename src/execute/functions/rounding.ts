// round, trunc, floor and ceil. Each call has a second argument, the digits to keep after the point.
import { scaleOf } from '../../base/data-type.js';
import { powerOfTen } from '../../base/decimal.js';
import { zeroNulls } from '../../column/decode-segment.js';
import { type Vector, vectorOf } from '../../column/vector.js';
import type { SqlType } from '../../sql/types.js';
import { eager, type Implementation, type Implementations } from '../expressions/evaluator.js';
import { anyNull } from '../vectors/batch.js';
import { outOfRange } from '../vectors/scalars.js';
import { exactResults } from './exact-results.js';

/** `round` takes halves away from zero. */
export type Rounding = 'round' | 'trunc' | 'floor' | 'ceil';

/** The powers of ten that a double holds exactly. */
export const EXACT_POWERS = Float64Array.from({ length: 23 }, (_, exponent) => Number(`1e${exponent}`));
/** No double or DECIMAL has a digit further from the point. */
const MAX_DIGITS = 400;
/** More than the relative distance from a double to its 15 first digits, even after one more operation. */
const DIGITS_ERROR = 1e-14;

export function roundHalfToEven(value: number): number {
  const rounded = Math.round(value);
  return rounded - value === 0.5 && rounded % 2 !== 0 ? rounded - 1 : rounded;
}

/** For safe integers, or any double with a divisor of 1. It never gives -0. */
export function divideRounding(value: number, divisor: number, rounding: Rounding): number {
  const whole = Math.trunc(value / divisor) + 0;
  const rest = value - whole * divisor;
  if (rounding === 'round') return whole + Number(2 * rest >= divisor) - Number(-2 * rest >= divisor);
  return rounding === 'floor'
    ? whole - Number(rest < 0)
    : rounding === 'ceil'
      ? whole + Number(rest > 0)
      : whole;
}

function divideBigint(value: bigint, divisor: bigint, rounding: Rounding): bigint {
  const [whole, rest] = [value / divisor, value % divisor];
  if (rounding === 'round') return whole + (2n * rest) / divisor;
  return rounding === 'floor'
    ? whole - BigInt(rest < 0n)
    : rounding === 'ceil'
      ? whole + BigInt(rest > 0n)
      : whole;
}

/** The number that `toExponential` has spelled, times 10^digits, as an integer. */
export function roundSpelling(spelling: string, digits: number, rounding: Rounding): bigint {
  const [mantissa, exponent] = spelling.split('e');
  const [whole, fraction = ''] = mantissa.split('.');
  const shift = Number(exponent) - fraction.length + digits;
  const unscaled = BigInt(whole + fraction);
  return shift >= 0 ? unscaled * powerOfTen(shift) : divideBigint(unscaled, powerOfTen(-shift), rounding);
}

/** `value × 10^digits` as an integer, or NaN when it is so near a boundary that only its spelling can tell. */
export function quickRound(value: number, digits: number, rounding: Rounding): number {
  const scaled = value * EXACT_POWERS[digits];
  const low = divideRounding(scaled * (1 - DIGITS_ERROR), 1, rounding);
  return low === divideRounding(scaled * (1 + DIGITS_ERROR), 1, rounding) ? low : NaN;
}

function clampedDigits(digits: number): number {
  return Math.max(-MAX_DIGITS, Math.min(MAX_DIGITS, digits));
}

/** Rounds the digits that the double prints as, so that 1.005 gives 1.01. */
function roundToDigits(value: number, digits: number, rounding: Rounding, type: SqlType): number {
  const quick = quickRound(value, digits, rounding);
  if (Number.isFinite(quick)) return quick / EXACT_POWERS[digits];
  if (!Number.isFinite(value)) return value;
  const result = Number(`${roundSpelling(value.toExponential(), digits, rounding)}e${-digits}`);
  if (!Number.isFinite(result)) throw outOfRange(type);
  return result;
}

function roundDoubles(operands: readonly Vector[], rounding: Rounding, type: SqlType): Vector {
  const [values, digits] = operands.map((operand) => operand.values as Float64Array);
  const results = new Float64Array(values.length);
  const isDouble = type.role !== 'quotient';
  for (let row = 0; row < results.length; row++) {
    const value = values[row];
    if (digits[row] !== 0) results[row] = roundToDigits(value, clampedDigits(digits[row]), rounding, type);
    else if (isDouble && rounding === 'round') results[row] = roundHalfToEven(value);
    // A DOUBLE keeps its sign when it becomes zero.
    else results[row] = divideRounding(value, 1, rounding) || (isDouble ? value * 0 : Math.abs(value * 0));
  }
  const nulls = anyNull(operands);
  return vectorOf(zeroNulls(results, nulls), nulls);
}

/** The result's scale is at least that of the digits that are kept. */
function roundExact(operands: readonly Vector[], rounding: Rounding, scale: number, type: SqlType): Vector {
  const [values, digits] = operands.map((operand) => operand.values as Float64Array);
  const resultScale = scaleOf(type);
  const quick = (): Float64Array => {
    const results = new Float64Array(values.length);
    for (let row = 0; row < results.length; row++) {
      const kept = Math.min(digits[row], scale) | 0;
      // A power that the table lacks gives NaN, and so the exact path.
      results[row] =
        divideRounding(values[row], EXACT_POWERS[scale - kept], rounding) * EXACT_POWERS[resultScale - kept];
    }
    return results;
  };
  return exactResults(type, operands, quick, (value, wanted) => {
    const kept = Math.min(clampedDigits(Number(wanted)), scale);
    return divideBigint(value, powerOfTen(scale - kept), rounding) * powerOfTen(resultScale - kept);
  });
}

function rounder(rounding: Rounding): Implementation {
  return eager((operands, { args, type }) =>
    type.kind === 'double'
      ? roundDoubles(operands, rounding, type)
      : roundExact(operands, rounding, scaleOf(args[0].type), type),
  );
}

export const ROUNDING: Implementations = {
  round: rounder('round'),
  trunc: rounder('trunc'),
  floor: rounder('floor'),
  ceil: rounder('ceil'),
};
