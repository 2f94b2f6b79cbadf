// Values other than text, spelled as `formatScalar` does but straight into bytes where that is simple.
import { formatDate } from '../../base/calendar.js';
import { scaleOf } from '../../base/data-type.js';
import { formatScalar } from '../../base/scalar.js';
import type { Column } from '../../column/column.js';
import { exactAt } from '../../column/exact.js';
import type { ByteBuilder } from '../byte-builder.js';

const MICROS_PER_DAY = 86_400_000_000;
const MAX_SAFE_DIGITS = 16;
const DIGIT_ZERO = 0x30;

/** Adds the value of a row that is not NULL. */
export type Speller = (row: number, into: ByteBuilder) => void;

/** For a safe integer from 0, with zeros in front up to `leastDigits`. */
function appendDigits(value: number, leastDigits: number, into: ByteBuilder): void {
  let digits = 1;
  for (let power = 10; value >= power; power *= 10) digits++;
  digits = Math.max(digits, leastDigits);
  into.reserve(digits);
  for (let at = into.length + digits - 1; at >= into.length; at--) {
    const tens = value < 2 ** 31 ? (value / 10) | 0 : Math.floor(value / 10);
    into.bytes[at] = DIGIT_ZERO + (value - 10 * tens);
    value = tens;
  }
  into.length += digits;
}

function appendDecimal(unscaled: number, scale: number, into: ByteBuilder): void {
  if (unscaled < 0) into.appendAscii('-');
  const magnitude = Math.abs(unscaled);
  if (scale === 0) return appendDigits(magnitude, 1, into);
  const unit = 10 ** Math.min(scale, MAX_SAFE_DIGITS);
  const fraction = magnitude % unit;
  appendDigits((magnitude - fraction) / unit, 1, into);
  into.appendAscii('.');
  appendDigits(fraction, scale, into);
}

function appendTime(micros: number, into: ByteBuilder): void {
  const seconds = (micros / 1e6) | 0;
  const fraction = (micros - 1e6 * seconds) | 0;
  into.appendAscii('T');
  appendDigits(Math.floor(seconds / 3600), 2, into);
  into.appendAscii(':');
  appendDigits(Math.floor(seconds / 60) % 60, 2, into);
  into.appendAscii(':');
  appendDigits(seconds % 60, 2, into);
  into.appendAscii('.');
  if (fraction % 1000 === 0) appendDigits(fraction / 1000, 3, into);
  else appendDigits(fraction, 6, into);
  into.appendAscii('Z');
}

function daySpeller(): (day: number) => string {
  const spellings = new Map<number, string>();
  return (day) => {
    let text = spellings.get(day);
    if (text === undefined) spellings.set(day, (text = formatDate(day)));
    return text;
  };
}

export function spellerFor({ type, vector }: Column): Speller {
  const { values } = vector;
  if (type.kind === 'boolean') return (row, into) => into.appendAscii(values[row] ? 'true' : 'false');
  if (type.kind === 'double') return (row, into) => into.appendAscii(formatScalar(values[row], type));
  if (vector.tail) return (row, into) => into.appendAscii(formatScalar(exactAt(vector, row), type));
  const scale = scaleOf(type);
  if (type.kind !== 'date' && type.kind !== 'timestamp')
    return (row, into) => appendDecimal(values[row], scale, into);
  const spellDay = daySpeller();
  if (type.kind === 'date') return (row, into) => into.appendAscii(spellDay(values[row]));
  return (row, into) => {
    const day = Math.floor(values[row] / MICROS_PER_DAY);
    // Negative if the quotient was rounded up to a whole day.
    const rest = values[row] - day * MICROS_PER_DAY;
    into.appendAscii(spellDay(day - Number(rest < 0)));
    appendTime(rest < 0 ? rest + MICROS_PER_DAY : rest, into);
  };
}
