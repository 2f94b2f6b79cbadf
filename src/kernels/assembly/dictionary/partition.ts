// Splits a large bulk by string order into partitions that each fit the processor's cache. Sorting it whole would
// read strings from all over memory; here every pass reads and writes a few streams in order.
//
//   partition = rows: u32, bytes: u32. Counted first, and then used as the cursors of the copy.
import { commonLength, compareBytes, copyLoosely, setU32, u32At } from './bytes';
import { keyOf } from './sort';

let splitterOrigin: usize = 0;
let splitterOffsets: usize = 0;
let splitterKeys: usize = 0;
let partitionCount: u32 = 0;
/** What all splitters begin with, as URLs do. Keys start after it, since they would all tie within it. */
let prefix: usize = 0;
let prefixLength: u32 = 0;

/** Partition `i` takes the strings from splitter `i` on; splitter 0 is ignored. `count` is a power of two. */
export function setSplitters(origin: usize, offsets: usize, count: u32, keys: usize): void {
  splitterOrigin = origin;
  splitterOffsets = offsets;
  splitterKeys = keys;
  partitionCount = count;
  prefixLength = 0;
  if (count > 1) {
    prefix = origin + u32At(offsets, 1);
    const limit = min(
      u32At(offsets, 2) - u32At(offsets, 1),
      u32At(offsets, count) - u32At(offsets, count - 1),
    );
    prefixLength = u32(commonLength(prefix, origin + u32At(offsets, count - 1), limit));
  }
  store<u64>(keys, 0);
  for (let index: u32 = 1; index < count; index++) {
    const offset = u32At(offsets, index) + prefixLength;
    store<u64>(keys + (index << 3), keyOf(origin + offset, u32At(offsets, index + 1) - offset));
  }
}

/** The partition of a string whose key equals that of splitter `high`, and of no later one. */
function breakTie(start: usize, length: usize, key: u64, high: u32): u32 {
  let low: u32 = 0;
  for (let step = partitionCount >> 1; step > 0; step >>= 1) {
    low += step & -u32(load<u64>(splitterKeys + ((low + step) << 3)) < key);
  }
  while (low < high) {
    const middle = (low + high + 1) >> 1;
    const offset = u32At(splitterOffsets, middle);
    const splitterLength = u32At(splitterOffsets, middle + 1) - offset;
    const isAtMost = inline.always(compareBytes(splitterOrigin + offset, splitterLength, start, length)) <= 0;
    low = select<u32>(middle, low, isAtMost);
    high = select<u32>(high, middle - 1, isAtMost);
  }
  return low;
}

/** Writes each string's partition to `numbers`, as a u16, and counts it there. */
export function classifyStrings(
  origin: usize,
  offsets: usize,
  count: u32,
  numbers: usize,
  partitions: usize,
): void {
  const keys = splitterKeys;
  const firstStep = partitionCount >> 1;
  const skipped = prefixLength;
  for (let row: u32 = 0; row < count; row++) {
    const start = origin + u32At(offsets, row);
    const length = u32At(offsets, row + 1) - u32At(offsets, row);
    const order =
      skipped == 0 ? 0 : inline.always(compareBytes(start, min(length, skipped), prefix, skipped));
    let number: u32 = select<u32>(partitionCount - 1, 0, order > 0);
    if (order == 0) {
      const key = inline.always(keyOf(start + skipped, length - skipped));
      for (let step = firstStep; step > 0; step >>= 1) {
        number += step & -u32(load<u64>(keys + ((number + step) << 3)) <= key);
      }
      if (load<u64>(keys + (number << 3)) == key) number = breakTie(start, length, key, number);
    }
    store<u16>(numbers + (row << 1), number);
    const partition = partitions + (number << 3);
    store<u64>(partition, load<u64>(partition) + ((u64(length) << 32) | 1));
  }
}

/** Appends each string to its partition, whose cursors are the addresses of its next end offset and next byte. */
export function scatterStrings(
  origin: usize,
  offsets: usize,
  count: u32,
  numbers: usize,
  partitions: usize,
): void {
  for (let row: u32 = 0; row < count; row++) {
    const length = u32At(offsets, row + 1) - u32At(offsets, row);
    const partition = partitions + (usize(load<u16>(numbers + (row << 1))) << 3);
    const endOffset = load<u32>(partition);
    const target = load<u32>(partition, 4);
    inline.always(copyLoosely(target, origin + u32At(offsets, row), length));
    store<u32>(endOffset, target + length);
    store<u32>(partition, endOffset + 4);
    store<u32>(partition, target + length, 4);
  }
}

/** Brings places back into the rows' order. A partition is the address of its next place, and what to add. */
export function restorePlaces(numbers: usize, count: u32, partitions: usize, places: usize): void {
  for (let row: u32 = 0; row < count; row++) {
    const partition = partitions + (usize(load<u16>(numbers + (row << 1))) << 3);
    const next = load<u32>(partition);
    setU32(places, row, load<u32>(next) + load<u32>(partition, 4));
    store<u32>(partition, next + 4);
  }
}

/** Copies strings, the first of which lies at `bytes`, to the end of a list whose last offset, an address, is at `end`. */
export function appendStrings(bytes: usize, offsets: usize, count: u32, end: usize): void {
  const first = load<u32>(offsets);
  const shift = i32x4.splat(load<u32>(end) - first);
  memory.copy(load<u32>(end), bytes, u32At(offsets, count) - first);
  for (let at: usize = 0; at < count << 2; at += 16) {
    v128.store(end + at, i32x4.add(v128.load(offsets + at, 4), shift), 4);
  }
}
