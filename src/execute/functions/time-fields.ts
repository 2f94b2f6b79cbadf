// extract and date_trunc. The first argument is a constant, a field's own name.
import { MICROS_PER_DAY } from '../../base/calendar.js';
import { zeroNulls } from '../../column/decode-segment.js';
import { type Vector, vectorOf } from '../../column/vector.js';
import { type Call, type Constant, isCall } from '../../sql/expression.js';
import { type Interval, packInterval, unpackInterval } from '../../sql/interval.js';
import { truncateInterval } from '../../sql/interval-text.js';
import { CLOCK_MICROS, type TimeField, type TimeUnit, UNIT_MONTHS } from '../../sql/time-units.js';
import type { SqlType } from '../../sql/types.js';
import type { Implementation, Implementations } from '../expressions/evaluator.js';
import { scalarFunction } from '../expressions/per-distinct.js';
import { civilOf, dayOf, dayOfYear, isoWeekday, thursdayOf } from './civil.js';
import { exactResults } from './exact-results.js';
import { DAY_MICROS, joinTimes, mapDays, splitIntervals, splitTimes } from './time-vectors.js';

const [MINUTE_MICROS, HOUR_MICROS] = [6e7, 3.6e9];
/** For its epoch an interval's year has 365.25 days, and in its span 360. */
const EPOCH_EXTRA_MICROS_PER_YEAR = (MICROS_PER_DAY * 21n) / 4n;

/** The fields that depend on the day alone. The epoch is that of a DATE. */
export const DAY_FIELDS = {
  day: (days) => civilOf(days).day,
  week: (days) => Math.ceil(dayOfYear(thursdayOf(days)) / 7),
  month: (days) => civilOf(days).month,
  quarter: (days) => Math.ceil(civilOf(days).month / 3),
  year: (days) => civilOf(days).year,
  decade: (days) => Math.floor(civilOf(days).year / 10),
  century: (days) => Math.ceil(civilOf(days).year / 100),
  millennium: (days) => Math.ceil(civilOf(days).year / 1000),
  dow: (days) => isoWeekday(days) % 7,
  isodow: isoWeekday,
  doy: dayOfYear,
  isoyear: (days) => civilOf(thursdayOf(days)).year,
  epoch: (days) => days * 86_400,
} satisfies Partial<Record<TimeField, (days: number) => number>>;

function fieldOf({ args }: Call): TimeField {
  return (args[0] as Constant).value as TimeField;
}

function dayField(field: TimeField, days: Float64Array, nulls: Uint8Array | null): Vector {
  return vectorOf(zeroNulls(mapDays(days, DAY_FIELDS[field as keyof typeof DAY_FIELDS]), nulls), nulls);
}

/** Seconds, milliseconds and microseconds are the same integer, in types of different scales. */
function timestampField(field: TimeField, vector: Vector): Vector {
  if (field === 'epoch') return vector;
  const { days, micros } = splitTimes(vector);
  if (!CLOCK_MICROS[field]) return dayField(field, days, vector.nulls);
  const [unit, cycle] =
    field === 'hour' ? [HOUR_MICROS, 24] : field === 'minute' ? [MINUTE_MICROS, 60] : [1, MINUTE_MICROS];
  for (let row = 0; row < micros.length; row++) {
    const count = Math.floor(micros[row] / unit);
    micros[row] = count - Math.floor(count / cycle) * cycle;
  }
  return vectorOf(micros, vector.nulls);
}

function intervalField(field: TimeField, { months, days, micros }: Interval): bigint {
  if (field === 'hour') return micros / BigInt(HOUR_MICROS);
  if (field === 'minute') return (micros / BigInt(MINUTE_MICROS)) % 60n;
  if (CLOCK_MICROS[field]) return micros % BigInt(MINUTE_MICROS);
  if (field === 'day' || field === 'week') return BigInt(days) / (field === 'week' ? 7n : 1n);
  if (field === 'month') return BigInt(months % 12);
  if (field === 'quarter') return BigInt(months % 12) / 3n + (months < 0 ? -1n : 1n);
  return BigInt(months) / BigInt(UNIT_MONTHS[field] ?? 1);
}

function intervalEpoch(vector: Vector, type: SqlType): Vector {
  const { spans, months } = splitIntervals(vector);
  let hasYears = false;
  for (let row = 0; row < months.length; row++) hasYears ||= Math.abs(months[row]) >= 12;
  if (!hasYears) return spans;
  const withYears = (span: bigint, count: bigint): bigint =>
    span + (count / 12n) * EPOCH_EXTRA_MICROS_PER_YEAR;
  return exactResults(type, [spans, vectorOf(months)], undefined, withYears);
}

/** `extract(day from a - b)`: the whole days in the span. */
function elapsedDays(vector: Vector): Vector {
  const { days, micros } = splitTimes(splitIntervals(vector).spans);
  for (let row = 0; row < days.length; row++) if (days[row] < 0 && micros[row] > 0) days[row]++;
  return vectorOf(days, vector.nulls);
}

const extract: Implementation = (call, args) => {
  const field = fieldOf(call);
  const [source, evaluate] = [call.args[1], args[1]];
  if (source.type.kind === 'timestamp') return (batch) => timestampField(field, evaluate(batch));
  if (source.type.kind === 'date') {
    return (batch) => {
      const { values, nulls } = evaluate(batch);
      return dayField(field, values as Float64Array, nulls);
    };
  }
  if (field === 'epoch') return (batch) => intervalEpoch(evaluate(batch), call.type);
  if (field === 'day' && isCall(source, 'elapsed')) return (batch) => elapsedDays(evaluate(batch));
  return scalarFunction((_: string, packed: bigint) => intervalField(field, unpackInterval(packed)))(
    call,
    args,
  );
};

/** Centuries and millennia start in a year that ends in 1. */
function firstDayOf(unit: TimeUnit, days: number): number {
  if (unit === 'week') return days + 1 - isoWeekday(days);
  const { year, month } = civilOf(days);
  const firstYear = unit === 'century' || unit === 'millennium' ? 1 : 0;
  const months = (year - firstYear) * 12 + month - 1;
  return dayOf(firstYear, months - (months % (UNIT_MONTHS[unit] ?? 1)) + 1, 1);
}

export function truncateTimestamps(unit: TimeUnit, vector: Vector): Vector {
  const { days, micros } = splitTimes(vector);
  const step = CLOCK_MICROS[unit] ?? DAY_MICROS;
  for (let row = 0; row < micros.length; row++) micros[row] = Math.floor(micros[row] / step) * step;
  const keepsDay = unit === 'day' || CLOCK_MICROS[unit];
  return joinTimes(
    { days: keepsDay ? days : mapDays(days, (day) => firstDayOf(unit, day)), micros },
    vector.nulls,
  );
}

const truncateIntervals = scalarFunction((unit: TimeUnit, packed: bigint) =>
  packInterval(truncateInterval(unpackInterval(packed), unit)),
);

export const TIME_FIELD_FUNCTIONS: Implementations = {
  extract,
  date_trunc: (call, args) =>
    call.type.role === 'interval'
      ? truncateIntervals(call, args)
      : (batch): Vector => truncateTimestamps(fieldOf(call) as TimeUnit, args[1](batch)),
};
