import { LexicolError } from '../../base/errors.js';
import { zeroNulls } from '../../column/decode-segment.js';
import { type Vector, vectorOf } from '../../column/vector.js';
import type { BinaryKernel } from '../../kernels/vector.js';
import type { SqlType } from '../../sql/types.js';
import { eager, type Implementation, type Implementations } from '../expressions/evaluator.js';
import { anyNull, type PooledVector } from '../vectors/batch.js';
import { allWithin, combine } from '../vectors/compute.js';
import { outOfRange } from '../vectors/scalars.js';
import { exactResults } from './exact-results.js';

type Loop = (a: Float64Array, b: Float64Array) => Float64Array;

interface Operation {
  readonly onDoubles: Loop;
  /** On safe integers. It must not give -0. */
  readonly onIntegers: Loop;
  readonly onBigints: (a: bigint, b: bigint) => bigint;
  readonly divides?: boolean;
}

function kernel(name: BinaryKernel): Loop {
  return (a, b) => combine(name, Float64Array, a, b);
}

const remainder: Loop = (a, b) => a.map((value, row) => (value % b[row]) + 0);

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
  const overflows = (result: number, row: number): boolean =>
    Math.abs(result) === Infinity && operands.every(({ values }) => Number.isFinite(values[row]));
  if (!allWithin(results, -Number.MAX_VALUE, Number.MAX_VALUE) && results.some(overflows))
    throw outOfRange(type);
  if (type.role === 'quotient') for (let row = 0; row < results.length; row++) results[row] += 0;
  return vectorOf(results, nulls);
}

function binary({ onDoubles, onIntegers, onBigints, divides }: Operation): Implementation {
  return eager((operands, { type }) => {
    const run = (loop: Loop): Float64Array =>
      loop(operands[0].values as Float64Array, operands[1].values as Float64Array);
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
  '+': binary({ onDoubles: kernel('add'), onIntegers: kernel('add'), onBigints: (a, b) => a + b }),
  '-': binary({ onDoubles: kernel('subtract'), onIntegers: kernel('subtract'), onBigints: (a, b) => a - b }),
  '*': binary({
    onDoubles: kernel('multiply'),
    onIntegers: kernel('multiplyIntegers'),
    onBigints: (a, b) => a * b,
  }),
  '/': binary({
    onDoubles: kernel('divide'),
    onIntegers: kernel('divideIntegers'),
    onBigints: (a, b) => a / b,
    divides: true,
  }),
  '%': binary({
    onDoubles: remainder,
    onIntegers: kernel('remainderOfIntegers'),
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
