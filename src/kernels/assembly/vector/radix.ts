// A radix sort. An entry is two 32-bit integers, a word and its row, which move as one so that each
// bucket is a single stream of writes. A pass's digit is `(word >> shift) & mask`.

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

/** Starts the entries of the rows from `first` on. */
export function numberEntries(entries: usize, count: u32, first: u32): void {
  for (let index: u32 = 0; index < count; index++) store<u32>(entries + (index << 3), first + index, 4);
}

/** Gives each entry its row's word. */
export function fetchWords(entries: usize, count: usize, words: usize): void {
  for (let at = entries; at < entries + (count << 3); at += 8) {
    store<u32>(at, load<u32>(words + (load<u32>(at, 4) << 2)));
  }
}

export function listEntryRows(entries: usize, count: usize, out: usize): void {
  for (let at: usize = 0; at < count << 2; at += 16) {
    const first = v128.load(entries + (at << 1));
    v128.store(out + at, i32x4.shuffle(first, v128.load(entries + (at << 1), 16), 1, 3, 5, 7));
  }
}

function addField(at: usize, field: v128, flip: i32, shift: i32): void {
  v128.store(at, v128.or(v128.load(at), i32x4.shl(v128.xor(field, i32x4.splat(flip)), shift)));
}

/** Adds each value's distance from `low` to its row's word, `shift` bits up. `flip` is XORed in, to reverse the order. */
export function addOffsets32(
  words: usize,
  values: usize,
  count: usize,
  low: f64,
  flip: i32,
  shift: i32,
): void {
  const lows = i32x4.splat(i32(low));
  for (let at: usize = 0; at < count << 2; at += 16) {
    inline.always(addField(words + at, i32x4.sub(v128.load(values + at), lows), flip, shift));
  }
}

/** Adding 2^52 leaves a distance in the low bits of the double. */
export function addOffsets64(
  words: usize,
  values: usize,
  count: usize,
  low: f64,
  flip: i32,
  shift: i32,
): void {
  const lows = f64x2.splat(low);
  const lift = f64x2.splat(4503599627370496.0);
  for (let at: usize = 0; at < count << 2; at += 16) {
    const first = f64x2.add(f64x2.sub(v128.load(values + (at << 1)), lows), lift);
    const second = f64x2.add(f64x2.sub(v128.load(values + (at << 1), 16), lows), lift);
    inline.always(addField(words + at, i32x4.shuffle(first, second, 0, 2, 4, 6), flip, shift));
  }
}

/**
 * Sets each word to a half of its row's double: the high one if `shift` is 32. Flipping the sign bit, and all bits of
 * a negative number, makes the bits sort as the values do. All NaNs sort together above Infinity, and -0 is 0.
 */
export function setDoubleWords(words: usize, values: usize, count: usize, flip: u32, shift: u32): void {
  for (let row: usize = 0; row < count; row++) {
    const value = load<f64>(values + (row << 3));
    const bits = isNaN(value) ? i64(0x7ff8000000000000) : value == 0 ? i64(0) : reinterpret<i64>(value);
    store<u32>(words + (row << 2), u32(u64(bits ^ ((bits >> 63) | i64.MIN_VALUE)) >> u64(shift)) ^ flip);
  }
}

/**
 * Lists the rows by bucket, and within each in order. A row's bucket is the number of splitters that are at most its
 * value. `splitters` has `size` - 1 doubles, a power of two less one, and ends in NaNs. `starts` has `size` + 1 zeroed
 * words, and gets where each bucket starts. `buckets` is scratch space of a word a row.
 */
export function orderByBucket(
  values: usize,
  count: usize,
  splitters: usize,
  size: usize,
  starts: usize,
  buckets: usize,
  out: usize,
): void {
  for (let row: usize = 0; row < count; row++) {
    const value = load<f64>(values + (row << 3));
    let offset: usize = 0;
    // No branch depends on the value, so the searches of several rows overlap.
    for (let step = size << 2; step >= 8; step >>= 1) {
      offset += step & (0 - usize(value >= load<f64>(splitters + offset + step - 8)));
    }
    const at = starts + (offset >> 1);
    store<u32>(buckets + (row << 2), at);
    store<u32>(at, load<u32>(at) + 1);
  }
  for (let at = starts; at < starts + (size << 2); at += 4)
    store<u32>(at, load<u32>(at) + load<u32>(at, 4), 4);
  for (let row = i32(count) - 1; row >= 0; row--) {
    const at = load<u32>(buckets + (row << 2));
    const place = load<u32>(at) - 1;
    store<u32>(at, place);
    store<u32>(out + (place << 2), row);
  }
}
