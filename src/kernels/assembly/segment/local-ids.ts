// From one code per row to a segment's form: the distinct codes in order, and each row's position among them.
// Few distinct codes are found by hashing, and only they are sorted. Many are found by sorting the rows.
//
// Both ways sort entries of 64 bits: a code in the high half, and what it belongs to in the low half.

const DIGIT_BITS = 11;
const DIGIT_MASK: u32 = (1 << DIGIT_BITS) - 1;
const COUNTS_BYTES: usize = 4 << DIGIT_BITS;
const SLOT_BITS = 13;
const SLOT_COUNT: u32 = 1 << SLOT_BITS;
/** A table that is at most a quarter full keeps probes short. */
const MAX_HASHED_CODES: u32 = SLOT_COUNT / 4;
const GOLDEN_RATIO: u32 = 0x9e3779b1;

export function localIdScratchBytes(rowCount: usize): usize {
  return 16 * rowCount + 3 * COUNTS_BYTES + 8 * SLOT_COUNT;
}

function increment(counts: usize, digit: u32): u32 {
  const count = load<u32>(counts + 4 * digit);
  store<u32>(counts + 4 * digit, count + 1);
  return count;
}

/** One stable pass of a radix sort. `counts` holds how often each digit occurs. */
function scatter(from: usize, to: usize, count: u32, counts: usize, shift: u64): void {
  let start: u32 = 0;
  for (let at = counts; at < counts + COUNTS_BYTES; at += 4) {
    const digitCount = load<u32>(at);
    store<u32>(at, start);
    start += digitCount;
  }
  for (let at = from; at < from + 8 * count; at += 8) {
    const entry = load<u64>(at);
    store<u64>(to + 8 * inline.always(increment(counts, u32(entry >> shift) & DIGIT_MASK)), entry);
  }
}

/** Sorts `entries` by code into `sorted`, and spoils `entries`. */
function sortByCode(entries: usize, sorted: usize, count: u32, counts: usize): void {
  memory.fill(counts, 0, 3 * COUNTS_BYTES);
  for (let at = entries; at < entries + 8 * count; at += 8) {
    const code = load<u32>(at, 4);
    inline.always(increment(counts, code & DIGIT_MASK));
    inline.always(increment(counts + COUNTS_BYTES, (code >> DIGIT_BITS) & DIGIT_MASK));
    inline.always(increment(counts + 2 * COUNTS_BYTES, code >> (2 * DIGIT_BITS)));
  }
  scatter(entries, sorted, count, counts, 32);
  scatter(sorted, entries, count, counts + COUNTS_BYTES, 32 + DIGIT_BITS);
  scatter(entries, sorted, count, counts + 2 * COUNTS_BYTES, 32 + 2 * DIGIT_BITS);
}

/**
 * Leaves each row's slot in `ids`, and an entry of code and slot for each distinct code. Returns their number,
 * or 0 if they are too many. A slot holds a code and, above it, a mark that it is taken.
 */
function hashRows(codes: usize, rowCount: u32, ids: usize, slots: usize, entries: usize): u32 {
  memory.fill(slots, 0, 8 * SLOT_COUNT);
  let distinctCount: u32 = 0;
  for (let row: u32 = 0; row < rowCount; row++) {
    const code = load<u32>(codes + 4 * row);
    const wanted = u64(code) | (u64(1) << 32);
    // Codes are evenly spaced, and some spacings defeat a multiplication alone.
    const mixed = code * GOLDEN_RATIO;
    let slot = ((mixed ^ (mixed >> 15)) * GOLDEN_RATIO) >> (32 - SLOT_BITS);
    for (let held = load<u64>(slots + 8 * slot); held != wanted; held = load<u64>(slots + 8 * slot)) {
      if (held != 0) {
        slot = (slot + 1) & (SLOT_COUNT - 1);
        continue;
      }
      if (distinctCount == MAX_HASHED_CODES) return 0;
      store<u64>(slots + 8 * slot, wanted);
      store<u64>(entries + 8 * distinctCount++, (u64(code) << 32) | slot);
    }
    store<u16>(ids + 2 * row, slot);
  }
  return distinctCount;
}

/** Writes the distinct codes of sorted entries to `table`, and each entry's position there to `ids[low half]`. */
function numberEntries(sorted: usize, count: u32, table: usize, ids: usize): u32 {
  let id: u32 = 0;
  let previous = load<u32>(sorted, 4);
  for (let at = sorted; at < sorted + 8 * count; at += 8) {
    const code = load<u32>(at, 4);
    id += u32(code != previous);
    previous = code;
    store<u32>(table + 4 * id, code);
    store<u16>(ids + 2 * load<u32>(at), id);
  }
  return id + 1;
}

/**
 * `codes` holds a code for each of 1 to 65,536 rows. Replaces them with the distinct codes in order, writes
 * 16-bit positions to `ids`, and returns the number of distinct codes.
 */
export function assignLocalIds(codes: usize, rowCount: u32, ids: usize, scratch: usize): u32 {
  const entries = scratch;
  const sorted = entries + 8 * rowCount;
  const counts = sorted + 8 * rowCount;
  const slots = counts + 3 * COUNTS_BYTES;
  const distinctCount = hashRows(codes, rowCount, ids, slots, entries);
  if (distinctCount > 0) {
    const idBySlot = slots;
    sortByCode(entries, sorted, distinctCount, counts);
    numberEntries(sorted, distinctCount, codes, idBySlot);
    for (let at = ids; at < ids + 2 * rowCount; at += 2) {
      store<u16>(at, load<u16>(idBySlot + 2 * u32(load<u16>(at))));
    }
    return distinctCount;
  }
  for (let row: u32 = 0; row < rowCount; row++) {
    store<u64>(entries + 8 * row, (u64(load<u32>(codes + 4 * row)) << 32) | row);
  }
  sortByCode(entries, sorted, rowCount, counts);
  return numberEntries(sorted, rowCount, codes, ids);
}
