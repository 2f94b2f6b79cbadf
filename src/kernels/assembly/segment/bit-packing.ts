// Integers of `width` bits each, 0 to 32, laid end to end from the lowest bit of the first byte. Every step
// loads or stores a whole 64-bit word, without a branch, and so reaches up to 8 bytes past the packed bytes.

function packAs<T>(values: usize, count: usize, width: u64, packed: usize): void {
  const mask = (u64(1) << width) - 1;
  let word: u64 = 0;
  let filled: u64 = 0;
  for (let index: usize = 0; index < count; index++) {
    word |= (u64(load<T>(values + index * sizeof<T>())) & mask) << filled;
    filled += width;
    store<u64>(packed, word);
    packed += usize(filled >> 3);
    word >>= filled & ~7;
    filled &= 7;
  }
}

function unpackAs<T>(packed: usize, count: usize, width: usize, values: usize): void {
  const mask = (u64(1) << u64(width)) - 1;
  for (let index: usize = 0, bit: usize = 0; index < count; index++, bit += width) {
    store<T>(values + index * sizeof<T>(), u32((load<u64>(packed + (bit >> 3)) >> u64(bit & 7)) & mask));
  }
}

/** Packs the low `width` bits of values that take 1, 2 or 4 bytes each. */
export function packBits(values: usize, valueBytes: u32, count: usize, width: u32, packed: usize): void {
  if (valueBytes == 1) packAs<u8>(values, count, width, packed);
  else if (valueBytes == 2) packAs<u16>(values, count, width, packed);
  else packAs<u32>(values, count, width, packed);
}

export function unpackBits(packed: usize, count: usize, width: u32, values: usize, valueBytes: u32): void {
  if (valueBytes == 1) unpackAs<u8>(packed, count, width, values);
  else if (valueBytes == 2) unpackAs<u16>(packed, count, width, values);
  else unpackAs<u32>(packed, count, width, values);
}

/** The bits that the greatest of some values needs. Zeroes 16 bytes past them. */
export function widestValue(values: usize, valueBytes: u32, count: usize): u32 {
  const end = values + count * valueBytes;
  let lanes = i64x2.splat(0);
  v128.store(end, lanes);
  for (let at = values; at < end; at += 16) lanes = v128.or(lanes, v128.load(at));
  const word = i64x2.extract_lane(lanes, 0) | i64x2.extract_lane(lanes, 1);
  let bits = u32(word) | u32(word >> 32);
  if (valueBytes < 4) bits = (bits | (bits >> 16)) & 0xffff;
  if (valueBytes < 2) bits = (bits | (bits >> 8)) & 0xff;
  return 32 - clz(bits);
}
