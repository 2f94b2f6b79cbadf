// Timestamps and intervals taken apart into arrays of small numbers, and put together again. Only a row that lies
// more than 2^53 microseconds (285 years) from 1970, or is an interval of about that length, needs a bigint.
import { dayOfTimestamp, FIRST_DAY, LAST_DAY, MICROS_PER_DAY } from '../../base/calendar.js';
import { TIMESTAMP } from '../../base/data-type.js';
import { exactAt, ExactWriter } from '../../column/exact.js';
import type { Vector } from '../../column/vector.js';
import { MONTHS_SHIFT, SPAN_SHIFT, spanOf, unpackInterval } from '../../sql/interval.js';
import { outOfRange } from '../vectors/scalars.js';

export const DAY_MICROS = Number(MICROS_PER_DAY);
export const SPAN_UNIT = 2 ** SPAN_SHIFT;
const MONTH_UNIT = 2 ** MONTHS_SHIFT;
/** Up to here, adding a day's microseconds stays exact. */
const SAFE_MICROS = Number.MAX_SAFE_INTEGER - 2 * DAY_MICROS;

/** Whole days, and the microseconds of the day after them. The arrays belong to the caller. */
export interface SplitTimes {
  readonly days: Float64Array;
  readonly micros: Float64Array;
}

export function splitTimes(vector: Vector): SplitTimes {
  const values = vector.values as Float64Array;
  const days = new Float64Array(values.length);
  const micros = new Float64Array(values.length);
  for (let row = 0; row < values.length; row++) {
    if (Math.abs(values[row]) <= SAFE_MICROS) {
      days[row] = Math.floor(values[row] / DAY_MICROS);
      micros[row] = values[row] - days[row] * DAY_MICROS;
    } else {
      const exact = exactAt(vector, row);
      days[row] = dayOfTimestamp(exact);
      micros[row] = Number(exact - BigInt(days[row]) * MICROS_PER_DAY);
    }
  }
  return { days, micros };
}

/** The microseconds may be negative or more than a day, but must be safe integers. */
export function joinTimes({ days, micros }: SplitTimes, nulls: Uint8Array | null): Vector {
  const values = new Float64Array(days.length);
  const writer = new ExactWriter(values);
  for (let row = 0; row < values.length; row++) {
    if (nulls?.[row]) continue;
    const midnight = days[row] * DAY_MICROS;
    values[row] = midnight + micros[row];
    if (Math.abs(midnight) + Math.abs(micros[row]) <= SAFE_MICROS) continue;
    const day = days[row] + Math.floor(micros[row] / DAY_MICROS);
    if (!(day >= FIRST_DAY && day <= LAST_DAY)) throw outOfRange(TIMESTAMP);
    writer.set(row, BigInt(days[row]) * MICROS_PER_DAY + BigInt(micros[row]));
  }
  return writer.finish(nulls);
}

/** Each interval's span, and the months that are part of it. */
export function splitIntervals(vector: Vector): { spans: Vector; months: Float64Array } {
  const { values, tail } = vector;
  const spans = new Float64Array(values.length);
  const months = new Float64Array(values.length);
  const writer = new ExactWriter(spans);
  for (let row = 0; row < values.length; row++) {
    const span = Math.round(values[row] / SPAN_UNIT) + 0;
    if (Math.abs(span) <= SAFE_MICROS) {
      spans[row] = span;
      months[row] = Math.round((values[row] - span * SPAN_UNIT + (tail ? tail[0][row] : 0)) / MONTH_UNIT) + 0;
    } else {
      const interval = unpackInterval(exactAt(vector, row));
      writer.set(row, spanOf(interval));
      months[row] = interval.months;
    }
  }
  return { spans: writer.finish(vector.nulls), months };
}

/** Applies a function of the day. Where there are more rows than days in their range, it runs once a day. */
export function mapDays(days: Float64Array, apply: (day: number) => number): Float64Array {
  let [first, last] = [LAST_DAY, FIRST_DAY];
  for (let row = 0; row < days.length; row++) {
    const day = days[row] | 0;
    if (day < first) first = day;
    if (day > last) last = day;
  }
  if (last < first || last - first >= days.length) return days.map((day) => apply(day));
  const table = new Float64Array(last - first + 1).map((_, index) => apply(first + index));
  const results = new Float64Array(days.length);
  for (let row = 0; row < days.length; row++) results[row] = table[(days[row] | 0) - first];
  return results;
}
