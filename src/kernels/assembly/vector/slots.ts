// A dense index of keys: each possible key has a slot, which holds its group plus one, or 0.

/** Stores the least and the greatest of at least one value at `out`, as doubles. */
export function extent32(values: usize, count: usize, out: usize): void {
  let low = v128.load32_splat(values);
  let high = low;
  let row: usize = 0;
  for (; row + 8 <= count; row += 8) {
    const first = v128.load(values + (row << 2));
    const second = v128.load(values + (row << 2), 16);
    low = i32x4.min_s(low, i32x4.min_s(first, second));
    high = i32x4.max_s(high, i32x4.max_s(first, second));
  }
  for (; row < count; row++) {
    low = i32x4.min_s(low, v128.load32_splat(values + (row << 2)));
    high = i32x4.max_s(high, v128.load32_splat(values + (row << 2)));
  }
  low = i32x4.min_s(low, i32x4.shuffle(low, low, 2, 3, 0, 1));
  high = i32x4.max_s(high, i32x4.shuffle(high, high, 2, 3, 0, 1));
  store<f64>(out, f64(min(i32x4.extract_lane(low, 0), i32x4.extract_lane(low, 1))));
  store<f64>(out, f64(max(i32x4.extract_lane(high, 0), i32x4.extract_lane(high, 1))), 8);
}

/** The same for doubles, of which none may be NaN. */
export function extent64(values: usize, count: usize, out: usize): void {
  let low = v128.load64_splat(values + ((count - 1) << 3));
  let high = low;
  for (let row: usize = 0; row + 2 <= count; row += 2) {
    const two = v128.load(values + (row << 3));
    low = f64x2.pmin(low, two);
    high = f64x2.pmax(high, two);
  }
  store<f64>(out, min(f64x2.extract_lane(low, 0), f64x2.extract_lane(low, 1)));
  store<f64>(out, max(f64x2.extract_lane(high, 0), f64x2.extract_lane(high, 1)), 8);
}

/** Appends four offsets to their slot numbers, as one more digit. A slot is -1 once a digit is out of range. */
function appendDigits(at: usize, offsets: v128, span: v128): void {
  const slots = v128.load(at);
  const outside = v128.or(i32x4.ge_u(offsets, span), i32x4.shr_s(slots, 31));
  v128.store(at, v128.or(i32x4.add(i32x4.mul(slots, span), offsets), outside));
}

/** Adds one cell of the keys to their slot numbers. The cell has slots for `span` values from `low` on. */
export function addToSlots32(slots: usize, cell: usize, count: usize, low: i32, span: i32): void {
  const lows = i32x4.splat(low);
  const spans = i32x4.splat(span);
  for (let at: usize = 0; at < count << 2; at += 16) {
    inline.always(appendDigits(slots + at, i32x4.sub(v128.load(cell + at), lows), spans));
  }
}

export function addToSlots64(slots: usize, cell: usize, count: usize, low: f64, span: i32): void {
  const lows = f64x2.splat(low);
  const spans = i32x4.splat(span);
  for (let at: usize = 0; at < count << 2; at += 16) {
    // An offset that does not fit 32 bits saturates, and so stays out of range.
    const first = i32x4.trunc_sat_f64x2_s_zero(f64x2.sub(v128.load(cell + (at << 1)), lows));
    const second = i32x4.trunc_sat_f64x2_s_zero(f64x2.sub(v128.load(cell + (at << 1), 16), lows));
    inline.always(appendDigits(slots + at, i64x2.shuffle(first, second, 0, 2), spans));
  }
}

/** Writes each slot's group, or -1, to `groups`. The word before `table` must be 0: it stands in for slot -1. */
export function readSlots(table: usize, slots: usize, count: usize, groups: usize): void {
  for (let at: usize = 0; at < count << 2; at += 4) {
    store<i32>(groups + at, load<i32>(table + (load<i32>(slots + at) << 2)) - 1);
  }
}

/**
 * After `readSlots`, gives the keys that have no group new ones, from `nextGroup` on. Lists the row that brought
 * each in `newRows`, and returns how many there are. Reading all slots first lets their cache misses overlap,
 * which a branch on each would prevent.
 */
export function fillSlots(
  table: usize,
  slots: usize,
  count: usize,
  groups: usize,
  nextGroup: i32,
  newRows: usize,
): i32 {
  let added = 0;
  for (let at: usize = 0; at < count << 2; at += 4) {
    if (load<i32>(groups + at) >= 0) continue;
    const slot = table + (load<i32>(slots + at) << 2);
    if (load<i32>(slot) == 0) {
      store<i32>(newRows + (added << 2), at >> 2);
      store<i32>(slot, nextGroup + ++added);
    }
    store<i32>(groups + at, load<i32>(slot) - 1);
  }
  return added;
}
