/** The length of the well-formed sequence of two to four bytes at `at`, or 0 (Unicode, table 3-7). */
function sequenceLength(at: usize, end: usize): usize {
  const lead = u32(load<u8>(at));
  if (lead < 0xc2 || lead > 0xf4) return 0;
  const length: usize = lead < 0xe0 ? 2 : lead < 0xf0 ? 3 : 4;
  if (at + length > end) return 0;
  const second = u32(load<u8>(at, 1));
  const least: u32 = lead == 0xe0 ? 0xa0 : lead == 0xf0 ? 0x90 : 0x80;
  const greatest: u32 = lead == 0xed ? 0x9f : lead == 0xf4 ? 0x8f : 0xbf;
  if (second < least || second > greatest) return 0;
  if (length > 2 && (load<u8>(at, 2) & 0xc0) != 0x80) return 0;
  return length > 3 && (load<u8>(at, 3) & 0xc0) != 0x80 ? 0 : length;
}

/** The address of the first byte that is not part of valid UTF-8, or `end`. Skips ASCII 16 bytes at a time. */
export function findInvalidUtf8(at: usize, end: usize): usize {
  while (at < end) {
    const highBits = i8x16.bitmask(v128.load(at));
    if (highBits == 0) {
      at += 16;
      continue;
    }
    at += ctz(highBits);
    while (at < end && load<i8>(at) < 0) {
      const length = inline.always(sequenceLength(at, end));
      if (length == 0) return at;
      at += length;
    }
  }
  return end;
}
