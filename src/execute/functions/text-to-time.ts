// to_date and to_timestamp of text. As in PostgreSQL, any separator stands for any other, spaces are skipped, a
// field that the text ends before has its least value, and text after the last field is ignored.
import { MICROS_PER_DAY } from '../../base/calendar.js';
import { LexicolError } from '../../base/errors.js';
import { quoted } from '../../base/printable.js';
import { checkedDay } from './time-makers.js';
import { DAY_NAMES, MONTH_NAMES, parseTemplate, type TemplatePiece } from './time-template.js';

type Slot =
  'year' | 'month' | 'day' | 'weekday' | 'hour' | 'hourOf12' | 'afternoon' | 'minute' | 'second' | 'micros';

interface FieldReader {
  readonly slot: Slot;
  /** The digits that it takes if another number follows at once, or the words that it may be. */
  readonly form: number | readonly string[];
  readonly value: (written: string) => number;
}

function digits(slot: Slot, width = 2, value: FieldReader['value'] = Number): FieldReader {
  return { slot, form: width, value };
}

function words(slot: Slot, names: readonly string[], length?: number): FieldReader {
  const form = names.map((name) => name.slice(0, length).toLowerCase());
  return { slot, form, value: (written) => form.indexOf(written.toLowerCase()) + 1 };
}

function fraction(width: number): FieldReader {
  return digits('micros', width, (written) =>
    written.length > width ? NaN : Number(written.padEnd(6, '0')),
  );
}

function nearYear(written: string): number {
  const year = Number(written);
  return written.length > 2 ? year : year + (year < 70 ? 2000 : 1900);
}

const READERS: Readonly<Record<string, FieldReader>> = {
  YYYY: digits('year', 4),
  YY: digits('year', 2, nearYear),
  MM: digits('month'),
  MONTH: words('month', MONTH_NAMES),
  MON: words('month', MONTH_NAMES, 3),
  DD: digits('day'),
  DAY: words('weekday', DAY_NAMES),
  DY: words('weekday', DAY_NAMES, 3),
  HH24: digits('hour'),
  HH12: digits('hourOf12'),
  HH: digits('hourOf12'),
  AM: words('afternoon', ['AM', 'PM']),
  PM: words('afternoon', ['AM', 'PM']),
  MI: digits('minute'),
  SS: digits('second'),
  MS: fraction(3),
  US: fraction(6),
};

/** What the piece takes from the text. A field's value is the first group. */
function tokenOf(piece: TemplatePiece, next: TemplatePiece | undefined): RegExp {
  if (typeof piece === 'string') {
    return /^[^\p{L}\d]$/u.test(piece) ? /[^\p{L}\d]?/uy : new RegExp(`.{0,${[...piece].length}}`, 'suy');
  }
  const { form } = READERS[piece.name];
  if (typeof form !== 'number') return new RegExp(`\\s*(${form.join('|')})\\s*`, 'iy');
  const touches = typeof next === 'object' && typeof READERS[next.name].form === 'number' && !piece.bare;
  return new RegExp(`\\s*(\\d${touches ? `{${form}}` : '+'})${piece.ordinal ? '..' : ''}\\s*`, 'y');
}

function timestampOf(slots: Partial<Record<Slot, number>>): bigint | undefined {
  const { year = 1, month = 1, day = 1, hourOf12, afternoon, minute = 0, second = 0, micros = 0 } = slots;
  const written = hourOf12 ?? slots.hour ?? 0;
  const isOf12 = hourOf12 !== undefined || afternoon !== undefined;
  if ((isOf12 ? written < 1 || written > 12 : written > 23) || minute > 59 || second > 59) return undefined;
  const hour = isOf12 ? (written % 12) + (afternoon === 2 ? 12 : 0) : written;
  return (
    checkedDay(year, month, day) * MICROS_PER_DAY +
    BigInt(((hour * 60 + minute) * 60 + second) * 1e6 + micros)
  );
}

export function timeReader(template: string): (text: string) => bigint {
  const pieces = parseTemplate(template, (name) => name in READERS);
  const tokens = pieces.map((piece, index) => tokenOf(piece, pieces.at(index + 1)));
  const read = (text: string): bigint | undefined => {
    const slots: Partial<Record<Slot, number>> = {};
    for (let index = 0, at = 0; index < pieces.length && at < text.length; at = tokens[index++].lastIndex) {
      const piece = pieces[index];
      tokens[index].lastIndex = at;
      const match = tokens[index].exec(text);
      if (!match) return undefined;
      if (typeof piece === 'string') continue;
      const { slot, value } = READERS[piece.name];
      // A field may come twice, but with one value. NaN equals none.
      if ((slots[slot] ??= value(match[1])) !== value(match[1])) return undefined;
    }
    return slots.year === undefined ? undefined : timestampOf(slots);
  };
  return (text) => {
    const timestamp = read(text);
    if (timestamp !== undefined) return timestamp;
    throw new LexicolError(
      'INVALID_VALUE',
      `${quoted(text)} is not a time with a year in the form ${quoted(template)}.`,
    );
  };
}
