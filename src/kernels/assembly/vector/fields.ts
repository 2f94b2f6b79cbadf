// Between vectors and the fields of 64-bit words: a field is `bits` bits that lie `shift` bits up. Packing ORs a field
// in, so the words must start as zeros. All kernels may touch a few rows past `count`.
import { LIFT, SIGNED_LIFT } from '../packing/lift';

const ALL_BITS: u64 = 0xffffffffffffffff;

function maskOf(bits: u32): u64 {
  return ALL_BITS >> u64(64 - bits);
}

/**
 * A SIMD shift by a variable count takes longer than all else in these loops. So they read words from the field's first
 * byte on, and a multiplication makes up the remaining bits, if that is exact. Zero means that they must shift after all.
 */
function scaleFor(shift: u32, bits: u32): f64 {
  return bits + (shift & 7) <= 52 ? f64(1 << (shift & 7)) : 0;
}

/** The field is `(value - origin) * sign`, which is below 2^52. A value outside the field harms no other field. */
function packDistances<Value>(
  words: usize,
  count: usize,
  shift: u32,
  bits: u32,
  values: usize,
  origin: f64,
  sign: f64,
): void {
  const scale = scaleFor(shift, bits);
  const origins = f64x2.splat(origin);
  const factors = f64x2.splat(scale ? sign * scale : sign);
  const lifts = f64x2.splat(LIFT);
  const masks = i64x2.splat(maskOf(bits) << u64(shift & 7));
  const first = words + (shift >> 3);
  const mustShift = scale == 0;
  let at = first;
  // With its test at the top, V8 would make the splats again in each turn of the loop.
  do {
    const pair = isFloat<Value>() ? v128.load(values) : f64x2.convert_low_i32x4_s(v128.load64_zero(values));
    let fields = f64x2.add(f64x2.mul(f64x2.sub(pair, origins), factors), lifts);
    if (mustShift) fields = i64x2.shl(fields, shift & 7);
    v128.store(at, v128.or(v128.load(at), v128.and(fields, masks)));
    at += 16;
    values += 2 * sizeof<Value>();
  } while (at < first + (count << 3));
}

function unpackDistances<Value>(
  words: usize,
  count: usize,
  shift: u32,
  bits: u32,
  out: usize,
  origin: f64,
  sign: f64,
): void {
  const scale = scaleFor(shift, bits);
  const origins = f64x2.splat(isFloat<Value>() ? origin : origin + SIGNED_LIFT);
  const factors = f64x2.splat(scale ? sign / scale : sign);
  const lifts = f64x2.splat(LIFT);
  const masks = i64x2.splat(maskOf(bits) << u64(shift & 7));
  const first = words + (shift >> 3);
  const mustShift = scale == 0;
  let at = first;
  do {
    let fields = v128.and(v128.load(at), masks);
    if (mustShift) fields = i64x2.shr_u(fields, shift & 7);
    const pair = f64x2.add(f64x2.mul(f64x2.sub(v128.or(fields, lifts), lifts), factors), origins);
    v128.store(out, isFloat<Value>() ? pair : i32x4.shuffle(pair, pair, 0, 2, 0, 2));
    at += 16;
    out += 2 * sizeof<Value>();
  } while (at < first + (count << 3));
}

export function packDistances32(
  words: usize,
  count: usize,
  shift: u32,
  bits: u32,
  values: usize,
  origin: f64,
  sign: f64,
): void {
  packDistances<i32>(words, count, shift, bits, values, origin, sign);
}

export function packDistances64(
  words: usize,
  count: usize,
  shift: u32,
  bits: u32,
  values: usize,
  origin: f64,
  sign: f64,
): void {
  packDistances<f64>(words, count, shift, bits, values, origin, sign);
}

export function unpackDistances32(
  words: usize,
  count: usize,
  shift: u32,
  bits: u32,
  out: usize,
  origin: f64,
  sign: f64,
): void {
  unpackDistances<i32>(words, count, shift, bits, out, origin, sign);
}

export function unpackDistances64(
  words: usize,
  count: usize,
  shift: u32,
  bits: u32,
  out: usize,
  origin: f64,
  sign: f64,
): void {
  unpackDistances<f64>(words, count, shift, bits, out, origin, sign);
}

/**
 * The field is the whole word. Flipping a double's sign bit, and all bits of a negative one, makes the bits sort as the
 * values do; a negative `sign` reverses that. All NaNs become one, above Infinity, so no word is all zeros or all
 * ones. Unless `keepsSign`, -0 becomes 0.
 */
export function packDoubles(words: usize, count: usize, values: usize, sign: f64, keepsSign: bool): void {
  const flips = i64x2.splat(sign < 0 ? -1 : 0);
  const zeros = f64x2.splat(keepsSign ? -0.0 : 0.0);
  const notNumbers = i64x2.splat(0x7ff8000000000000);
  const signBits = i64x2.splat(i64.MIN_VALUE);
  for (let at: usize = 0; at < count << 3; at += 16) {
    const given = f64x2.add(v128.load(values + at), zeros);
    const pair = v128.bitselect(given, notNumbers, f64x2.eq(given, given));
    v128.store(words + at, v128.xor(v128.xor(pair, v128.or(i64x2.shr_s(pair, 63), signBits)), flips));
  }
}

export function unpackDoubles(words: usize, count: usize, out: usize, sign: f64): void {
  const flips = i64x2.splat(sign < 0 ? -1 : 0);
  const signBits = i64x2.splat(i64.MIN_VALUE);
  for (let at: usize = 0; at < count << 3; at += 16) {
    const pair = v128.xor(v128.load(words + at), flips);
    v128.store(out + at, v128.xor(pair, v128.or(v128.not(i64x2.shr_s(pair, 63)), signBits)));
  }
}

/** The field is one bit, which says that the value is -0. */
export function packNegativeZeros(words: usize, count: usize, shift: u32, values: usize): void {
  const negativeZeros = i64x2.splat(i64.MIN_VALUE);
  const marks = i64x2.splat(i64(1) << i64(shift));
  for (let at: usize = 0; at < count << 3; at += 16) {
    const found = v128.and(i64x2.eq(v128.load(values + at), negativeZeros), marks);
    v128.store(words + at, v128.or(v128.load(words + at), found));
  }
}

/** Where a row's flag is 1, sets every bit of its field to `bit`. */
export function fillFlagged(words: usize, count: usize, shift: u32, bits: u32, flags: usize, bit: u32): void {
  const mask = maskOf(bits) << u64(shift);
  const filled = mask * u64(bit);
  for (let row: usize = 0; row < count; row++) {
    const word = load<u64>(words + (row << 3));
    store<u64>(words + (row << 3), word ^ ((word ^ filled) & mask & (0 - u64(load<u8>(flags + row)))));
  }
}

/** Flags the rows in which every bit of the field is `bit`, and says whether there is one. */
export function flagFilled(words: usize, count: usize, shift: u32, bits: u32, flags: usize, bit: u32): bool {
  const mask = maskOf(bits) << u64(shift);
  const filled = mask * u64(bit);
  let found: u32 = 0;
  for (let row: usize = 0; row < count; row++) {
    const flag = u32((load<u64>(words + (row << 3)) & mask) == filled);
    store<u8>(flags + row, flag);
    found |= flag;
  }
  return found != 0;
}
