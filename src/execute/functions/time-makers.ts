// Dates, timestamps and intervals from numbers.
import { MICROS_PER_DAY } from '../../base/calendar.js';
import { LexicolError } from '../../base/errors.js';
import { packInterval } from '../../sql/interval.js';
import { eager, type Implementations } from '../expressions/evaluator.js';
import { scalarFunction } from '../expressions/per-distinct.js';
import { dayOf, daysInMonth } from './civil.js';
import { roundHalfToEven } from './rounding.js';
import { wholeMicros } from './time-arithmetic.js';
import { joinTimes } from './time-vectors.js';

export function checkedDay(year: number, month: number, day: number): bigint {
  if (year >= 1 && year <= 9999 && month >= 1 && month <= 12 && day >= 1 && day <= daysInMonth(year, month)) {
    return BigInt(dayOf(year, month, day));
  }
  throw new LexicolError(
    'OUT_OF_RANGE',
    `The years 1 to 9999 have no day ${day} of month ${month} in ${year}.`,
  );
}

function clockMicros(hours: bigint, minutes: bigint, seconds: number): bigint {
  return (hours * 60n + minutes) * 60_000_000n + wholeMicros(seconds * 1e6);
}

function makeDate(year: bigint, month: bigint, day: bigint): bigint {
  return checkedDay(Number(year), Number(month), Number(day));
}

function makeTimestamp(
  ...[year, month, day, hour, minute, second]: [bigint, bigint, bigint, bigint, bigint, number]
): bigint {
  const valid = hour >= 0n && minute >= 0n && minute < 60n && second >= 0 && second <= 60;
  if (!valid || clockMicros(hour, minute, second) > MICROS_PER_DAY) {
    throw new LexicolError('OUT_OF_RANGE', `A day has no time ${hour}:${minute}:${second}.`);
  }
  return makeDate(year, month, day) * MICROS_PER_DAY + clockMicros(hour, minute, second);
}

function makeInterval(
  ...[years, months, weeks, days, hours, minutes, seconds]: [
    bigint,
    bigint,
    bigint,
    bigint,
    bigint,
    bigint,
    number,
  ]
): bigint {
  return packInterval({
    months: Number(years * 12n + months),
    days: Number(weeks * 7n + days),
    micros: clockMicros(hours, minutes, seconds),
  });
}

const fromEpoch = eager(([{ values: seconds, nulls }], _, length) => {
  const days = new Float64Array(length);
  const micros = new Float64Array(length);
  for (let row = 0; row < length; row++) {
    days[row] = Math.floor(seconds[row] / 86_400) + 0;
    micros[row] = roundHalfToEven((seconds[row] - days[row] * 86_400) * 1e6);
  }
  return joinTimes({ days, micros }, nulls);
});

export const TIME_MAKERS: Implementations = {
  make_date: scalarFunction(makeDate),
  make_timestamp: scalarFunction(makeTimestamp),
  make_interval: scalarFunction(makeInterval),
  from_epoch: fromEpoch,
};
