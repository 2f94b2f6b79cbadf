import {
  Cell,
  CONVENTIONAL,
  DEFERRED,
  digitAt,
  FINITE,
  foldedWordOf,
  FOREIGN,
  FRACTION,
  GROUPED,
  NOT_FINITE,
  PAST_32_BITS,
  PAST_64_BITS,
  PAST_DOUBLE,
  setExact,
  UNFIT,
  VALUE,
} from './cell';

const PLUS: u8 = 0x2b;
const COMMA: u8 = 0x2c;
const MINUS: u8 = 0x2d;
const POINT: u8 = 0x2e;
/** So many digits always fit in 64 bits. */
const MANTISSA_DIGITS = 19;
/** So many digits always come back from a double. */
const DOUBLE_DIGITS = 15;
/** The powers of ten that a double holds exactly. */
const POWERS = memory.data<f64>([
  1, 1e1, 1e2, 1e3, 1e4, 1e5, 1e6, 1e7, 1e8, 1e9, 1e10, 1e11, 1e12, 1e13, 1e14, 1e15, 1e16, 1e17, 1e18, 1e19,
  1e20, 1e21, 1e22,
]);
const MAX_POWER = 22;
/** Far above the error of `remainderOf`, which is below 1e-11. */
const MARGIN = 1e-7;

// The number being read is mantissa * 10^exponent, if it has at most MANTISSA_DIGITS digits.
let mantissa: u64 = 0;
let exponent = 0;
/** From the first digit that is not 0 to the last. */
let digitCount = 0;
let trailingZeros = 0;
let isScientific = false;

function powerOfTen(power: i32): f64 {
  return load<f64>(POWERS + (power << 3));
}

function takeDigits(at: usize, end: usize): usize {
  for (; at < end && digitAt(at) <= 9; at++) {
    const digit = digitAt(at);
    if (digit == 0) {
      trailingZeros += i32(digitCount > 0);
      continue;
    }
    digitCount += trailingZeros + 1;
    for (; trailingZeros > 0; trailingZeros--) mantissa *= 10;
    mantissa = mantissa * 10 + digit;
  }
  return at;
}

/** Reads `123` or `12.5`, of up to 19 characters, in one tight loop. False for any other spelling. */
function parsePlainDigits(start: usize, end: usize, decimalMark: u8): bool {
  if (i32(end - start) > MANTISSA_DIGITS) return false;
  let digits: u64 = 0;
  let mark = end;
  for (let at = start; at < end; at++) {
    const digit = digitAt(at);
    if (digit <= 9) digits = digits * 10 + digit;
    else if (mark == end && load<u8>(at) == decimalMark) mark = at;
    else return false;
  }
  const wholeCount = i32(mark - start);
  if (wholeCount == 0 || mark + 1 == end || (wholeCount > 1 && digitAt(start) == 0) || digits == 0)
    return false;
  const fractionCount = mark == end ? 0 : i32(end - mark) - 1;
  let count = wholeCount + fractionCount;
  for (let at = start; digitAt(at) - 1 > 8; at++) count -= i32(at != mark);
  let power = -fractionCount;
  for (; digits % 10 == 0; digits /= 10, count--) power++;
  mantissa = digits;
  exponent = power;
  digitCount = count;
  isScientific = false;
  Cell.scale = fractionCount;
  Cell.wholeDigits = max(count + power, 0);
  if (mark != end) Cell.traits |= FRACTION | CONVENTIONAL;
  return true;
}

/** The length of the thousands separator at `at`: the other mark, an apostrophe or a space; or else 0. */
function separatorLength(at: usize, decimalMark: u8): usize {
  const byte = load<u8>(at);
  if (byte == (decimalMark == POINT ? COMMA : POINT) || byte == 0x27 || byte == 0x20) return 1;
  if (load<u16>(at) == 0xa0c2) return 2; // U+00A0
  const three = load<u32>(at) & 0xffffff;
  return three == 0xaf80e2 || three == 0x9980e2 ? 3 : 0; // U+202F, U+2019
}

