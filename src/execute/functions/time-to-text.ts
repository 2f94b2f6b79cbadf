// to_char of a date or timestamp.
import { dayOfTimestamp, MICROS_PER_DAY } from '../../base/calendar.js';
import { DAY_FIELDS } from './time-fields.js';
import { DAY_NAMES, MONTH_NAMES, parseTemplate, type TemplateField } from './time-template.js';

type Part<T> = (days: number, micros: number) => T;

const JULIAN_DAY_OF_1970 = 2_440_588;
const { year, month, day, isoyear, isodow, doy } = DAY_FIELDS;
const hour: Part<number> = (_, micros) => Math.floor(micros / 3.6e9);
const hourOf12: Part<number> = (days, micros) => hour(days, micros) % 12 || 12;
const secondOfDay: Part<number> = (_, micros) => Math.floor(micros / 1e6);

function lastDigits(count: number, part: Part<number>): readonly [number, Part<number>] {
  return [count, (days, micros): number => part(days, micros) % 10 ** count];
}

function fraction(digits: number): readonly [number, Part<number>] {
  return lastDigits(digits, (_, micros) => Math.floor(micros / 10 ** (6 - digits)));
}

/** Each field with the width to which zeros pad it. */
const DAY_NUMBERS: Readonly<Record<string, readonly [number, Part<number>]>> = {
  ...Object.fromEntries([1, 2, 3, 4].map((count) => ['Y'.repeat(count), lastDigits(count, year)])),
  ...Object.fromEntries([1, 2, 3, 4].map((count) => ['I'.padEnd(count, 'Y'), lastDigits(count, isoyear)])),
  CC: [2, DAY_FIELDS.century],
  Q: [1, DAY_FIELDS.quarter],
  MM: [2, month],
  WW: [2, (days): number => Math.ceil(doy(days) / 7)],
  W: [1, (days): number => Math.ceil(day(days) / 7)],
  IW: [2, DAY_FIELDS.week],
  DDD: [3, doy],
  DD: [2, day],
  D: [1, (days): number => DAY_FIELDS.dow(days) + 1],
  ID: [1, isodow],
  J: [1, (days): number => days + JULIAN_DAY_OF_1970],
};
const FRACTIONS: typeof DAY_NUMBERS = {
  ...Object.fromEntries([1, 2, 3, 4, 5, 6].map((digits) => [`FF${digits}`, fraction(digits)])),
  MS: fraction(3),
  US: fraction(6),
};
const NUMBERS: typeof DAY_NUMBERS = {
  ...DAY_NUMBERS,
  ...FRACTIONS,
  HH24: [2, hour],
  HH12: [2, hourOf12],
  HH: [2, hourOf12],
  MI: [2, (_, micros): number => Math.floor(micros / 6e7) % 60],
  SS: [2, (days, micros): number => secondOfDay(days, micros) % 60],
  SSSS: [1, secondOfDay],
  SSSSS: [1, secondOfDay],
};

function meridiem(morning: string, evening: string): readonly [number, Part<string>] {
  return [0, (days, micros): string => (hour(days, micros) < 12 ? morning : evening)];
}

/** Each field with the width to which spaces pad it. */
const DAY_WORDS: Readonly<Record<string, readonly [number, Part<string>]>> = {
  MONTH: [9, (days): string => MONTH_NAMES[month(days) - 1]],
  MON: [3, (days): string => MONTH_NAMES[month(days) - 1].slice(0, 3)],
  DAY: [9, (days): string => DAY_NAMES[isodow(days) - 1]],
  DY: [3, (days): string => DAY_NAMES[isodow(days) - 1].slice(0, 3)],
};
const WORDS: typeof DAY_WORDS = {
  ...DAY_WORDS,
  AM: meridiem('AM', 'PM'),
  PM: meridiem('AM', 'PM'),
  'A.M.': meridiem('A.M.', 'P.M.'),
  'P.M.': meridiem('A.M.', 'P.M.'),
};

function ordinalEnding(number: number): string {
  return (Math.floor(number / 10) % 10 !== 1 && ['th', 'st', 'nd', 'rd'][number % 10]) || 'th';
}

/** Gives a word the case of the template's own. */
function inCaseOf(spelling: string, word: string): string {
  if (spelling === spelling.toUpperCase()) return word.toUpperCase();
  return spelling === spelling.toLowerCase() ? word.toLowerCase() : word;
}

function writerOf({ name, spelling, bare, ordinal }: TemplateField): Part<string> {
  if (name in WORDS) {
    const [width, word] = WORDS[name];
    return (days, micros) => inCaseOf(spelling, word(days, micros)).padEnd(bare ? 0 : width);
  }
  const [width, part] = NUMBERS[name];
  const padded = bare && !(name in FRACTIONS) ? 0 : width;
  return (days, micros) => {
    const number = part(days, micros);
    return String(number).padStart(padded, '0') + (ordinal && inCaseOf(ordinal, ordinalEnding(number)));
  };
}

export interface TimeWriter {
  readonly write: (timestamp: bigint) => string;
  readonly usesClock: boolean;
}

export function timeWriter(template: string): TimeWriter {
  const pieces = parseTemplate(template, (name) => name in NUMBERS || name in WORDS);
  const writers = pieces.map((piece) => (typeof piece === 'string' ? (): string => piece : writerOf(piece)));
  return {
    usesClock: pieces.some(
      (piece) => typeof piece !== 'string' && !(piece.name in DAY_NUMBERS || piece.name in DAY_WORDS),
    ),
    write: (timestamp): string => {
      const days = dayOfTimestamp(timestamp);
      const micros = Number(timestamp - BigInt(days) * MICROS_PER_DAY);
      return writers.map((write) => write(days, micros)).join('');
    },
  };
}
