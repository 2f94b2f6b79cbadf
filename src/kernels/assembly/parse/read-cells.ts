// Reads a column of written cells as values, and sums up what their spellings say of the column's type.
//
//   job      u32 bytes, offsets, cell count, states (u8), values (f64), tails (f64), then the summary
//   summary  u32 traits, most whole digits, greatest scale, first CONVENTIONAL cell, a bit for each state seen
import {
  Cell,
  CONVENTIONAL,
  digitAt,
  EMPTY,
  FINITE,
  foldedWordOf,
  FOREIGN,
  MISSING_WORD,
  VALUE,
  wordOf,
} from './cell';
import { readMoment } from './moment';
import { readNumber } from './number';

const NUMBERS = 0;
const MOMENTS = 1;
const BOOLEANS = 2;

// The settings of the job in hand.
let convention = 0;
let isLenient = false;
let scale = 0;
let limit: u64 = 0;
let negativeLimit: u64 = 0;
let asDays = false;

function isBlank(byte: u8): bool {
  return byte == 0x20 || byte == 0x09;
}

/** NA, N/A, #N/A, NULL, null or \N. */
function isMissingWord(word: u64): bool {
  return (
    word == 0x414e ||
    word == 0x412f4e ||
    word == 0x412f4e23 ||
    word == 0x4c4c554e ||
    word == 0x6c6c756e ||
    word == 0x4e5c
  );
}

/** `true` or `false` in any case; if lenient, also t, yes, y, on, 1 and their opposites. */
function readBoolean(at: usize, end: usize): i32 {
  const word = foldedWordOf(at, end);
  const isYes = word == 0x74 || word == 0x736579 || word == 0x79 || word == 0x6e6f || word == 0x31;
  const isNo = word == 0x66 || word == 0x6f6e || word == 0x6e || word == 0x66666f || word == 0x30;
  const isTrue = word == 0x65757274;
  Cell.traits = FINITE;
  Cell.value = f64(isTrue || isYes);
  return isTrue || word == 0x65736c6166 || (isLenient && (isYes || isNo)) ? VALUE : FOREIGN;
}

function readCell(family: i32, at: usize, end: usize): i32 {
  Cell.traits = Cell.wholeDigits = Cell.scale = 0;
  Cell.tail = 0;
  while (at < end && isBlank(load<u8>(at))) at++;
  while (at < end && isBlank(load<u8>(end - 1))) end--;
  if (at == end) return EMPTY;
  let state: i32;
  if (family == NUMBERS) state = readNumber(at, end, u8(convention), isLenient, scale, limit, negativeLimit);
  else if (family == MOMENTS) state = readMoment(at, end, convention, isLenient, asDays);
  else state = readBoolean(at, end);
  return state == FOREIGN && isMissingWord(wordOf(at, end)) ? MISSING_WORD : state;
}

/**
 * The value of one to eight digits with no leading zero, or -1. It adds neighbouring digits, pairs and fours
 * within one word, so the commonest cell takes no branch that depends on its length.
 */
function readShortInteger(at: usize, length: u32): i32 {
  if (length - 1 >= 8 || (digitAt(at) == 0) & (length > 1)) return -1;
  let word = (load<u64>(at) ^ 0x3030303030303030) << u64(64 - (length << 3));
  if (((word + 0x7676767676767676) | word) & 0x8080808080808080) return -1;
  word = (word * 10 + (word >> 8)) & 0x00ff00ff00ff00ff;
  word = (word * 100 + (word >> 16)) & 0x0000ffff0000ffff;
  return i32(word * 10_000 + (word >> 32));
}

function readCells(family: i32, job: usize, stopsAtForeign: bool): void {
  const bytes = load<u32>(job);
  const offsets = load<u32>(job, 4);
  const count = load<u32>(job, 8);
  const states = load<u32>(job, 12);
  const values = load<u32>(job, 16);
  const tails = load<u32>(job, 20);
  const takesShortIntegers = family == NUMBERS && (scale < 0 || (scale == 0 && limit >= 99_999_999));
  let traits = 0;
  let wholeDigits = 0;
  let greatestScale = 0;
  let firstConventional = count;
  let statesSeen = 0;
  for (let row: u32 = 0; row < count; row++) {
    const start = load<u32>(offsets + (row << 2));
    const length = load<u32>(offsets + (row << 2), 4) - start;
    const short = takesShortIntegers ? inline.always(readShortInteger(bytes + start, length)) : -1;
    let state = VALUE;
    if (short >= 0) {
      store<f64>(values + (row << 3), f64(short));
      store<f64>(tails + (row << 3), 0);
      traits |= FINITE;
      wholeDigits = max(wholeDigits, i32(length));
    } else {
      state = readCell(family, bytes + start, bytes + start + length);
      store<f64>(values + (row << 3), state == VALUE ? Cell.value : 0);
      store<f64>(tails + (row << 3), state == VALUE ? Cell.tail : 0);
      if (state != FOREIGN && state != MISSING_WORD) {
        traits |= Cell.traits;
        wholeDigits = max(wholeDigits, Cell.wholeDigits);
        greatestScale = max(greatestScale, Cell.scale);
        if (Cell.traits & CONVENTIONAL) firstConventional = min(firstConventional, row);
      }
    }
    store<u8>(states + row, state);
    statesSeen |= 1 << state;
    if (state == FOREIGN && stopsAtForeign) break;
  }
  v128.store(job, i32x4(traits, wholeDigits, greatestScale, firstConventional), 24);
  store<u32>(job, statesSeen, 40);
}

export function readNumbers(
  job: usize,
  stopsAtForeign: bool,
  lenient: bool,
  decimalMark: i32,
  targetScale: i32,
  greatest: u64,
  greatestNegative: u64,
): void {
  isLenient = lenient;
  convention = decimalMark;
  scale = targetScale;
  limit = greatest;
  negativeLimit = greatestNegative;
  readCells(NUMBERS, job, stopsAtForeign);
}

export function readMoments(job: usize, stopsAtForeign: bool, lenient: bool, order: i32, inDays: bool): void {
  isLenient = lenient;
  convention = order;
  asDays = inDays;
  readCells(MOMENTS, job, stopsAtForeign);
}

export function readBooleans(job: usize, stopsAtForeign: bool, lenient: bool): void {
  isLenient = lenient;
  readCells(BOOLEANS, job, stopsAtForeign);
}
