// Conditions on columns of the other types as ranges of the values in their vectors.
import { MICROS_PER_DAY } from '../../base/calendar.js';
import { scaleOf } from '../../base/data-type.js';
import { powerOfTen } from '../../base/decimal.js';
import { type Call, type ColumnRef, COMPARISONS, type Expression, isCall } from '../../sql/expression.js';
import { canFail } from '../../sql/expression-facts.js';
import { comparisonSet, type RangeSet, unionOf } from './range-set.js';

const scratch = new Float64Array(1);
const scratchBits = new BigInt64Array(scratch.buffer);

/** The least double above a finite one. */
export function nextDouble(value: number): number {
  if (value === 0) return Number.MIN_VALUE;
  scratch[0] = value;
  scratchBits[0] += value > 0 ? 1n : -1n;
  return scratch[0];
}

/** A column, or a cast that multiplies an exact column's values by `factor` and loses nothing. */
export function scaledColumn(subject: Expression): { column: ColumnRef; factor: bigint } | undefined {
  if (subject.kind === 'column') return { column: subject, factor: 1n };
  if (!isCall(subject, 'cast') || canFail(subject)) return undefined;
  const [column] = subject.args;
  const { type } = subject;
  if (column.kind !== 'column' || type.kind === 'text') return undefined;
  if (type.kind === 'double') return column.type.kind === 'integer' ? { column, factor: 1n } : undefined;
  return {
    column,
    factor: type.kind === 'timestamp' ? MICROS_PER_DAY : powerOfTen(scaleOf(type) - scaleOf(column.type)),
  };
}

/** The range of the column's values that equal the constant: empty, at its place in the order, if none can. */
function equalRange(column: ColumnRef, factor: bigint, constant: Expression): [number, number] | undefined {
  if (constant.kind !== 'constant' || constant.value === null) return undefined;
  const { value } = constant;
  if (column.type.kind === 'double') {
    return Math.abs(Number(value)) < Number.MAX_VALUE
      ? [Number(value), nextDouble(Number(value))]
      : undefined;
  }
  let [floor, ceiling] = [Math.floor(Number(value)), Math.ceil(Number(value))];
  if (typeof value === 'bigint') {
    const remainder = value % factor;
    floor = Number(value / factor) - (remainder < 0n ? 1 : 0);
    ceiling = remainder === 0n ? floor : floor + 1;
  }
  // Past 2^53 a vector's values are rounded, but they stay on the right side of any safe integer.
  return Math.abs(floor) < Number.MAX_SAFE_INTEGER - 1 ? [ceiling, floor + 1] : undefined;
}

/** The values for which a comparison or IN with constants is true. */
export function passingNumbers(
  { name, args }: Call,
  column: ColumnRef,
  factor: bigint,
): RangeSet | undefined {
  if (name !== 'in' && !COMPARISONS.includes(name)) return undefined;
  const ranges = args.slice(1).map((arg) => equalRange(column, factor, arg));
  if (!ranges.every((equal) => equal !== undefined)) return undefined;
  return unionOf(ranges.map(([start, end]) => comparisonSet(name, start, end)));
}
