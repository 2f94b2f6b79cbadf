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

/** Above the total of up to 65,536 entries of 32 bits. A quarter of that many rows can be counted there. */
const ONE_ROW: u64 = u64(1) << 48;

function addEntry<Id, Entry>(ids: usize, entries: usize, row: usize, lanes: usize): void {
  const at = lanes + (usize(load<Id>(ids + row * sizeof<Id>())) << 5);
  store<u64>(at, load<u64>(at) + ONE_ROW + u64(load<Entry>(entries + row * sizeof<Entry>())));
}

function addEntries<Id, Entry>(ids: usize, entries: usize, count: usize, lanes: usize): void {
  let row: usize = 0;
  for (; row + 4 <= count; row += 4) {
    inline.always(addEntry<Id, Entry>(ids, entries, row, lanes));
    inline.always(addEntry<Id, Entry>(ids, entries, row + 1, lanes + 8));
    inline.always(addEntry<Id, Entry>(ids, entries, row + 2, lanes + 16));
    inline.always(addEntry<Id, Entry>(ids, entries, row + 3, lanes + 24));
  }
  for (; row < count; row++) addEntry<Id, Entry>(ids, entries, row, lanes);
}

function addEntriesOf<Id>(ids: usize, entries: usize, entryBytes: usize, count: usize, lanes: usize): void {
  if (entryBytes == 1) addEntries<Id, u8>(ids, entries, count, lanes);
  else if (entryBytes == 2) addEntries<Id, u16>(ids, entries, count, lanes);
  else addEntries<Id, u32>(ids, entries, count, lanes);
}

/**
 * Sums a segment's column by local id, as both are stored: one integer addition for each row gives both a total and
 * a count. `lanes` is 32 zeroed bytes for each id. `out` gets each id's total of `base + step × entry`, and its count.
 */
export function sumByLocalId(
  ids: usize,
  idBytes: usize,
  idCount: usize,
  entries: usize,
  entryBytes: usize,
  count: usize,
  base: f64,
  step: f64,
  lanes: usize,
  out: usize,
): void {
  if (idBytes == 1) addEntriesOf<u8>(ids, entries, entryBytes, count, lanes);
  else addEntriesOf<u16>(ids, entries, entryBytes, count, lanes);
  for (let id: usize = 0; id < idCount; id++) {
    let total: u64 = 0;
    let rows: u64 = 0;
    for (let at = lanes + (id << 5); at < lanes + ((id + 1) << 5); at += 8) {
      total += load<u64>(at) & (ONE_ROW - 1);
      rows += load<u64>(at) >> 48;
    }
    store<f64>(out + (id << 4), base * f64(i64(rows)) + step * f64(i64(total)));
    store<f64>(out + (id << 4), f64(i64(rows)), 8);
  }
}
