// A leaf holds consecutive strings with their codes. All numbers are little-endian.
//
//   leaf          = header, offset vector, lengths, gaps, suffixes
//   header        = count: u32, UTF-8 bytes of the strings: u32, least gap: u32,
//                   decode interval: u8, bits of a gap: u8, bytes of a length: u8, has symbols: u8
//   offset vector = for each block (code of its anchor: u32, offset of its first suffix: u32),
//                   then (last code: u32, bytes of all suffixes: u32)
//   lengths       = for each string (bytes shared with the string before, bytes of its stored suffix)
//   gaps          = for each string but the first (code - code before - least gap), bit-packed, low bits first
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
export const LENGTH_BYTES: usize = 14;
export const HAS_SYMBOLS: usize = 15;
export const HEADER_BYTES: usize = 16;
export const ANCHOR_BYTES: u32 = 8;

export function gapSectionBytes(count: u32, gapBits: u32): usize {
  return usize(((count - 1) * gapBits + 7) >> 3);
}
