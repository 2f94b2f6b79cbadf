// Dates and times: 2024-02-29, 2024/2/29, 29.02.2024, 2/29/24, 29-Feb-2024 and February 29, 2024, each with an
// optional time such as T13:05:00.25+01:00 or 1:05 PM.
import {
  Cell,
  CONVENTIONAL,
  digitAt,
  FINITE,
  foldedWordOf,
  FOREIGN,
  setExact,
  SHORT_YEAR,
  TIME,
  UNFIT,
  VALUE,
  ZONE,
} from './cell';

// Orders, as `DATE_ORDERS` lists them.
const DAY_FIRST = 0;
const MONTH_FIRST = 1;
const YEAR_FIRST = 2;
/** Added to an order that the user has chosen. */
const CHOSEN = 4;

const SPACE: u8 = 0x20;
const PLUS: u8 = 0x2b;
const COMMA: u8 = 0x2c;
const DASH: u8 = 0x2d;
const POINT: u8 = 0x2e;
const SLASH: u8 = 0x2f;
const COLON: u8 = 0x3a;
const MICROS_PER_DAY: i64 = 86_400_000_000;
const FIRST_DAY: i64 = -719_162;
const LAST_DAY: i64 = 2_932_896;
const MONTH_NAMES =
  'january  february march    april    may      june     july     august   septemberoctober  november december ';
const MONTH_NAME_WIDTH = 9;

let at: usize = 0;
let end: usize = 0;
/** How many digits `takeNumber` took. */
let width = 0;
let year = 0;
let month = 0;
let day = 0;

function take(byte: u8): bool {
  if (load<u8>(at) != byte || at >= end) return false;
  at++;
  return true;
}

function takeNumber(maxWidth: i32): i32 {
  const stop = min(at + maxWidth, end);
  let value = 0;
  let next = at;
  for (; next < stop && digitAt(next) <= 9; next++) value = value * 10 + digitAt(next);
  width = i32(next - at);
  at = next;
  return value;
}

/** Takes a month's English name, or at least its first three letters. Returns 0 if there is none. */
function takeMonthName(): i32 {
  let length = 0;
  while (at + length < end && u32(load<u8>(at + length) | 0x20) - 0x61 < 26) length++;
  if (length < 3 || length > MONTH_NAME_WIDTH) return 0;
  for (let index = 0; index < 12; index++) {
    const name = changetype<usize>(MONTH_NAMES) + index * MONTH_NAME_WIDTH * 2;
    let same = 0;
    while (same < length && (load<u8>(at + same) | 0x20) == load<u8>(name + same * 2)) same++;
    if (same < length) continue;
    at += length;
    take(POINT);
    return index + 1;
  }
  return 0;
}

/** Two digits mean 1969 to 2068, as in POSIX. */
function setYear(value: i32, digits: i32): bool {
  year = digits == 2 ? value + (value < 69 ? 2000 : 1900) : value;
  if (digits == 2) Cell.traits |= SHORT_YEAR;
  return digits == 2 || digits == 4;
}

function takeYear(): bool {
  const value = takeNumber(4);
  return setYear(value, width);
}

function takeDateFromName(): bool {
  month = takeMonthName();
  if (!take(SPACE) && !take(DASH)) return false;
  day = takeNumber(2);
  take(COMMA);
  return (take(SPACE) || take(DASH)) && takeYear();
}

/** Takes the rest of a date of three numbers whose first is not a whole year. */
function takeConventionalDate(first: i32, firstWidth: i32, separator: u8, order: i32, isLenient: bool): bool {
  const second = takeNumber(2);
  const isPadded = firstWidth == 2 && width == 2;
  if (!take(separator)) return false;
  const third = takeNumber(4);
  if (!isLenient) {
    // 1.2.10 is a version and 12-10-11 a bank's code, and no one writes the month first with points.
    if (width == 2 && (separator == DASH || (separator == POINT && !isPadded))) return false;
    if (separator == POINT && order != DAY_FIRST) return false;
  }
  if (first != second || width != 4) Cell.traits |= CONVENTIONAL;
  if (order == YEAR_FIRST && width <= 2) {
    month = second;
    day = third;
    return isPadded && width == 2 && setYear(first, firstWidth);
  }
  month = order == MONTH_FIRST ? first : second;
  day = order == MONTH_FIRST ? second : first;
  return (order != YEAR_FIRST || first == second) && setYear(third, width);
}

/**
 * Matches 8 bytes against a `layout` that has `0` wherever a digit belongs. Returns the word with the value of
 * each digit and the next in that digit's byte, or -1.
 */
function digitPairs(address: usize, layout: u64, digitBytes: u64): i64 {
  const word = load<u64>(address) ^ layout;
  const strays = (((word + 0x7676767676767676) | word) & 0x8080808080808080) | (word & ~digitBytes);
  return strays ? -1 : i64(word * 10 + (word >> 8));
}

/** Takes `2024-02-29` in a few steps, since most dates are so. */
function takeIsoDate(): bool {
  const pairs = inline.always(digitPairs(at, 0x2d30302d30303030, 0x00ffff00ffffffff)); // 0000-00-
  if (pairs < 0 || at + 10 > end || digitAt(at + 8) > 9 || digitAt(at + 9) > 9) return false;
  year = i32(pairs & 0xff) * 100 + i32((pairs >> 16) & 0xff);
  month = i32((pairs >> 40) & 0xff);
  day = digitAt(at + 8) * 10 + digitAt(at + 9);
  at += 10;
  return true;
}

