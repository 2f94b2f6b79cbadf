// Adds rows to the state of their groups. `groups` holds a 32-bit integer for each row.
import { SIGNED_LIFT } from '../packing/lift';

export function addToCounts(counts: usize, groups: usize, count: usize): void {
  for (let row: usize = 0; row < count; row++) {
    const at = counts + (load<u32>(groups + (row << 2)) << 3);
    store<f64>(at, load<f64>(at) + 1);
  }
}

/**
 * A group's state is two doubles, its total and its count. Adds the rows from `row` on, and stops before one that
 * would take a total past `limit`. Returns where it stopped.
 */
export function addToSums(
  state: usize,
  groups: usize,
  values: usize,
  row: usize,
  count: usize,
  limit: f64,
): usize {
  const one = f64x2.splat(1);
  for (; row < count; row++) {
    const at = state + (load<u32>(groups + (row << 2)) << 4);
    const next = f64x2.add(v128.load(at), v128.load64_lane(values + (row << 3), one, 0));
    if (abs(f64x2.extract_lane(next, 0)) > limit) break;
    v128.store(at, next);
  }
  return row;
}

/** The same for a state that is just the total. */
export function addToTotals(
  state: usize,
  groups: usize,
  values: usize,
  row: usize,
  count: usize,
  limit: f64,
): usize {
  for (; row < count; row++) {
    const at = state + (load<u32>(groups + (row << 2)) << 3);
    const next = load<f64>(at) + load<f64>(values + (row << 3));
    if (abs(next) > limit) break;
    store<f64>(at, next);
  }
  return row;
}

/** Writes integers in 32 bits, and returns the sum of their magnitudes. They are right if that fits too. */
export function narrowIntegers(values: usize, count: usize, out: usize): f64 {
  const lifts = f64x2.splat(SIGNED_LIFT);
  let sums = f64x2.splat(0);
  let row: usize = 0;
  for (; row + 4 <= count; row += 4) {
    const first = v128.load(values + (row << 3));
    const second = v128.load(values + (row << 3), 16);
    sums = f64x2.add(sums, f64x2.add(f64x2.abs(first), f64x2.abs(second)));
    v128.store(
      out + (row << 2),
      i32x4.shuffle(f64x2.add(first, lifts), f64x2.add(second, lifts), 0, 2, 4, 6),
    );
  }
  let sum = f64x2.extract_lane(sums, 0) + f64x2.extract_lane(sums, 1);
  for (; row < count; row++) {
    const value = load<f64>(values + (row << 3));
    sum += abs(value);
    store<i32>(out + (row << 2), i32(reinterpret<i64>(value + SIGNED_LIFT)));
  }
  return sum;
}

function addNarrow(totals: usize, group: u32, value: i32): void {
  store<i32>(totals + (group << 2), load<i32>(totals + (group << 2)) + value);
}

/**
 * Adds integers of 32 bits to such totals, of which none may overflow. The fewer instructions a row takes, the more
 * cache misses overlap: a test for overflow here would halve the speed.
 */
export function addToNarrowTotals(totals: usize, groups: usize, values: usize, count: usize): void {
  const end = groups + (count << 2);
  for (; groups + 16 <= end; groups += 16, values += 16) {
    inline.always(addNarrow(totals, load<u32>(groups), load<i32>(values)));
    inline.always(addNarrow(totals, load<u32>(groups, 4), load<i32>(values, 4)));
    inline.always(addNarrow(totals, load<u32>(groups, 8), load<i32>(values, 8)));
    inline.always(addNarrow(totals, load<u32>(groups, 12), load<i32>(values, 12)));
  }
  for (; groups < end; groups += 4, values += 4) addNarrow(totals, load<u32>(groups), load<i32>(values));
}

/** Adds `count` totals of 32 bits to as many others, unless one would not fit. Says whether it has. Spoils `added`. */
export function mergeNarrowTotals(totals: usize, added: usize, count: usize): bool {
  // The last step may reach past both arrays, where it adds zeros.
  v128.store(added + (count << 2), i32x4.splat(0));
  let wrapped = i32x4.splat(0);
  for (let at: usize = 0; at < count << 2; at += 16) {
    const left = v128.load(totals + at);
    const right = v128.load(added + at);
    const sum = i32x4.add(left, right);
    wrapped = v128.or(wrapped, v128.and(v128.xor(left, sum), v128.xor(right, sum)));
    v128.store(added + at, sum);
  }
  if (i32x4.bitmask(wrapped) != 0) return false;
  memory.copy(totals, added, count << 2);
  return true;
}

