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

/** The same for group 0 alone, whose total can stay in a register. */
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