function takeDate(order: i32, isLenient: bool): bool {
  const first = takeNumber(8);
  const firstWidth = width;
  if (firstWidth == 0) return takeDateFromName();
  if (firstWidth == 8) {
    year = first / 10_000;
    month = (first / 100) % 100;
    day = first % 100;
    return isLenient;
  }
  const separator = load<u8>(at);
  if ((separator < DASH || separator > SLASH) && separator != SPACE) return false;
  if (!take(separator) || at == end || (firstWidth > 2 && firstWidth != 4)) return false;
  const hasName = digitAt(at) > 9;
  if (!hasName && separator == SPACE) return false;
  if (!hasName && firstWidth != 4) {
    return takeConventionalDate(first, firstWidth, separator, order & ~CHOSEN, isLenient || order >= CHOSEN);
  }
  month = hasName ? takeMonthName() : takeNumber(2);
  if (!take(separator)) return false;
  if (firstWidth != 4) {
    day = first;
    return takeYear();
  }
  year = first;
  const isMonthPadded = width == 2;
  day = takeNumber(2);
  // 2024.1.3 is a version.
  return separator != POINT || isLenient || (isMonthPadded && width == 2);
}

function isInCalendar(): bool {
  if (year < 1 || month < 1 || month > 12 || day < 1) return false;
  if (month != 2) return day <= 30 + ((month + (month >> 3)) & 1);
  return day <= 28 + i32(year % 4 == 0 && (year % 100 != 0 || year % 400 == 0));
}

/** Counts years from March, so that a leap day ends its year. */
function daysSince1970(): i32 {
  const years = month > 2 ? year : year - 1;
  const months = month > 2 ? month - 3 : month + 9;
  return years * 365 + years / 4 - years / 100 + years / 400 + (months * 153 + 2) / 5 + day - 719_469;
}

/** Takes the digits after the seconds' point. Only a lenient reading rounds those past the sixth. */
function takeMicros(isLenient: bool): i32 {
  let micros = takeNumber(6);
  if (width == 0) return -1;
  for (let digits = width; digits < 6; digits++) micros *= 10;
  if (at < end && digitAt(at) - 5 < 5) micros++;
  for (; at < end && digitAt(at) <= 9; at++) if (digitAt(at) != 0 && !isLenient) return -1;
  return micros;
}

/** Takes `Z`, `UTC`, `GMT` or an offset, if one follows. Returns its minutes east of UTC. */
function takeZone(): i32 {
  if (at == end || inline.always(take(0x5a))) return 0;
  take(SPACE);
  const name = at + 3 <= end ? foldedWordOf(at, at + 3) : 0;
  if (name == 0x637475 || name == 0x746d67) at += 3;
  const start = at;
  const isWest = take(DASH);
  if (!isWest && !take(PLUS)) return 0;
  const hours = takeNumber(2);
  const hasHours = width == 2;
  const hasColon = take(COLON);
  const minutes = takeNumber(2);
  if (!hasHours || hours > 15 || minutes > 59 || (width != 2 && (hasColon || width != 0))) at = start;
  if (hours + minutes > 0) Cell.traits |= ZONE;
  return (hours * 60 + minutes) * (isWest ? -1 : 1);
}

/** Microseconds since midnight, or -1. */
function takeTime(isLenient: bool): i64 {
  const pairs = at + 8 <= end ? inline.always(digitPairs(at, 0x30303a30303a3030, 0xffff00ffff00ffff)) : -1; // 00:00:00
  let hour = i32(pairs & 0xff);
  let minute = i32((pairs >> 24) & 0xff);
  let second = i32((pairs >> 48) & 0xff);
  if (pairs >= 0) at += 8;
  else {
    hour = takeNumber(2);
    if (width == 0 || !take(COLON)) return -1;
    minute = takeNumber(2);
    second = width == 2 && take(COLON) ? takeNumber(2) : 0;
    if (width != 2) return -1;
  }
  const micros =
    load<u8>(at - 6) == COLON && (inline.always(take(POINT)) || take(COMMA)) ? takeMicros(isLenient) : 0;
  if (!take(SPACE) && at + 3 <= end && (load<u32>(at) & 0xffffff) == 0xaf80e2) at += 3; // U+202F
  const half = at + 2 <= end ? load<u16>(at) | 0x2020 : 0;
  if (half == 0x6d61 || half == 0x6d70) {
    if (hour < 1 || hour > 12) return -1;
    hour = (hour % 12) + (half == 0x6d70 ? 12 : 0);
    at += 2;
  }
  if (hour > 23 || minute > 59 || second > 59 || micros < 0) return -1;
  return i64((hour * 60 + minute) * 60 + second) * 1_000_000 + micros;
}

/** Reads a cell as days or as microseconds since 1970. A time with an offset becomes the same instant in UTC. */
export function readMoment(start: usize, stop: usize, order: i32, isLenient: bool, asDays: bool): i32 {
  at = start;
  end = stop;
  Cell.traits = FINITE;
  if (!(takeIsoDate() || takeDate(order, isLenient)) || !isInCalendar()) return FOREIGN;
  const days = daysSince1970();
  let sinceMidnight: i64 = 0;
  if (at < end) {
    take(COMMA);
    sinceMidnight = inline.always(take(0x54)) || take(SPACE) ? takeTime(isLenient) : -1;
    if (sinceMidnight < 0) return FOREIGN;
    sinceMidnight -= i64(takeZone()) * 60_000_000;
    Cell.traits |= TIME;
  }
  const micros = i64(days) * MICROS_PER_DAY + sinceMidnight;
  if (at != end || micros < FIRST_DAY * MICROS_PER_DAY || micros >= (LAST_DAY + 1) * MICROS_PER_DAY) {
    return FOREIGN;
  }
  const value = asDays ? i64(days) : micros;
  setExact(u64(abs(value)), value < 0);
  return asDays && sinceMidnight != 0 ? UNFIT : VALUE;
}