/** Takes groups of three digits that each follow the same separator. Returns 0 if one is not such a group. */
function takeGroups(at: usize, end: usize, decimalMark: u8): usize {
  const length = separatorLength(at, decimalMark);
  const separator = load<u8>(at);
  while (length > 0 && at < end && load<u8>(at) == separator && separatorLength(at, decimalMark) == length) {
    const group = at + length;
    at = takeDigits(group, end);
    if (at != group + 3) return 0;
    Cell.traits |= separator == COMMA || separator == POINT ? GROUPED | CONVENTIONAL : GROUPED;
  }
  return at;
}

/** Reads what follows an `e` into `exponent`. */
function takeExponent(at: usize, end: usize): bool {
  const sign = load<u8>(at);
  if (sign == MINUS || sign == PLUS) at++;
  if (at >= end || end - at > 3) return false;
  for (; at < end; at++) {
    if (digitAt(at) > 9) return false;
    exponent = exponent * 10 + digitAt(at);
  }
  if (sign == MINUS) exponent = -exponent;
  return true;
}

/** Reads a number without its sign. Unless lenient, `007` and `7.` are no numbers. */
function parseDigits(start: usize, end: usize, decimalMark: u8, isLenient: bool): bool {
  mantissa = 0;
  exponent = digitCount = trailingZeros = 0;
  let at = takeDigits(start, end);
  const leadCount = at - start;
  const startsWithZero = digitAt(start) == 0;
  if (leadCount > 1 && startsWithZero && !isLenient) return false;
  if (at < end && load<u8>(at) != decimalMark && leadCount - 1 < 3 && !startsWithZero) {
    at = takeGroups(at, end, decimalMark);
    if (at == 0) return false;
  }
  let fractionCount = 0;
  if (at < end && load<u8>(at) == decimalMark) {
    const fraction = at + 1;
    at = takeDigits(fraction, end);
    fractionCount = i32(at - fraction);
    if (fractionCount == 0 && !isLenient) return false;
    Cell.traits |= FRACTION | CONVENTIONAL;
  }
  if (leadCount == 0 && fractionCount == 0) return false;
  isScientific = at < end;
  if (isScientific) {
    if ((load<u8>(at) | 0x20) != 0x65 || !takeExponent(at + 1, end)) return false;
    Cell.traits |= FRACTION;
  }
  Cell.scale = max(fractionCount - exponent, 0);
  exponent = digitCount == 0 ? 0 : exponent + trailingZeros - fractionCount;
  Cell.wholeDigits = max(digitCount + exponent, 0);
  return true;
}

/** The upper 26 bits of a double, whose products with each other are exact (Veltkamp's split). */
function upperHalf(value: f64): f64 {
  const scaled = value * 134217729;
  return scaled - (scaled - value);
}

/** `mantissa - quotient * divisor`, without the rounding of the product (Dekker's method). */
function remainderOf(quotient: f64, divisor: f64): f64 {
  const product = quotient * divisor;
  const a = upperHalf(quotient);
  const b = upperHalf(divisor);
  const error = a * b - product + a * (divisor - b) + (quotient - a) * b + (quotient - a) * (divisor - b);
  const head = f64(mantissa);
  return head - product - error + f64(i64(mantissa - u64(head)));
}

/** Half the gap from a positive double to the next. */
function halfGapAbove(value: f64): f64 {
  return (reinterpret<f64>(reinterpret<u64>(value) + 1) - value) * 0.5;
}

/**
 * Finds whether the nearest double prints as the digits that were read: it must be nearer to them than to their
 * neighbours, and no shorter number may round to it. `remainder` is the digits less the double, and it and
 * `halfGap` are in units of the last digit. Returns false for a case that is too close to call.
 */
function noteLostDigits(remainder: f64, halfGap: f64): bool {
  const lastDigit = f64(mantissa % 10);
  const toShorter = min(abs(lastDigit - remainder), abs(10 - lastDigit + remainder));
  const distance = abs(remainder);
  if (distance > 0.5 + MARGIN || (toShorter < halfGap - MARGIN && !isScientific)) {
    Cell.traits |= PAST_DOUBLE;
    return true;
  }
  return distance < 0.5 - MARGIN && (toShorter > halfGap + MARGIN || isScientific);
}

/** Below a power of two the gap is half as wide, which these routines leave to the slow way. */
function isPowerOfTwo(value: f64): bool {
  return reinterpret<u64>(value) << 12 == 0;
}

