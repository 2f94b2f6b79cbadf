// Ascending integers, such as codes, as Rice-coded gaps, in two streams so that neither loop waits for the other:
//
//   low    the low `width` bits of each gap, bit-packed
//   high   the rest of each gap in unary: that many 0 bits, then a 1
//
// The first gap is counted from a code that the caller keeps.
import { packBits } from './bit-packing';
import { unpackBits } from './unpack';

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

/** Returns false if the bytes before `end` hold fewer than `count` gaps, or a code would pass 32 bits. */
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
  const highStart = packed + ((count * width + 7) >> 3);
  let code = u64(previous);
  let gapStart: u32 = 0;
  let wordStart: u32 = 0;
  for (let high = highStart; high < end; high += 8, wordStart += 64) {
    for (let word = load<u64>(high); word != 0 && codes < codesEnd; word &= word - 1, codes += 4) {
      const bit = wordStart + u32(ctz(word));
      code += (u64(bit - gapStart) << u64(width)) | u64(load<u32>(codes));
      store<u32>(codes, u32(code));
      gapStart = bit + 1;
    }
  }
  return codes == codesEnd && gapStart <= 8 * u32(end - highStart) && code <= u64(u32.MAX_VALUE);
}
