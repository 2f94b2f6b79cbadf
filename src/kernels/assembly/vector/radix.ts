// One pass of a radix sort. An entry is two 32-bit integers, a word and its row, which move as one so that each
// bucket is a single stream of writes. The pass's digit is `(word >> shift) & mask`.

/** Adds each digit's entries to its 32-bit count. */
export function countDigits(entries: usize, count: usize, shift: u32, mask: u32, counts: usize): void {
  for (let index: usize = 0; index < count; index++) {
    const at = counts + (((load<u32>(entries + (index << 3)) >> shift) & mask) << 2);
    store<u32>(at, load<u32>(at) + 1);
  }
}

/** Moves each entry to the next place of its digit in `to`. `places` holds those places, and is advanced. */
export function distribute(from: usize, count: usize, shift: u32, mask: u32, places: usize, to: usize): void {
  for (let index: usize = 0; index < count; index++) {
    const entry = load<u64>(from + (index << 3));
    const at = places + (((u32(entry) >> shift) & mask) << 2);
    const place = load<u32>(at);
    store<u32>(at, place + 1);
    store<u64>(to + (place << 3), entry);
  }
}
