// Powers, logarithms and trigonometry, on doubles.
import { LexicolError } from '../../base/errors.js';
import { zeroNulls } from '../../column/decode-segment.js';
import { exactAt } from '../../column/exact.js';
import { type Vector, vectorOf } from '../../column/vector.js';
import { eager, type Implementation, type Implementations } from '../expressions/evaluator.js';
import { anyNull } from '../vectors/batch.js';
import { outOfRange } from '../vectors/scalars.js';

/** One that takes a single argument is given it twice. */
type MathFunction = (x: number, y: number) => number;

interface Domain {
  /** Whether an infinite result is a pole, where the function is undefined, and not an overflow. */
  readonly isPole?: (x: number, y: number) => boolean;
  /** For a function whose infinite results are all answers. */
  readonly unbounded?: boolean;
}

/** Only the rows whose result is not finite need a second look. */
function onDoubles(apply: MathFunction, { isPole, unbounded }: Domain = {}): Implementation {
  return eager((operands, { name, type }, length) => {
    const [xs, ys = xs] = operands.map(({ values }) => values as Float64Array);
    const nulls = anyNull(operands);
    const results = new Float64Array(length);
    for (let row = 0; row < length; row++) results[row] = apply(xs[row], ys[row]);
    zeroNulls(results, nulls);
    for (let row = 0; row < length; row++) {
      if (Number.isFinite(results[row]) || Number.isNaN(xs[row]) || Number.isNaN(ys[row])) continue;
      if (Number.isNaN(results[row]) || isPole?.(xs[row], ys[row])) {
        const given = operands.map(({ values }) => values[row]).join(', ');
        throw new LexicolError('INVALID_VALUE', `${name}(${given}) is undefined.`);
      }
      if (!unbounded && Number.isFinite(xs[row]) && Number.isFinite(ys[row])) throw outOfRange(type);
    }
    return vectorOf(results, nulls);
  });
}

/** JavaScript gives NaN for some powers of 1 and -1 that C defines. */
function power(base: number, exponent: number): number {
  return base === 1 || (base === -1 && Math.abs(exponent) === Infinity) ? 1 : base ** exponent;
}

/** Exact for a whole power of the base, which a plain quotient can miss by a last digit. */
function logarithm(base: number, value: number): number {
  if (base <= 0 || base === 1 || value <= 0) return NaN;
  const quotient = Math.log(value) / Math.log(base);
  return base ** Math.round(quotient) === value ? Math.round(quotient) + 0 : quotient;
}

function checkBuckets(value: number, low: number, high: number, count: number, sameBounds: boolean): void {
  if (count > 0 && !sameBounds && !Number.isNaN(value) && Number.isFinite(high - low)) return;
  const message =
    'width_bucket needs a value that is not NaN, finite bounds that differ, and a count of at least 1.';
  throw new LexicolError('INVALID_VALUE', message);
}

function wideBucket(operands: readonly Vector[], row: number): number {
  const [value, low, high, count] = operands.map((operand) => exactAt(operand, row));
  checkBuckets(0, 0, 0, Number(count), low === high);
  const [distance, width] = low < high ? [value - low, high - low] : [low - value, low - high];
  return distance < 0n ? 0 : Number(distance >= width ? count : (distance * count) / width) + 1;
}

/** DECIMALs come at one scale, and are multiplied first so that a value on a boundary is placed exactly. */
const widthBucket = eager((operands, { args, type }, length) => {
  const [values, lows, highs, counts] = operands.map((operand) => operand.values as Float64Array);
  const isExact = args[0].type.kind === 'decimal';
  const hasTail = operands.some(({ tail }) => tail);
  const nulls = anyNull(operands);
  const results = new Float64Array(length);
  for (let row = 0; row < length; row++) {
    if (nulls?.[row]) continue;
    const [width, count] = [highs[row] - lows[row], counts[row]];
    if (isExact && (hasTail || Math.abs(width) * count > Number.MAX_SAFE_INTEGER)) {
      results[row] = wideBucket(operands, row);
    } else {
      checkBuckets(values[row], lows[row], highs[row], count, width === 0);
      const distance = values[row] - lows[row];
      const place = isExact ? (distance * count) / width : count * (distance / width);
      const inside = width > 0 ? values[row] < highs[row] : values[row] > highs[row];
      results[row] = Math.max(0, Math.min(Math.floor(place) + 1, inside ? count : count + 1));
    }
    if (results[row] >= 2 ** 31) throw outOfRange(type);
  }
  return vectorOf(results, nulls);
});

const AT_ZERO: Domain = { isPole: (x) => x === 0 };
const UNBOUNDED: Domain = { unbounded: true };
const PLAIN = [
  'sqrt',
  'cbrt',
  'exp',
  'sin',
  'cos',
  'tan',
  'asin',
  'acos',
  'atan',
  'atan2',
  'tanh',
  'asinh',
  'acosh',
] as const;

export const MATHEMATICS: Implementations = {
  ...Object.fromEntries(PLAIN.map((name) => [name, onDoubles(Math[name].bind(Math))])),
  sinh: onDoubles(Math.sinh, UNBOUNDED),
  cosh: onDoubles(Math.cosh, UNBOUNDED),
  atanh: onDoubles(Math.atanh, UNBOUNDED),
  cot: onDoubles((angle) => 1 / Math.tan(angle), UNBOUNDED),
  degrees: onDoubles((radians) => radians / (Math.PI / 180)),
  radians: onDoubles((degrees) => degrees * (Math.PI / 180)),
  power: onDoubles(power, AT_ZERO),
  ln: onDoubles(Math.log, AT_ZERO),
  log10: onDoubles(Math.log10, AT_ZERO),
  log: onDoubles(logarithm),
  width_bucket: widthBucket,
  random: () => (batch) => vectorOf(new Float64Array(batch.length).map(Math.random)),
};
