// Doubles that are really small integers. Both steps take four values at a time, and so reach up to three
// values past the last one.
import { LIFT } from '../packing/lift';

/** Whether each lane is other than an integer, or is -0, which adding 0 turns into +0. */
function oddLanes(values: v128): v128 {
  return v128.xor(values, f64x2.add(f64x2.trunc(values), f64x2.splat(0)));
}

/**
 * Writes the least and the greatest of one or more values to `range`, both NaN if a value is NaN. Returns
 * whether all are integers and none is -0.
 */
export function measureRange(values: usize, count: usize, range: usize): bool {
  const end = values + 8 * count;
  let min = v128.load64_splat(values);
  let max = min;
  v128.store(end, min);
  v128.store(end, min, 16);
  let odd = i64x2.splat(0);
  let unordered = odd;
  for (let at = values; at < end; at += 32) {
    const first = v128.load(at);
    const second = v128.load(at, 16);
    // Unlike `min`, `pmin` is one instruction, since it promises nothing about NaN.
    min = f64x2.pmin(min, f64x2.pmin(first, second));
    max = f64x2.pmax(max, f64x2.pmax(first, second));
    odd = v128.or(odd, v128.or(inline.always(oddLanes(first)), inline.always(oddLanes(second))));
    unordered = v128.or(unordered, v128.or(f64x2.ne(first, first), f64x2.ne(second, second)));
  }
  const hasNaN = v128.any_true(unordered);
  store<f64>(range, hasNaN ? NaN : Math.min(f64x2.extract_lane(min, 0), f64x2.extract_lane(min, 1)));
  store<f64>(range, hasNaN ? NaN : Math.max(f64x2.extract_lane(max, 0), f64x2.extract_lane(max, 1)), 8);
  return !hasNaN && !v128.any_true(odd);
}

/** Replaces integers by their distances from `base`, which must fit into `offsetBytes` of 1, 2 or 4 each. */
export function narrowOffsets(values: usize, count: usize, base: f64, offsetBytes: usize): void {
  let kept = i8x16(0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15);
  if (offsetBytes == 2) kept = i8x16(0, 1, 4, 5, 8, 9, 12, 13, 0, 0, 0, 0, 0, 0, 0, 0);
  if (offsetBytes == 1) kept = i8x16(0, 4, 8, 12, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0);
  const bases = f64x2.splat(base);
  const shift = f64x2.splat(LIFT);
  for (let at = values, to = values; at < values + 8 * count; at += 32, to += 4 * offsetBytes) {
    const first = f64x2.add(f64x2.sub(v128.load(at), bases), shift);
    const second = f64x2.add(f64x2.sub(v128.load(at, 16), bases), shift);
    v128.store(to, i8x16.swizzle(i32x4.shuffle(first, second, 0, 2, 4, 6), kept));
  }
}
