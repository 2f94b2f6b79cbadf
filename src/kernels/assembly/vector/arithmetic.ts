// Arithmetic and comparison of vectors, two doubles or four integers a step. The last step may run into the slack.

export function add(left: usize, right: usize, count: usize, out: usize): void {
  for (let at: usize = 0; at < count << 3; at += 16) {
    v128.store(out + at, f64x2.add(v128.load(left + at), v128.load(right + at)));
  }
}

export function subtract(left: usize, right: usize, count: usize, out: usize): void {
  for (let at: usize = 0; at < count << 3; at += 16) {
    v128.store(out + at, f64x2.sub(v128.load(left + at), v128.load(right + at)));
  }
}

export function multiply(left: usize, right: usize, count: usize, out: usize): void {
  for (let at: usize = 0; at < count << 3; at += 16) {
    v128.store(out + at, f64x2.mul(v128.load(left + at), v128.load(right + at)));
  }
}

export function divide(left: usize, right: usize, count: usize, out: usize): void {
  for (let at: usize = 0; at < count << 3; at += 16) {
    v128.store(out + at, f64x2.div(v128.load(left + at), v128.load(right + at)));
  }
}

/** An integer is never -0, and adding 0 turns that into 0. */
export function multiplyIntegers(left: usize, right: usize, count: usize, out: usize): void {
  const zero = f64x2.splat(0);
  for (let at: usize = 0; at < count << 3; at += 16) {
    v128.store(out + at, f64x2.add(f64x2.mul(v128.load(left + at), v128.load(right + at)), zero));
  }
}

/** Below 2^53, rounding never carries a quotient up to the next integer. */
export function divideIntegers(left: usize, right: usize, count: usize, out: usize): void {
  const zero = f64x2.splat(0);
  for (let at: usize = 0; at < count << 3; at += 16) {
    const quotient = f64x2.trunc(f64x2.div(v128.load(left + at), v128.load(right + at)));
    v128.store(out + at, f64x2.add(quotient, zero));
  }
}

export function remainderOfIntegers(left: usize, right: usize, count: usize, out: usize): void {
  for (let at: usize = 0; at < count << 3; at += 16) {
    const dividend = v128.load(left + at);
    const divisor = v128.load(right + at);
    v128.store(out + at, f64x2.sub(dividend, f64x2.mul(f64x2.trunc(f64x2.div(dividend, divisor)), divisor)));
  }
}

/** Each value times `factor`, divided by `divisor`. One of the two is 1. */
export function scale(values: usize, count: usize, factor: f64, divisor: f64, out: usize): void {
  const by = f64x2.splat(divisor == 1 ? factor : divisor);
  const end = count << 3;
  if (divisor == 1) {
    for (let at: usize = 0; at < end; at += 16) v128.store(out + at, f64x2.mul(v128.load(values + at), by));
  } else {
    for (let at: usize = 0; at < end; at += 16) v128.store(out + at, f64x2.div(v128.load(values + at), by));
  }
}

/** Whether each of at least one value is from `least` to `greatest`. NaN is not. */
export function allWithin(values: usize, count: usize, least: f64, greatest: f64): bool {
  const lows = f64x2.splat(least);
  const highs = f64x2.splat(greatest);
  const last = v128.load64_splat(values + ((count - 1) << 3));
  let within = v128.and(f64x2.ge(last, lows), f64x2.le(last, highs));
  for (let at: usize = 0; at + 16 <= count << 3; at += 16) {
    const two = v128.load(values + at);
    within = v128.and(within, v128.and(f64x2.ge(two, lows), f64x2.le(two, highs)));
  }
  return i64x2.all_true(within);
}

/** All ones where `left` is before `right`. NaN comes last, and equals itself. */
function before(left: v128, right: v128): v128 {
  return v128.andnot(f64x2.eq(left, left), f64x2.ge(left, right));
}

/** For each row -1, 0 or 1 as a 32-bit integer: whether the left double is less, equal or greater. */
export function order64(left: usize, right: usize, count: usize, out: usize): void {
  for (let at: usize = 0; at < count << 3; at += 16) {
    const a = v128.load(left + at);
    const b = v128.load(right + at);
    const two = i32x4.sub(inline.always(before(a, b)), inline.always(before(b, a)));
    v128.store64_lane(out + (at >> 1), i32x4.shuffle(two, two, 0, 2, 0, 2), 0);
  }
}

export function order32(left: usize, right: usize, count: usize, out: usize): void {
  for (let at: usize = 0; at < count << 2; at += 16) {
    const a = v128.load(left + at);
    const b = v128.load(right + at);
    v128.store(out + at, i32x4.sub(i32x4.lt_s(a, b), i32x4.gt_s(a, b)));
  }
}

/** 1 for each integer that is from `least` to `greatest` and 0 for the others, or with `flip` 1 the other way. */
export function between32(
  values: usize,
  count: usize,
  least: i32,
  greatest: i32,
  flip: i32,
  out: usize,
): void {
  const lows = i32x4.splat(least);
  const spans = i32x4.splat(greatest - least);
  const flips = i32x4.splat(flip);
  for (let at: usize = 0; at < count << 2; at += 16) {
    const inside = i32x4.le_u(i32x4.sub(v128.load(values + at), lows), spans);
    v128.store(out + at, v128.xor(i32x4.shr_u(inside, 31), flips));
  }
}

/** 1 for each double from `start` up to `end`, and 0 for the others. A range that ends at infinity holds that and NaN. */
export function between64(values: usize, count: usize, start: f64, end: f64, out: usize): void {
  const starts = f64x2.splat(start);
  const ends = f64x2.splat(end);
  const endless = i32x4.splat(-i32(end == Infinity));
  for (let at: usize = 0; at < count << 2; at += 16) {
    const first = v128.load(values + (at << 1));
    const second = v128.load(values + (at << 1), 16);
    const early = i32x4.shuffle(f64x2.lt(first, starts), f64x2.lt(second, starts), 0, 2, 4, 6);
    const inTime = i32x4.shuffle(f64x2.lt(first, ends), f64x2.lt(second, ends), 0, 2, 4, 6);
    v128.store(out + at, i32x4.shr_u(v128.andnot(v128.or(inTime, endless), early), 31));
  }
}

export function orFlags(left: usize, right: usize, count: usize, out: usize): void {
  for (let at: usize = 0; at < count << 2; at += 16) {
    v128.store(out + at, v128.or(v128.load(left + at), v128.load(right + at)));
  }
}

/** 32-bit integers as doubles. */
export function toDoubles(values: usize, count: usize, out: usize): void {
  for (let at: usize = 0; at < count << 2; at += 8) {
    v128.store(out + (at << 1), f64x2.convert_low_i32x4_s(v128.load64_zero(values + at)));
  }
}
