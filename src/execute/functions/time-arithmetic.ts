// Arithmetic on timestamps and intervals. Without time zones, a day always has 24 hours.
import { dayOfTimestamp, MICROS_PER_DAY } from '../../base/calendar.js';
import { BIGINT } from '../../base/data-type.js';
import { LexicolError } from '../../base/errors.js';
import { zeroNulls } from '../../column/decode-segment.js';
import { sliceVector, type Vector } from '../../column/vector.js';
import {
  DAYS_PER_MONTH,
  type Interval,
  intervalOutOfRange,
  packInterval,
  spanOf,
  unpackInterval,
} from '../../sql/interval.js';
import { eager, type Implementation, type Implementations } from '../expressions/evaluator.js';
import { scalarFunction } from '../expressions/per-distinct.js';
import { anyNull } from '../vectors/batch.js';
import { divisionByZero } from './arithmetic.js';
import { addMonths, civilOf, daysInMonth } from './civil.js';
import { exactResults } from './exact-results.js';
import { roundHalfToEven } from './rounding.js';
import { DAY_MICROS, joinTimes, mapDays, SPAN_UNIT, splitIntervals, splitTimes } from './time-vectors.js';

const DAY_SECONDS = 86_400;

/** Months are added first, as in PostgreSQL. A constant interval is taken apart once, not for each row. */
const shiftTimestamps = eager(([timestamps, intervals], { args }) => {
  const stride = Number(args[1].kind !== 'constant');
  const { spans, months } = splitIntervals(stride ? intervals : sliceVector(intervals, 0, 1));
  const step = splitTimes(spans);
  const moved = (day: number, count: number): number =>
    count === 0 ? day : addMonths(day, count) - DAYS_PER_MONTH * count;
  const { days: given, micros } = splitTimes(timestamps);
  const days = stride || months[0] === 0 ? given : mapDays(given, (day) => moved(day, months[0]));
  if (stride) for (let row = 0; row < days.length; row++) days[row] = moved(days[row], months[row]);
  for (let row = 0; row < days.length; row++) {
    days[row] += step.days[row * stride];
    micros[row] += step.micros[row * stride];
  }
  return joinTimes({ days, micros }, anyNull([timestamps, intervals]));
});

const addIntervals = scalarFunction((left: bigint, right: bigint) =>
  packInterval(unpackInterval(left + right)),
);

/**
 * The packed intervals between timestamps, if all spans are safe integers. A span of a day or more is so large
 * once shifted that its days fall wholly into the tail.
 */
function quickElapsed(later: Vector, earlier: Vector): Vector | undefined {
  if (later.tail || earlier.tail) return undefined;
  const values = new Float64Array(later.values.length);
  const days = new Float64Array(values.length);
  for (let row = 0; row < values.length; row++) {
    const span = later.values[row] - earlier.values[row];
    if (Math.abs(span) > Number.MAX_SAFE_INTEGER) return undefined;
    values[row] = span * SPAN_UNIT;
    days[row] = Math.trunc(span / DAY_MICROS) + 0;
  }
  const nulls = anyNull([later, earlier]);
  return {
    values: zeroNulls(values, nulls),
    nulls,
    tail: [zeroNulls(days, nulls), new Float64Array(days.length)],
  };
}

function inDays(span: bigint): Interval {
  return { months: 0, days: Number(span / MICROS_PER_DAY), micros: span % MICROS_PER_DAY };
}

const elapsed = eager(
  (args, { type }) =>
    quickElapsed(args[0], args[1]) ??
    exactResults(type, args, undefined, (later, earlier) => packInterval(inDays(later - earlier))),
);

export function wholeMicros(micros: number): bigint {
  if (!Number.isFinite(micros)) throw intervalOutOfRange();
  return BigInt(roundHalfToEven(micros));
}

