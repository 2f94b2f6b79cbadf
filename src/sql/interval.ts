// An interval has PostgreSQL's three parts, packed into one exact integer:
//
//   span × 2^60 + months × 2^32 + days        span = micros + (days + 30 × months) × 86,400,000,000
//
// The two low fields are signed. The packing is linear, so intervals are negated and summed as decimals are, and
// they sort by their span, as in PostgreSQL. A sum of like signs passes 38 digits before it overflows a field.
import { MICROS_PER_DAY } from '../base/calendar.js';
import { LexicolError } from '../base/errors.js';

export const SPAN_SHIFT = 60;
export const MONTHS_SHIFT = 32;
export const DAYS_PER_MONTH = 30;
const MAX_MONTHS = 30_000_000;
const MAX_DAYS = 900_000_000;
const MAX_SPAN = BigInt(MAX_DAYS) * MICROS_PER_DAY;

export interface Interval {
  readonly months: number;
  readonly days: number;
  readonly micros: bigint;
}

export function intervalOutOfRange(): LexicolError {
  return new LexicolError('OUT_OF_RANGE', 'A value is out of range for interval.');
}

/** The length in microseconds by which intervals are compared. */
export function spanOf({ months, days, micros }: Interval): bigint {
  return micros + BigInt(days + DAYS_PER_MONTH * months) * MICROS_PER_DAY;
}

export function packInterval(interval: Interval): bigint {
  const { months, days } = interval;
  if (!(Math.abs(months) <= MAX_MONTHS && Math.abs(days) <= MAX_DAYS)) throw intervalOutOfRange();
  const span = spanOf(interval);
  if (span > MAX_SPAN || span < -MAX_SPAN) throw intervalOutOfRange();
  return (span << BigInt(SPAN_SHIFT)) + (BigInt(months) << BigInt(MONTHS_SHIFT)) + BigInt(days);
}

export function unpackInterval(packed: bigint): Interval {
  const low = BigInt.asIntN(SPAN_SHIFT, packed);
  const days = BigInt.asIntN(MONTHS_SHIFT, low);
  const months = (low - days) >> BigInt(MONTHS_SHIFT);
  const span = (packed - low) >> BigInt(SPAN_SHIFT);
  const micros = span - (days + BigInt(DAYS_PER_MONTH) * months) * MICROS_PER_DAY;
  return { months: Number(months), days: Number(days), micros };
}
