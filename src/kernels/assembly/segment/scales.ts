// Doubles as small integers on a scale. Each kernel tries the way back with the arithmetic that decoding uses, and
// compares bits, so what it accepts is exact. Both take two values at a time, and may reach one past the last.

/**
 * Writes each value times `divisor` as an integer, and lists in `misfits`, in 16 bits, the rows for which that is
 * not below `bound` or does not give the value back. Returns their number, but stops once that is past `limit`.
 */
export function scaleDecimals(
  values: usize,
  count: usize,
  divisor: f64,
  bound: f64,
  integers: usize,
  misfits: usize,
  limit: usize,
): usize {
  const divisors = f64x2.splat(divisor);
  const bounds = f64x2.splat(bound);
  const zeros = f64x2.splat(0);
  let misfitCount: usize = 0;
  for (let row: usize = 0; row < count; row += 2) {
    const two = v128.load(values + 8 * row);
    // Adding 0 turns -0 into 0, as storing an integer does.
    const scaled = f64x2.add(f64x2.nearest(f64x2.mul(two, divisors)), zeros);
    v128.store(integers + 8 * row, scaled);
    const isExact = i64x2.eq(f64x2.div(scaled, divisors), two);
    const fits = i64x2.bitmask(v128.and(isExact, f64x2.lt(f64x2.abs(scaled), bounds)));
    if (fits == 3) continue;
    if (!(fits & 1)) store<u16>(misfits + 2 * misfitCount++, row);
    if (!(fits & 2) && row + 1 < count) store<u16>(misfits + 2 * misfitCount++, row + 1);
    if (misfitCount > limit) break;
  }
  return misfitCount;
}

/** Writes how many steps each integer lies above `base`. Returns the first row that lies between steps, or `count`. */
export function countSteps(integers: usize, count: usize, base: f64, step: f64, out: usize): usize {
  const bases = f64x2.splat(base);
  const steps = f64x2.splat(step);
  const inverses = f64x2.splat(1 / step);
  for (let row: usize = 0; row < count; row += 2) {
    const two = v128.load(integers + 8 * row);
    const counts = f64x2.nearest(f64x2.mul(f64x2.sub(two, bases), inverses));
    v128.store(out + 8 * row, counts);
    const fits = i64x2.bitmask(f64x2.eq(f64x2.add(bases, f64x2.mul(steps, counts)), two));
    if (fits != 3) return row + (fits & 1);
  }
  return count;
}
