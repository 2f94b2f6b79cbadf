// A leaf holds consecutive strings with their codes. Numbers are little-endian, and bits are packed low bits first.
//
//   leaf          = header, offset vector, lengths, gaps, suffixes; each starts at a whole byte
//   header        = count: u32, UTF-8 bytes of the strings: u32, least gap: u32, block count: u32,
//                   bits of a gap (plus 128 if the leaf has symbols): u8, bits of a shared length: u8,
//                   bits of a stored length: u8
//   offset vector = for each block (offset of its first suffix: u32, code of its anchor: u32, its strings: u8),
//                   then the bytes of all suffixes: u32
//   lengths       = for each string (bytes shared with the string before, bytes of its stored suffix), bit-packed
//   gaps          = for each string but the first (code - code before - least gap), bit-packed
//   suffixes      = what each string does not share, compressed if the leaf has symbols
//
// A block's first string, the anchor, shares nothing, so decoding can start there. Blocks are written with `decode
// interval` strings and may then grow, so that a new string changes no block but its own.
// Lengths lie apart from the suffixes, at a fixed width, so that a search skips a string without reading it and
// a block's suffixes expand in one loop.

export const COUNT: usize = 0;
export const RAW_BYTES: usize = 4;
export const LEAST_GAP: usize = 8;
export const BLOCK_COUNT: usize = 12;
export const GAP_BITS: usize = 16;
export const SHARED_BITS: usize = 17;
export const STORED_BITS: usize = 18;
export const HEADER_BYTES: usize = 19;
export const HAS_SYMBOLS: u32 = 128;
export const ANCHOR_CODE: usize = 4;
export const ANCHOR_STRINGS: usize = 8;
export const ANCHOR_BYTES: u32 = 9;
export const MAX_BLOCK_STRINGS: u32 = 255;

export function anchorOf(leaf: usize, block: u32): usize {
  return leaf + HEADER_BYTES + block * ANCHOR_BYTES;
}

export function lengthsOf(leaf: usize): usize {
  return anchorOf(leaf, load<u32>(leaf, BLOCK_COUNT)) + 4;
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
