// Orders probes that are codes or ranks, so that each leaf is visited once.
import { setU32, u32At } from './bytes';

const DIGIT_BITS: u32 = 11;
const DIGITS: u32 = 1 << DIGIT_BITS;
const digitStarts = memory.data(4 << 11);

/** One stable pass of a radix sort over pairs of a value (high half) and its first position (low half). */
function distribute(pairs: usize, target: usize, count: usize, shift: u32): void {
  memory.fill(digitStarts, 0, DIGITS << 2);
  for (let index: usize = 0; index < count; index++) {
    const digit = (load<u32>(pairs + (index << 3), 4) >> shift) & (DIGITS - 1);
    setU32(digitStarts, digit, u32At(digitStarts, digit) + 1);
  }
  for (let digit: u32 = 0, start: u32 = 0; digit < DIGITS; digit++) {
    const size = u32At(digitStarts, digit);
    setU32(digitStarts, digit, start);
    start += size;
  }
  for (let index: usize = 0; index < count; index++) {
    const pair = load<u64>(pairs + (index << 3));
    const digit = (u32(pair >> 32) >> shift) & (DIGITS - 1);
    const position = u32At(digitStarts, digit);
    setU32(digitStarts, digit, position + 1);
    store<u64>(target + (position << 3), pair);
  }
}

/**
 * Replaces `values` by the distinct ones, ascending, and returns how many there are. `places` receives where
 * each value went. `pairs` and `spare` are scratch of 8 bytes a value.
 */
export function distinctIntegers(
  values: usize,
  count: usize,
  places: usize,
  pairs: usize,
  spare: usize,
): u32 {
  let usedBits: u32 = 0;
  for (let index: usize = 0; index < count; index++) {
    const value = u32At(values, index);
    usedBits |= value;
    store<u64>(pairs + (index << 3), (u64(value) << 32) | u64(index));
  }
  for (let shift: u32 = 0; shift < 32 - clz(usedBits); shift += DIGIT_BITS) {
    distribute(pairs, spare, count, shift);
    const sorted = spare;
    spare = pairs;
    pairs = sorted;
  }
  let distinctCount: u32 = 0;
  let previous = ~load<u32>(pairs, 4);
  for (let index: usize = 0; index < count; index++) {
    const value = load<u32>(pairs + (index << 3), 4);
    distinctCount += u32(value != previous);
    previous = value;
    setU32(values, distinctCount - 1, value);
    setU32(places, load<u32>(pairs + (index << 3)), distinctCount - 1);
  }
  return distinctCount;
}

/**
 * Replaces ascending probes by `firstRank` plus their positions in ascending `codes`. Returns how many were
 * replaced before one that is missing.
 */
export function rankCodes(codes: usize, codeCount: u32, firstRank: u32, probes: usize, probeCount: u32): u32 {
  let position: u32 = 0;
  for (let index: u32 = 0; index < probeCount; index++) {
    const probe = u32At(probes, index);
    while (position < codeCount && u32At(codes, position) < probe) position++;
    if (position == codeCount || u32At(codes, position) != probe) return index;
    setU32(probes, index, firstRank + position);
  }
  return probeCount;
}
