// Reads JSON rows that differ from a model row only in their strings, numbers, booleans and nulls. It stops at any
// other row, valid or not, and leaves that to the general reader.
//
//   model   u32 start, u32 end for the text before each value, and then for that after the last
//   field   as in csv.ts. A string is QUOTED, with its escapes resolved in place; null is empty
import { digitAt } from './cell';
import { QUOTED } from './csv';

const QUOTE: u8 = 0x22;
const BACKSLASH: u8 = 0x5c;
const ESCAPE_U: u16 = 0x755c;
const NULL: u32 = 0x6c6c756e;
const TRUE: u32 = 0x65757274;
const FALS: u32 = 0x736c6166;

/** The address after the text of a model's entry if it stands at `at`, or 0. */
function skipText(at: usize, entry: usize): usize {
  const start = load<u32>(entry);
  const length = load<u32>(entry, 4) - start;
  for (let done: u32 = 0; done < length; done += 16) {
    const differences = i8x16.bitmask(i8x16.ne(v128.load(at + done), v128.load(start + done)));
    if (differences != 0 && done + u32(ctz(differences)) < length) return 0;
  }
  return at + length;
}

/** The first quote, backslash or control character from `at` on. */
function findStop(at: usize): usize {
  let found: i32;
  do {
    const bytes = v128.load(at);
    const marks = v128.or(i8x16.eq(bytes, i8x16.splat(QUOTE)), i8x16.eq(bytes, i8x16.splat(BACKSLASH)));
    found = i8x16.bitmask(v128.or(marks, i8x16.lt_u(bytes, i8x16.splat(0x20))));
    at += 16;
  } while (found == 0);
  return at - 16 + ctz(found);
}

/** The value of the `\uXXXX` at `at`, or -1. */
function unitAt(at: usize): i32 {
  if (load<u16>(at) != ESCAPE_U) return -1;
  let unit = 0;
  for (let place = at + 2; place < at + 6; place++) {
    const letter = (u32(load<u8>(place)) | 0x20) - 0x61;
    if (digitAt(place) > 9 && letter > 5) return -1;
    unit = (unit << 4) | i32(digitAt(place) <= 9 ? digitAt(place) : letter + 10);
  }
  return unit;
}

/** What a letter after a backslash stands for, or -1. */
function escaped(letter: u8): i32 {
  if (letter == QUOTE || letter == BACKSLASH || letter == 0x2f) return letter;
  if (letter == 0x6e) return 0x0a;
  if (letter == 0x74) return 0x09;
  if (letter == 0x72) return 0x0d;
  return letter == 0x62 ? 0x08 : letter == 0x66 ? 0x0c : -1;
}

/** Writes a code point as UTF-8, and returns the address after it. */
function writePoint(to: usize, point: i32): usize {
  const more = i32(point >= 0x80) + i32(point >= 0x800) + i32(point >= 0x10000);
  store<u8>(to, more == 0 ? point : (0xff80 >> more) | (point >> (6 * more)));
  for (let left = more - 1; left >= 0; left--) store<u8>(++to, 0x80 | ((point >> (6 * left)) & 0x3f));
  return to + 1;
}

/** Reads a string whose content starts at `at`. Returns the address after it, or 0. */
function readString(at: usize, field: usize): usize {
  store<u32>(field, at);
  let to = (at = inline.always(findStop(at)));
  while (load<u8>(at) == BACKSLASH) {
    let point = unitAt(at);
    const isUnit = point >= 0;
    if (!isUnit) point = escaped(load<u8>(at, 1));
    at += isUnit ? 6 : 2;
    if (point >> 10 == 0xd800 >> 10 && unitAt(at) >> 10 == 0xdc00 >> 10) {
      point = 0x10000 + ((point & 0x3ff) << 10) + (unitAt(at) & 0x3ff);
      at += 6;
    }
    if (point < 0 || point >> 11 == 0xd800 >> 11) return 0;
    to = writePoint(to, point);
    const length = findStop(at) - at;
    memory.copy(to, at, length);
    to += length;
    at += length;
  }
  store<u32>(field, to | QUOTED, 4);
  return load<u8>(at) == QUOTE ? at + 1 : 0;
}

/** The address after one or more digits, or 0. */
function skipDigits(at: usize): usize {
  if (digitAt(at) > 9) return 0;
  while (digitAt(at) <= 9) at++;
  return at;
}

/** The address after a number or a boolean, or 0. */
function skipAtom(at: usize): usize {
  if (load<u32>(at) == TRUE) return at + 4;
  if (load<u32>(at) == FALS) return load<u8>(at, 4) == 0x65 ? at + 5 : 0;
  if (load<u8>(at) == 0x2d) at++;
  at = digitAt(at) == 0 ? at + 1 : inline.always(skipDigits(at));
  if (at != 0 && load<u8>(at) == 0x2e) at = skipDigits(at + 1);
  if (at == 0 || (load<u8>(at) | 0x20) != 0x65) return at;
  const sign = load<u8>(at, 1);
  return skipDigits(at + 1 + usize(sign == 0x2b || sign == 0x2d));
}

function readValue(at: usize, field: usize): usize {
  if (load<u8>(at) == QUOTE) return inline.always(readString(at + 1, field));
  const isNull = load<u32>(at) == NULL;
  const next = isNull ? at + 4 : inline.always(skipAtom(at));
  store<u32>(field, at);
  store<u32>(field, isNull ? at : next, 4);
  return next;
}

/**
 * Reads up to `maxRows` rows of `width` values that end by `end`, and returns how many. `reached` gets the address
 * after the last. A zero byte must follow the input. The row at which it stops is spoilt.
 */
export function scanLikeRows(
  at: usize,
  end: usize,
  model: usize,
  width: u32,
  fields: usize,
  maxRows: u32,
  reached: usize,
): u32 {
  let rowCount: u32 = 0;
  for (; rowCount < maxRows; rowCount++) {
    let next = inline.always(skipText(at, model));
    for (let entry = model + 8; next != 0 && entry <= model + (width << 3); entry += 8) {
      next = inline.always(readValue(next, fields));
      if (next != 0) next = inline.always(skipText(next, entry));
      fields += 8;
    }
    if (next == 0 || next > end) break;
    at = next;
  }
  store<u32>(reached, at);
  return rowCount;
}
