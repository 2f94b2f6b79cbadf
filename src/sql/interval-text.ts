// Intervals as PostgreSQL reads and writes them: `1 year 2 mons -3 days +04:05:06.5`.
import { MICROS_PER_DAY } from '../base/calendar.js';
import { type Decimal, parseDecimal, powerOfTen, rescale } from '../base/decimal.js';
import { DAYS_PER_MONTH, type Interval } from './interval.js';
import { CLOCK_MICROS, type TimeField, timeField, type TimeUnit, UNIT_MONTHS } from './time-units.js';

type Quantity = readonly [amount: string, unit: TimeField | undefined];

/** The fields after a literal, as in `interval '1:30' minute to second`. */
export interface IntervalFields {
  readonly first: TimeUnit;
  readonly last: TimeUnit;
}

const MAX_TEXT_LENGTH = 256;
const NUMBER = String.raw`(?:\d+(?:\.\d*)?|\.\d+)`;
const PIECE = new RegExp(
  String.raw`[\s,]*([+-]?)\s*(?:(\d+):(\d+)(?::(\d+))?(\.\d*)?|(\d+)-(\d+)|(${NUMBER})\s*([a-z]*))(?![.:])`,
  'giy',
);
const ISO_8601 = new RegExp('^P(?!$)Y?M?W?D?(?:TH?M?S?)?$'.replace(/([YMWDHS])\?/g, `(?:(-?${NUMBER})$1)?`));
const ISO_UNITS: readonly TimeUnit[] = ['year', 'month', 'week', 'day', 'hour', 'minute', 'second'];

/** Two numbers are hours and minutes, unless they have a fraction or the literal's fields say otherwise. */
function clockQuantities(piece: RegExpMatchArray, fields?: IntervalFields): Quantity[] {
  const [, sign, first, second, third, fraction = ''] = piece as (string | undefined)[];
  const startsAtMinutes = !third && (fraction || (fields?.first === 'minute' && fields.last === 'second'));
  const [hours, minutes, seconds = '0'] = startsAtMinutes ? ['0', first, second] : [first, second, third];
  const valid = Number(minutes) < 60 && Number(seconds) <= 60;
  return [
    [`${sign}${hours}`, valid ? 'hour' : undefined],
    [`${sign}${minutes}`, 'minute'],
    [`${sign}${seconds}${fraction}`, 'second'],
  ];
}

/** A quantity without a unit stands for text that is none. */
function quantitiesOf(text: string, fields?: IntervalFields): Quantity[] {
  const iso = ISO_8601.exec(text);
  if (iso) return ISO_UNITS.map((unit, index) => [iso[index + 1] ?? '0', unit]);
  const pieces = [...text.matchAll(PIECE)];
  if (pieces.map(([piece]) => piece).join('') !== text) return [];
  // A bare number counts days before hours, and at the end it counts the last field.
  return pieces.reduceRight<Quantity[]>((later, piece) => {
    const [, sign, clock, , , , years, months, amount, word] = piece;
    if (clock) return [...clockQuantities(piece, fields), ...later];
    if (years)
      return [[sign + years, 'year'], [sign + months, Number(months) < 12 ? 'month' : undefined], ...later];
    const implied =
      later.length === 0 ? (fields?.last ?? 'second') : later[0][1] === 'hour' ? 'day' : undefined;
    return [[sign + amount, word ? timeField(word) : implied], ...later];
  }, []);
}

/** A fraction of a year is rounded to months. One of a month, week or day spills into the smaller parts. */
function lengthOf({ unscaled, scale }: Decimal, unit: TimeField): Interval | undefined {
  const times = (factor: number): number => Number(rescale(unscaled * BigInt(factor), scale, 0));
  const [clockMicros, unitMonths] = [CLOCK_MICROS[unit], UNIT_MONTHS[unit]];
  if (clockMicros) return { months: 0, days: 0, micros: rescale(unscaled * BigInt(clockMicros), scale, 0) };
  if (unitMonths && unitMonths >= 12) return { months: times(unitMonths), days: 0, micros: 0n };
  if (unit !== 'month' && unit !== 'week' && unit !== 'day') return undefined;
  const one = powerOfTen(scale);
  const days =
    unit === 'month' ? (unscaled % one) * BigInt(DAYS_PER_MONTH) : unscaled * (unit === 'week' ? 7n : 1n);
  return {
    months: unit === 'month' ? Number(unscaled / one) : 0,
    days: Number(days / one),
    micros: rescale((days % one) * MICROS_PER_DAY, scale, 0),
  };
}

/** Drops all that is smaller than the unit, which must not be the week. */
export function truncateInterval({ months, days, micros }: Interval, unit: TimeUnit): Interval {
  const [clockMicros, unitMonths] = [CLOCK_MICROS[unit], UNIT_MONTHS[unit]];
  if (unitMonths) return { months: months - (months % unitMonths), days: 0, micros: 0n };
  return { months, days, micros: clockMicros ? micros - (micros % BigInt(clockMicros)) : 0n };
}

/** Undefined when the text is no interval. */
export function parseInterval(text: string, fields?: IntervalFields): Interval | undefined {
  if (text.length > MAX_TEXT_LENGTH) return undefined;
  const body = text.trim().replace(/^@/, '');
  const ago = /\sago$/i.test(body);
  const quantities = quantitiesOf(ago ? body.slice(0, -3).trimEnd() : body, fields);
  const units = new Set(quantities.map(([, unit]) => unit));
  if (units.size === 0 || units.size < quantities.length) return undefined;
  const sign = ago ? -1 : 1;
  const sum = { months: 0, days: 0, micros: 0n };
  for (const [amount, unit] of quantities) {
    const decimal = parseDecimal(amount);
    const length = decimal && unit && lengthOf(decimal, unit);
    if (!length) return undefined;
    sum.months += sign * length.months;
    sum.days += sign * length.days;
    sum.micros += BigInt(sign) * length.micros;
  }
  return fields && fields.last !== 'second' ? truncateInterval(sum, fields.last) : sum;
}

function formatClock(micros: bigint): string {
  const seconds = micros / 1_000_000n;
  const clock = [seconds / 3600n, (seconds / 60n) % 60n, seconds % 60n].map((part) =>
    String(part).padStart(2, '0'),
  );
  return clock.join(':') + `.${String(micros % 1_000_000n).padStart(6, '0')}`.replace(/\.?0*$/, '');
}

export function formatInterval({ months, days, micros }: Interval): string {
  const parts: string[] = [];
  const plus = (): string => (parts.at(-1)?.startsWith('-') ? '+' : '');
  for (const [unit, count] of Object.entries({
    year: Math.trunc(months / 12),
    mon: months % 12,
    day: days,
  })) {
    if (count !== 0) parts.push(`${count > 0 ? plus() : ''}${count} ${unit}${count === 1 ? '' : 's'}`);
  }
  if (micros < 0n) parts.push(`-${formatClock(-micros)}`);
  else if (micros > 0n || parts.length === 0) parts.push(plus() + formatClock(micros));
  return parts.join(' ');
}