/** Fractions of a month spill into days, and fractions of a day into the time, but nothing carries upwards. */
function scaled(packed: bigint, scale: (part: number) => number): bigint {
  const toMillionths = (value: number): number => roundHalfToEven(value * 1e6) / 1e6;
  const interval = unpackInterval(packed);
  const [months, days] = [scale(interval.months), scale(interval.days)];
  const spilledDays = toMillionths((months % 1) * DAYS_PER_MONTH);
  const spilledSeconds = toMillionths(((days % 1) + (spilledDays % 1)) * DAY_SECONDS);
  return packInterval({
    months: Math.trunc(months),
    days: Math.trunc(days) + Math.trunc(spilledDays) + Math.trunc(spilledSeconds / DAY_SECONDS),
    micros: wholeMicros(scale(Number(interval.micros)) + (spilledSeconds % DAY_SECONDS) * 1e6),
  });
}

export function divideInterval(packed: bigint, divisor: number): bigint {
  if (divisor === 0) throw divisionByZero();
  return scaled(packed, (part) => part / divisor);
}

/** Subtracts field by field. A borrowed month is as long as the earlier timestamp's. */
function age(later: bigint, earlier: bigint): bigint {
  if (later < earlier) return -age(earlier, later);
  const [lastDay, firstDay] = [dayOfTimestamp(later), dayOfTimestamp(earlier)];
  const [to, from] = [civilOf(lastDay), civilOf(firstDay)];
  const { days: wholeDays, micros } = inDays(later - earlier);
  const days = to.day - from.day - (lastDay - firstDay - wholeDays);
  const months = (to.year - from.year) * 12 + to.month - from.month;
  return packInterval(
    days < 0
      ? { months: months - 1, days: days + daysInMonth(from.year, from.month), micros }
      : { months, days, micros },
  );
}

function justifyHours(interval: Interval): Interval {
  return { ...inDays(spanOf({ ...interval, months: 0 })), months: interval.months };
}

function justifyDays({ months, days, micros }: Interval): Interval {
  const total = months * DAYS_PER_MONTH + days;
  return { months: Math.trunc(total / DAYS_PER_MONTH), days: total % DAYS_PER_MONTH, micros };
}

function checkStrides({ values }: Vector, months: Float64Array, nulls: Uint8Array | null): void {
  for (let row = 0; row < values.length; row++) {
    if ((values[row] > 0 && months[row] === 0) || nulls?.[row]) continue;
    throw new LexicolError(
      'INVALID_VALUE',
      'The stride of date_bin must be positive, with no months or years.',
    );
  }
}

const dateBin = eager((args, { type }) => {
  const [intervals, sources, origins] = args;
  const { spans: strides, months } = splitIntervals(intervals);
  const nulls = anyNull(args);
  checkStrides(strides, months, nulls);
  const subtract = (resultType: typeof type, left: Vector, right: Vector): Vector => {
    const quick = (): Float64Array => {
      const results = new Float64Array(left.values.length);
      for (let row = 0; row < results.length; row++) results[row] = left.values[row] - right.values[row];
      return results;
    };
    return exactResults(resultType, [left, right], quick, (a, b) => a - b);
  };
  const distances = subtract(BIGINT, sources, origins);
  const quick = (): Float64Array => {
    const results = new Float64Array(months.length);
    for (let row = 0; row < results.length; row++) {
      const rest =
        distances.values[row] - Math.trunc(distances.values[row] / strides.values[row]) * strides.values[row];
      results[row] = rest < 0 ? rest + strides.values[row] : rest;
    }
    return results;
  };
  const intoBin = exactResults(BIGINT, [distances, strides], quick, (a, b) => ((a % b) + b) % b);
  return subtract(type, sources, intoBin);
});

function onInterval(change: (interval: Interval) => Interval): Implementation {
  return scalarFunction((packed: bigint) => packInterval(change(unpackInterval(packed))));
}

export const TIME_ARITHMETIC: Implementations = {
  add_interval: (call, args) => (call.type.role === 'interval' ? addIntervals : shiftTimestamps)(call, args),
  multiply_interval: scalarFunction((packed: bigint, factor: number) =>
    scaled(packed, (part) => part * factor),
  ),
  divide_interval: scalarFunction(divideInterval),
  elapsed,
  span: eager(([intervals]) => splitIntervals(intervals).spans),
  age: scalarFunction(age),
  date_bin: dateBin,
  justify_hours: onInterval(justifyHours),
  justify_days: onInterval(justifyDays),
  justify_interval: onInterval((interval) => justifyDays(inDays(spanOf(interval)))),
};