/** Rounds a fraction of 16 to 19 digits, as programs print doubles. */
function roundLongFraction(): bool {
  const divisor = powerOfTen(-exponent);
  const estimate = f64(mantissa) / divisor;
  const value = estimate + inline.always(remainderOf(estimate, divisor)) / divisor;
  const halfGap = halfGapAbove(value) * divisor;
  const remainder = inline.always(remainderOf(value, divisor));
  Cell.value = value;
  return (
    !isPowerOfTwo(value) && abs(remainder) < halfGap * (1 - MARGIN) && noteLostDigits(remainder, halfGap)
  );
}

function roundLongInteger(): bool {
  const unit = powerOfTen(exponent);
  const whole = mantissa * u64(unit);
  const value = f64(whole);
  Cell.value = value;
  if (whole >> 53 == 0) return true;
  return (
    !isPowerOfTwo(value) && noteLostDigits(f64(i64(whole - u64(value))) / unit, halfGapAbove(value) / unit)
  );
}

/** Sets the nearest double. Returns false if that takes more than these few operations. */
function roundToDouble(): bool {
  if (digitCount > MANTISSA_DIGITS || abs(exponent) > MAX_POWER) return false;
  if (digitCount <= DOUBLE_DIGITS) {
    const digits = f64(i64(mantissa));
    Cell.value = exponent < 0 ? digits / powerOfTen(-exponent) : digits * powerOfTen(exponent);
    return true;
  }
  if (exponent < 0) return roundLongFraction();
  return digitCount + exponent <= MANTISSA_DIGITS && roundLongInteger();
}

function noteIntegerWidth(isNegative: bool): void {
  const isHuge = Cell.wholeDigits > MANTISSA_DIGITS;
  const beyond = isHuge ? u64.MAX_VALUE : mantissa * u64(powerOfTen(exponent)) - u64(isNegative);
  if (beyond >> 31) Cell.traits |= PAST_32_BITS;
  if (beyond >> 63) Cell.traits |= PAST_64_BITS;
}

function readNotFinite(at: usize, end: usize, isNegative: bool, scale: i32): i32 {
  const word = foldedWordOf(at, end);
  if (word == 0x6e616e) Cell.value = NaN;
  else if (word == 0x666e69 || word == 0x7974696e69666e69) Cell.value = isNegative ? -Infinity : Infinity;
  else return FOREIGN;
  Cell.traits = NOT_FINITE | FRACTION;
  return scale < 0 ? VALUE : UNFIT;
}

/**
 * Reads a cell as a double if `scale` is negative, and otherwise as a count of 10^-scale, which may be up to
 * `limit`, or `negativeLimit` below zero. Unless lenient, a double must keep every digit.
 */
export function readNumber(
  at: usize,
  end: usize,
  decimalMark: u8,
  isLenient: bool,
  scale: i32,
  limit: u64,
  negativeLimit: u64,
): i32 {
  const sign = load<u8>(at);
  const isTypeset = (load<u32>(at) & 0xffffff) == 0x9288e2; // U+2212, the minus sign
  const isNegative = sign == MINUS || isTypeset;
  at += isTypeset ? 3 : usize(isNegative || sign == PLUS);
  if (at == end) return FOREIGN;
  Cell.traits = FINITE;
  const hasDigits =
    inline.always(parsePlainDigits(at, end, decimalMark)) || parseDigits(at, end, decimalMark, isLenient);
  if (!hasDigits) return readNotFinite(at, end, isNegative, scale);
  if (!(Cell.traits & FRACTION)) {
    // `+4930123456` is a telephone number.
    if (sign == PLUS && !isLenient) return FOREIGN;
    if (digitCount > 0) noteIntegerWidth(isNegative);
    else if (isNegative) Cell.traits |= FRACTION;
  }
  if (!roundToDouble()) return DEFERRED;
  if (scale < 0) {
    if (isNegative) Cell.value = -Cell.value;
    return Cell.traits & PAST_DOUBLE && !isLenient ? UNFIT : VALUE;
  }
  const shift = digitCount == 0 ? 0 : exponent + scale;
  if (shift < 0) return UNFIT;
  if (digitCount + shift > MANTISSA_DIGITS) return DEFERRED;
  const magnitude = mantissa * u64(powerOfTen(shift));
  setExact(magnitude, isNegative);
  return magnitude > (isNegative ? negativeLimit : limit) ? UNFIT : VALUE;
}
