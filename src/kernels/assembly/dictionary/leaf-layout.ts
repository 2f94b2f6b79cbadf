// A leaf holds consecutive strings with their codes. Numbers are little-endian, and bits are packed low bits first.
//
//   leaf          = header, offset vector, lengths, gaps, suffixes; each starts at a whole byte
//   header        = count: u32, UTF-8 bytes of the strings: u32, least gap: u32, decode interval: u8,
//                   bits of a gap (plus 128 if the leaf has symbols): u8, bits of a shared length: u8,
//                   bits of a stored length: u8
//   offset vector = for each block (code of its anchor: u32, offset of its first suffix: u32),
//                   then (last code: u32, bytes of all suffixes: u32)
//   lengths       = for each string (bytes shared with the string before, bytes of its stored suffix), bit-packed
//   gaps          = for each string but the first (code - code before - least gap), bit-packed
//   suffixes      = what each string does not share, compressed if the leaf has symbols
//
// A block is `decode interval` strings. Its first, the anchor, shares nothing, so decoding can start there.
// Lengths lie apart from the suffixes, at a fixed width, so that a search skips a string without reading it and
// a block's suffixes expand in one loop.

export const COUNT: usize = 0;
export const RAW_BYTES: usize = 4;
export const LEAST_GAP: usize = 8;
export const INTERVAL: usize = 12;
export const GAP_BITS: usize = 13;
export const SHARED_BITS: usize = 14;
export const STORED_BITS: usize = 15;
export const HEADER_BYTES: usize = 16;
export const HAS_SYMBOLS: u32 = 128;
export const ANCHOR_BYTES: u32 = 8;

export function lengthsOf(leaf: usize): usize {
  const interval = u32(load<u8>(leaf, INTERVAL));
  return leaf + HEADER_BYTES + ((load<u32>(leaf, COUNT) + interval - 1) / interval + 1) * ANCHOR_BYTES;
}

export function lengthBitsOf(leaf: usize): u32 {
  return u32(load<u8>(leaf, SHARED_BITS)) + u32(load<u8>(leaf, STORED_BITS));
}

export function gapsOf(leaf: usize): usize {
  return lengthsOf(leaf) + ((load<u32>(leaf, COUNT) * lengthBitsOf(leaf) + 7) >> 3);
}

export function gapBitsOf(leaf: usize): u32 {
  return u32(load<u8>(leaf, GAP_BITS)) & ~HAS_SYMBOLS;
}

export function suffixesOf(leaf: usize): usize {
  return gapsOf(leaf) + (((load<u32>(leaf, COUNT) - 1) * gapBitsOf(leaf) + 7) >> 3);
}

/** At least 57 bits from a position on. Both lengths of a string fit, since strings have at most 2^26 bytes. */
export function bitsAt(section: usize, bit: u32): u64 {
  const word = load<u64>(section + (bit >> 3));
  return word >> u64(bit & 7);
}
