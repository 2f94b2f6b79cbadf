// Sums of a segment's entries as they are stored: unsigned integers of 1, 2 or 4 bytes, up to 65,536 of them.
import { wordAt } from './bits';

function sumMarkedInTurn<Entry>(entries: usize, bits: usize, first: i32, rowCount: i32): i64 {
  let total: i64 = 0;
  for (let row = first; row < rowCount; row += 64) {
    for (let word = inline.always(wordAt(bits, row, rowCount)); word != 0; word &= word - 1)
      total += i64(load<Entry>(entries + usize(row + i32(ctz(word))) * sizeof<Entry>()));
  }
  return total;
}

/** Minus the sums, in pairs, of those of eight entries whose bit is set. The product is signed, so each is less 2^15. */
function minusMarked<Entry>(entries: usize, marks: v128, ownBits: v128): v128 {
  const values = sizeof<Entry>() == 1 ? v128.load8x8_u(entries) : v128.load(entries);
  const minusOnes = i16x8.eq(v128.and(marks, ownBits), ownBits);
  return i32x4.dot_i16x8_s(v128.xor(values, i16x8.splat(-0x8000)), minusOnes);
}

/** Takes the same time for any bitmap, where a loop over the set bits would be mispredicted once a word. */
function sumMarkedNarrow<Entry>(entries: usize, bits: usize, rowCount: i32): i64 {
  const low = i16x8(1, 2, 4, 8, 16, 32, 64, 128);
  const high = i16x8.shl(low, 8);
  const end = rowCount & -64;
  let sums = i32x4.splat(0);
  let count: i64 = 0;
  for (let row = 0; row < end; row += 32) {
    const at = entries + usize(row) * sizeof<Entry>();
    const word = bits + usize(row >> 3);
    const first = v128.load16_splat(word);
    const second = v128.load16_splat(word, 2);
    const early = i32x4.add(
      inline.always(minusMarked<Entry>(at, first, low)),
      inline.always(minusMarked<Entry>(at + 8 * sizeof<Entry>(), first, high)),
    );
    const late = i32x4.add(
      inline.always(minusMarked<Entry>(at + 16 * sizeof<Entry>(), second, low)),
      inline.always(minusMarked<Entry>(at + 24 * sizeof<Entry>(), second, high)),
    );
    sums = i32x4.sub(sums, i32x4.add(early, late));
    count += popcnt(load<u32>(word));
  }
  const halves = i64x2.add(i64x2.extend_low_i32x4_s(sums), i64x2.extend_high_i32x4_s(sums));
  const total = i64x2.extract_lane(halves, 0) + i64x2.extract_lane(halves, 1) + (count << 15);
  return total + sumMarkedInTurn<Entry>(entries, bits, end, rowCount);
}

/** The sum of the entries whose rows are set in a bitmap. */
export function sumMarked(entries: usize, entryBytes: usize, bits: usize, rowCount: i32): f64 {
  if (entryBytes == 1) return f64(sumMarkedNarrow<u8>(entries, bits, rowCount));
  if (entryBytes == 2) return f64(sumMarkedNarrow<u16>(entries, bits, rowCount));
  return f64(sumMarkedInTurn<u32>(entries, bits, 0, rowCount));
}

/** Above any total. A lane takes about a quarter of the rows, which can be counted from here up. */
const ONE_ROW: u64 = u64(1) << 48;

function lanesOf<Id>(id: usize, lanes: usize): usize {
  return lanes + (usize(load<Id>(id)) << 5);
}

/** Four lanes for each id take the rows in turn, so that equal ids do not wait for each other. */
function addFour<Id, Entry>(ids: usize, entries: usize, lanes: usize): void {
  const first = inline.always(lanesOf<Id>(ids, lanes));
  const second = inline.always(lanesOf<Id>(ids + sizeof<Id>(), lanes));
  const third = inline.always(lanesOf<Id>(ids + 2 * sizeof<Id>(), lanes));
  const fourth = inline.always(lanesOf<Id>(ids + 3 * sizeof<Id>(), lanes));
  store<u64>(first, load<u64>(first) + ONE_ROW + u64(load<Entry>(entries)));
  store<u64>(second, load<u64>(second, 8) + ONE_ROW + u64(load<Entry>(entries, sizeof<Entry>())), 8);
  store<u64>(third, load<u64>(third, 16) + ONE_ROW + u64(load<Entry>(entries, 2 * sizeof<Entry>())), 16);
  store<u64>(fourth, load<u64>(fourth, 24) + ONE_ROW + u64(load<Entry>(entries, 3 * sizeof<Entry>())), 24);
}

function addRows<Id, Entry>(ids: usize, entries: usize, rowCount: usize, lanes: usize): void {
  const end = ids + rowCount * sizeof<Id>();
  for (; ids + 8 * sizeof<Id>() <= end; ids += 8 * sizeof<Id>(), entries += 8 * sizeof<Entry>()) {
    inline.always(addFour<Id, Entry>(ids, entries, lanes));
    inline.always(addFour<Id, Entry>(ids + 4 * sizeof<Id>(), entries + 4 * sizeof<Entry>(), lanes));
  }
  for (; ids < end; ids += sizeof<Id>(), entries += sizeof<Entry>()) {
    const at = lanesOf<Id>(ids, lanes);
    store<u64>(at, load<u64>(at) + ONE_ROW + u64(load<Entry>(entries)));
  }
}

function addRowsOf<Id>(ids: usize, entries: usize, entryBytes: usize, rowCount: usize, lanes: usize): void {
  if (entryBytes == 1) addRows<Id, u8>(ids, entries, rowCount, lanes);
  else if (entryBytes == 2) addRows<Id, u16>(ids, entries, rowCount, lanes);
  else addRows<Id, u32>(ids, entries, rowCount, lanes);
}

/**
 * Sums by local id: one integer addition for each row gives both a total and a count. `lanes` is 32 zeroed bytes for
 * each id. `totals` has two doubles for each, to which its total of `base + step × entry` and its count are added.
 */
export function sumByLocalId(
  ids: usize,
  idBytes: usize,
  idCount: usize,
  entries: usize,
  entryBytes: usize,
  rowCount: usize,
  base: f64,
  step: f64,
  lanes: usize,
  totals: usize,
): void {
  if (idBytes == 1) addRowsOf<u8>(ids, entries, entryBytes, rowCount, lanes);
  else addRowsOf<u16>(ids, entries, entryBytes, rowCount, lanes);
  for (let id: usize = 0; id < idCount; id++) {
    let total: u64 = 0;
    let rows: u64 = 0;
    for (let at = lanes + (id << 5); at < lanes + ((id + 1) << 5); at += 8) {
      total += load<u64>(at) & (ONE_ROW - 1);
      rows += load<u64>(at) >> 48;
    }
    const pair = totals + (id << 4);
    store<f64>(pair, load<f64>(pair) + (base * f64(i64(rows)) + step * f64(i64(total))));
    store<f64>(pair, load<f64>(pair, 8) + f64(i64(rows)), 8);
  }
}
