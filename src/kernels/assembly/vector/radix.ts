// Stable radix sorts of 64-bit words. A pass's digit is `(word >> shift) & mask`.

/** More digits than this would write to more places at once than the processor's caches can follow. */
const MAX_DIGIT_BITS: u32 = 12;
/** Up to this many rows are sorted by insertion. */
const FEW_ROWS: usize = 24;

const counts = memory.data(4 << MAX_DIGIT_BITS, 16);
const nextCounts = memory.data(4 << MAX_DIGIT_BITS, 16);

/** The 32-bit counter of a word's digit. */
function counterOf(counters: usize, word: u64, shift: u64, mask: u32): usize {
  return counters + ((u32(word >> shift) & mask) << 2);
}

/** Adds one, and gives the old value. */
function advance(counter: usize): u32 {
  const value = load<u32>(counter);
  store<u32>(counter, value + 1);
  return value;
}

/** Replaces each count by the sum of those before it. */
function sumUp(counters: usize, count: usize): void {
  let sum: u32 = 0;
  for (let at = counters; at < counters + (count << 2); at += 4) {
    const own = load<u32>(at);
    store<u32>(at, sum);
    sum += own;
  }
}

/** Writes where each digit's words would start, and then `count`: `mask` + 2 integers of 32 bits. */
export function findDigitStarts(words: usize, count: usize, shift: u32, mask: u32, starts: usize): void {
  memory.fill(starts, 0, (mask + 2) << 2);
  for (let at = words; at < words + (count << 3); at += 8)
    inline.always(advance(counterOf(starts, load<u64>(at), shift, mask)));
  sumUp(starts, mask + 2);
}

/** Moves the words of `from` to `to`, in the order of the digits of `keys`, whose `starts` are given. */
export function distribute(
  keys: usize,
  count: usize,
  shift: u32,
  mask: u32,
  starts: usize,
  from: usize,
  to: usize,
): void {
  memory.copy(counts, starts, (mask + 1) << 2);
  for (let at: usize = 0; at < count << 3; at += 8) {
    const place = inline.always(advance(counterOf(counts, load<u64>(keys + at), shift, mask)));
    store<u64>(to + (place << 3), load<u64>(from + at));
  }
}

/** A digit has about as many values as there are rows, or clearing its counts would take longer than the pass. */
function widestDigit(count: usize): u32 {
  return min(MAX_DIGIT_BITS, 32 - clz(u32(count) | 1));
}

/** Sorts by the `bits` bits of `word - base` that lie `shift` bits up, in an even number of passes. */
function sortByBits(words: usize, spare: usize, count: usize, base: u64, shift: u32, bits: u32): void {
  const pairBits = 2 * widestDigit(count);
  const passCount = 2 * ((bits + pairBits - 1) / pairBits);
  for (let done: u32 = 0, left = passCount; left > 0; left -= 2) {
    const firstBits = (bits - done) / left;
    const secondBits = (bits - done - firstBits) / (left - 1);
    const firstMask: u32 = (1 << firstBits) - 1;
    const secondMask: u32 = (1 << secondBits) - 1;
    const firstShift = u64(shift + done);
    const secondShift = firstShift + firstBits;
    memory.fill(counts, 0, 4 << firstBits);
    memory.fill(nextCounts, 0, 4 << secondBits);
    for (let at = words; at < words + (count << 3); at += 8) {
      const key = load<u64>(at) - base;
      inline.always(advance(counterOf(counts, key, firstShift, firstMask)));
      inline.always(advance(counterOf(nextCounts, key, secondShift, secondMask)));
    }
    sumUp(counts, firstMask + 1);
    sumUp(nextCounts, secondMask + 1);
    movePass(words, spare, count, base, firstShift, firstMask, counts);
    movePass(spare, words, count, base, secondShift, secondMask, nextCounts);
    done += firstBits + secondBits;
  }
}

