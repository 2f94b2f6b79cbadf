// Ascending codes as Rice-coded gaps, in two streams so that neither loop waits for the other:
//
//   low    the low `width` bits of each gap, bit-packed
//   high   the rest of each gap in unary: that many 0 bits, then a 1
//
// The first gap is counted from a code that the caller keeps.
import { packBits, unpackBits } from './bit-packing';

/** `packed` must be zeroed. Turns `codes` into their gaps, and returns the bytes written. */
export function packGaps(codes: usize, count: usize, previous: u32, width: u32, packed: usize): usize {
  const high = packed + ((count * width + 7) >> 3);
  for (let at = codes; at < codes + 4 * count; at += 4) {
    const code = load<u32>(at);
    store<u32>(at, code - previous);
    previous = code;
  }
  packBits(codes, 4, count, width, packed);
  let bit: usize = 0;
  for (let at = codes; at < codes + 4 * count; at += 4, bit++) {
    bit += load<u32>(at) >> width;
    store<u8>(high + (bit >> 3), u32(load<u8>(high + (bit >> 3))) | (1 << (u32(bit) & 7)));
  }
  return high + ((bit + 7) >> 3) - packed;
}

/** Returns false if the bytes before `end` hold fewer than `count` gaps. */
export function unpackGaps(
  packed: usize,
  end: usize,
  count: usize,
  previous: u32,
  width: u32,
  codes: usize,
): bool {
  unpackBits(packed, count, width, codes, 4);
  const codesEnd = codes + 4 * count;
  let gapStart: u32 = 0;
  let wordStart: u32 = 0;
  for (let high = packed + ((count * width + 7) >> 3); high < end; high += 8, wordStart += 64) {
    for (let word = load<u64>(high); word != 0 && codes < codesEnd; word &= word - 1, codes += 4) {
      const bit = wordStart + u32(ctz(word));
      previous += ((bit - gapStart) << width) | load<u32>(codes);
      store<u32>(codes, previous);
      gapStart = bit + 1;
    }
  }
  return codes == codesEnd;
}
