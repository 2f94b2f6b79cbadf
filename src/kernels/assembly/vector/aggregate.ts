// Adds rows to the state of their groups. `groups` holds a 32-bit integer for each row.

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

/** Adding this to an integer below 2^51 adds the integer to the bits. Any other leaves them far from these. */
const ROUNDER: f64 = 6755399441055744.0;

/** Adds integers to totals of 32 bits, and stops before a row whose total would not fit. Returns where it stopped. */
export function addToNarrowTotals(totals: usize, groups: usize, values: usize, count: usize): usize {
  let row: usize = 0;
  for (; row < count; row++) {
    const at = totals + (load<u32>(groups + (row << 2)) << 2);
    const value = reinterpret<i64>(load<f64>(values + (row << 3)) + ROUNDER) - reinterpret<i64>(ROUNDER);
    const next = i64(load<i32>(at)) + value;
    if (next != i64(i32(next))) break;
    store<i32>(at, i32(next));
  }
  return row;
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