function movePass(
  from: usize,
  to: usize,
  count: usize,
  base: u64,
  shift: u64,
  mask: u32,
  places: usize,
): void {
  for (let at = from; at < from + (count << 3); at += 8) {
    const word = load<u64>(at);
    store<u64>(to + (inline.always(advance(counterOf(places, word - base, shift, mask))) << 3), word);
  }
}

/** Sorts in place by `bits` bits, `shift` bits up, of what is left after taking `first << firstShift` from each word. */
export function sortWords(
  words: usize,
  spare: usize,
  count: usize,
  first: u32,
  firstShift: u32,
  shift: u32,
  bits: u32,
): void {
  sortByBits(words, spare, count, u64(first) << u64(firstShift), shift, bits);
}

// Longer keys are sorted by entries: words with a row's number in their low half. The keys lie in planes, each a word
// for every row. A list of planes has, for each, its address and how many low bits of its words are not of the key.

function keyAt(plane: usize, entry: usize): u64 {
  return load<u64>(load<u32>(plane) + (load<u32>(entry) << 3)) >> u64(load<u32>(plane, 4));
}

function sortByInsertion(entries: usize, end: usize, planes: usize, planesEnd: usize): void {
  // An entry's high half is free by now, and holds the row that is being placed.
  for (let next = entries + 8; next < end; next += 8) {
    const row = load<u32>(next);
    store<u32>(next, row, 4);
    let at = next;
    for (; at > entries; at -= 8) {
      let plane = planes;
      while (plane + 8 < planesEnd && keyAt(plane, at - 8) == keyAt(plane, next + 4)) plane += 8;
      if (keyAt(plane, at - 8) <= keyAt(plane, next + 4)) break;
      store<u32>(at, load<u32>(at - 8));
    }
    store<u32>(at, row);
  }
}

/** Sorts by the highest bits in which the keys differ, and then each run that ties in those. */
function sortEntries(entries: usize, end: usize, spare: usize, planes: usize, planesEnd: usize): void {
  while (planes < planesEnd && entries < end) {
    const count = (end - entries) >> 3;
    if (count <= FEW_ROWS) return sortByInsertion(entries, end, planes, planesEnd);
    let least: u64 = 0xffffffffffffffff;
    let greatest: u64 = 0;
    for (let at = entries; at < end; at += 8) {
      const key = inline.always(keyAt(planes, at));
      least = min(least, key);
      greatest = max(greatest, key);
    }
    if (least == greatest) {
      planes += 8;
      continue;
    }
    const spanBits = u32(64 - clz(greatest - least));
    const bits = min(spanBits, 2 * widestDigit(count));
    for (let at = entries; at < end; at += 8)
      store<u32>(at, u32((inline.always(keyAt(planes, at)) - least) >> u64(spanBits - bits)), 4);
    sortByBits(entries, spare, count, 0, 32, bits);
    if (bits == spanBits) planes += 8;
    if (planes == planesEnd) return;
    // A run of more than half the rows is left to the outer loop, which keeps the call stack shallow.
    let longStart: usize = 0;
    let longEnd: usize = 0;
    for (let start = entries, at = entries + 8; at <= end; at += 8) {
      if (at < end && load<u32>(at, 4) == load<u32>(start, 4)) continue;
      if (at - start > count << 2) {
        longStart = start;
        longEnd = at;
      } else if (at - start > 8) sortEntries(start, at, spare, planes, planesEnd);
      start = at;
    }
    entries = longStart;
    end = longEnd;
  }
}

/** Lists the rows in the order of their keys, as 32-bit integers at `order`. That and `spare` need 8 bytes a row. */
export function orderByPlanes(
  planes: usize,
  planeCount: usize,
  count: u32,
  order: usize,
  spare: usize,
): void {
  for (let row: u32 = 0; row < count; row++) store<u64>(order + (row << 3), row);
  sortEntries(order, order + (count << 3), spare, planes, planes + (planeCount << 3));
  for (let at: usize = 0; at < count << 2; at += 16) {
    const first = v128.load(order + (at << 1));
    v128.store(order + at, i32x4.shuffle(first, v128.load(order + (at << 1), 16), 0, 2, 4, 6));
  }
}