/** As `addToSums`, for group 0 alone, whose total can stay in a register. */
export function addToOneSum(state: usize, values: usize, start: usize, count: usize, limit: f64): usize {
  let total = load<f64>(state);
  let row = start;
  for (; row < count; row++) {
    const next = total + load<f64>(values + (row << 3));
    if (abs(next) > limit) break;
    total = next;
  }
  store<f64>(state, total);
  store<f64>(state, load<f64>(state, 8) + f64(row - start), 8);
  return row;
}

/**
 * A group's state is two doubles: its greatest value if `sign` is 1 or its least if that is -1, and 1 once it has
 * a value. NaN is greater than any number.
 */
export function keepExtremes(state: usize, groups: usize, values: usize, count: usize, sign: f64): void {
  for (let row: usize = 0; row < count; row++) {
    const at = state + (load<u32>(groups + (row << 2)) << 4);
    const value = load<f64>(values + (row << 3));
    const best = load<f64>(at);
    if (load<u64>(at, 8) != 0) {
      if (sign * value <= sign * best) continue;
      if (sign > 0 ? isNaN(best) : isNaN(value)) continue;
    }
    store<f64>(at, value);
    store<f64>(at, 1, 8);
  }
}

/**
 * For few groups, where rows would queue up for the same totals: four copies of the state take the rows in turn, and
 * are then added up in the first. `state` must be zero, and no total may leave the safe integers.
 */
export function sumFewGroups(
  state: usize,
  groupCount: usize,
  groups: usize,
  values: usize,
  count: usize,
): void {
  const one = f64x2.splat(1);
  const size = groupCount << 4;
  const second = state + size;
  const third = second + size;
  const fourth = third + size;
  let row: usize = 0;
  for (; row + 4 <= count; row += 4) {
    const at = groups + (row << 2);
    const from = values + (row << 3);
    inline.always(addPair(state + (load<u32>(at) << 4), v128.load64_lane(from, one, 0)));
    inline.always(addPair(second + (load<u32>(at, 4) << 4), v128.load64_lane(from, one, 0, 8)));
    inline.always(addPair(third + (load<u32>(at, 8) << 4), v128.load64_lane(from, one, 0, 16)));
    inline.always(addPair(fourth + (load<u32>(at, 12) << 4), v128.load64_lane(from, one, 0, 24)));
  }
  for (; row < count; row++) {
    addPair(state + (load<u32>(groups + (row << 2)) << 4), v128.load64_lane(values + (row << 3), one, 0));
  }
  for (let at: usize = 0; at < size; at += 16) {
    const others = f64x2.add(
      f64x2.add(v128.load(second + at), v128.load(third + at)),
      v128.load(fourth + at),
    );
    inline.always(addPair(state + at, others));
  }
}

function addPair(at: usize, pair: v128): void {
  v128.store(at, f64x2.add(v128.load(at), pair));
}

function addOne(at: usize): void {
  store<u32>(at, load<u32>(at) + 1);
}

/** The same for counts, as four 32-bit integers a group in `scratch`, which must be zero. They are added to `counts`. */
export function countFewGroups(
  counts: usize,
  groupCount: usize,
  groups: usize,
  count: usize,
  scratch: usize,
): void {
  let row: usize = 0;
  for (; row + 4 <= count; row += 4) {
    const at = groups + (row << 2);
    inline.always(addOne(scratch + (load<u32>(at) << 4)));
    inline.always(addOne(scratch + (load<u32>(at, 4) << 4) + 4));
    inline.always(addOne(scratch + (load<u32>(at, 8) << 4) + 8));
    inline.always(addOne(scratch + (load<u32>(at, 12) << 4) + 12));
  }
  for (; row < count; row++) addOne(scratch + (load<u32>(groups + (row << 2)) << 4));
  for (let group: usize = 0; group < groupCount; group++) {
    const four = scratch + (group << 4);
    const total = load<u32>(four) + load<u32>(four, 4) + load<u32>(four, 8) + load<u32>(four, 12);
    store<f64>(counts + (group << 3), load<f64>(counts + (group << 3)) + f64(total));
  }
}
