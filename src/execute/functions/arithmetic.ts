import { LexicolError } from '../../base/errors.js';
import { zeroNulls } from '../../column/decode-segment.js';
import { type Vector, vectorOf } from '../../column/vector.js';
import type { SqlType } from '../../sql/types.js';
import { eager, type Implementation, type Implementations } from '../expressions/evaluator.js';
import { anyNull, type PooledVector } from '../vectors/batch.js';
import { outOfRange } from '../vectors/scalars.js';
import { exactResults } from './exact-results.js';

type Loop = (a: Float64Array, b: Float64Array, results: Float64Array) => void;

interface Operation {
  readonly onDoubles: Loop;
  /** On safe integers. It must not give -0: adding 0 turns that into 0. */
  readonly onIntegers: Loop;
  readonly onBigints: (a: bigint, b: bigint) => bigint;
  readonly divides?: boolean;
}

const add: Loop = (a, b, results) => {
  for (let row = 0; row < results.length; row++) results[row] = a[row] + b[row];
};
const subtract: Loop = (a, b, results) => {
  for (let row = 0; row < results.length; row++) results[row] = a[row] - b[row];
};
const multiply: Loop = (a, b, results) => {
  for (let row = 0; row < results.length; row++) results[row] = a[row] * b[row];
};
const multiplyIntegers: Loop = (a, b, results) => {
  for (let row = 0; row < results.length; row++) results[row] = a[row] * b[row] + 0;
};
const divide: Loop = (a, b, results) => {
  for (let row = 0; row < results.length; row++) results[row] = a[row] / b[row];
};
/** Below 2^53, rounding never carries a quotient up to the next integer. */
const divideIntegers: Loop = (a, b, results) => {
  for (let row = 0; row < results.length; row++) results[row] = Math.trunc(a[row] / b[row]) + 0;
};
const remainder: Loop = (a, b, results) => {
  for (let row = 0; row < results.length; row++) results[row] = (a[row] % b[row]) + 0;
};
const remainderOfIntegers: Loop = (a, b, results) => {
  for (let row = 0; row < results.length; row++) results[row] = a[row] - Math.trunc(a[row] / b[row]) * b[row];
};

export function divisionByZero(): LexicolError {
  return new LexicolError('DIVISION_BY_ZERO', 'Division by zero.');
}

function checkDivisors({ values }: Vector, nulls: Uint8Array | null): void {
  for (let row = values.indexOf(0); row >= 0; row = values.indexOf(0, row + 1)) {
    if (!nulls?.[row]) throw divisionByZero();
  }
}

/** An infinite result is an overflow unless an operand was infinite. A NUMERIC has no -0. */
function checkedDoubles(results: Float64Array, operands: readonly Vector[], type: SqlType): PooledVector {
  const nulls = anyNull(operands);
  zeroNulls(results, nulls);
  for (let row = 0; row < results.length; row++) {
    if (Math.abs(results[row]) === Infinity && operands.every(({ values }) => Number.isFinite(values[row]))) {
      throw outOfRange(type);
    }
  }
  if (type.role === 'quotient') for (let row = 0; row < results.length; row++) results[row] += 0;
  return vectorOf(results, nulls);
}

function binary({ onDoubles, onIntegers, onBigints, divides }: Operation): Implementation {
  return eager((operands, { type }, length) => {
    const run = (loop: Loop): Float64Array => {
      const results = new Float64Array(length);
      loop(operands[0].values as Float64Array, operands[1].values as Float64Array, results);
      return results;
    };
    if (divides) checkDivisors(operands[1], anyNull(operands));
    if (type.kind === 'double') return checkedDoubles(run(onDoubles), operands, type);
    return exactResults(type, operands, () => run(onIntegers), onBigints);
  });
}

function unary(onDouble: (value: number) => number, onBigint: (value: bigint) => bigint): Implementation {
  return eager((operands, { type }) => {
    const { values } = operands[0] as Vector<Float64Array>;
    if (type.kind === 'double') return checkedDoubles(values.map(onDouble), operands, type);
    return exactResults(type, operands, () => values.map((value) => onDouble(value) + 0), onBigint);
  });
}

export const ARITHMETIC: Implementations = {
  '+': binary({ onDoubles: add, onIntegers: add, onBigints: (a, b) => a + b }),
  '-': binary({ onDoubles: subtract, onIntegers: subtract, onBigints: (a, b) => a - b }),
  '*': binary({ onDoubles: multiply, onIntegers: multiplyIntegers, onBigints: (a, b) => a * b }),
  '/': binary({ onDoubles: divide, onIntegers: divideIntegers, onBigints: (a, b) => a / b, divides: true }),
  '%': binary({
    onDoubles: remainder,
    onIntegers: remainderOfIntegers,
    onBigints: (a, b) => a % b,
    divides: true,
  }),
  negate: unary(
    (value) => -value,
    (value) => -value,
  ),
  sign: unary(
    (value) => Math.sign(value) || 0,
    (value) => BigInt(value > 0n) - BigInt(value < 0n),
  ),
  abs: unary(Math.abs, (value) => (value < 0n ? -value : value)),
};
