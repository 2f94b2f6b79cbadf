// Orders probes that are codes or ranks, so that each leaf is visited once.
import { setU32, u32At } from './bytes';

const DIGIT_BITS: u32 = 11;
const DIGITS: u32 = 1 << DIGIT_BITS;
const PASSES: u32 = 3;
const HISTOGRAM_BYTES: u32 = DIGITS * 4;
const histograms = memory.data(3 * 2048 * 4);

/** No value has a higher bit than this has. */
export function orValues(values: usize, count: usize): u32 {
  let bits: u32 = 0;
  for (let index: usize = 0; index < count; index++) bits |= u32At(values, index);
  return bits;
}

function countDigit(pass: u32, value: u32): void {
  const counter =
    histograms + pass * HISTOGRAM_BYTES + (((value >> (pass * DIGIT_BITS)) & (DIGITS - 1)) << 2);
  store<u32>(counter, load<u32>(counter) + 1);
}

/** One stable pass of a radix sort over pairs of a value (high half) and its first position (low half). */
function distribute(pairs: usize, target: usize, count: usize, pass: u32): void {
  const starts = histograms + pass * HISTOGRAM_BYTES;
  const shift = u64(32 + pass * DIGIT_BITS);
  for (let digit: u32 = 0, start: u32 = 0; digit < DIGITS; digit++) {
    const size = u32At(starts, digit);
    setU32(starts, digit, start);
    start += size;
  }
  for (let index: usize = 0; index < count; index++) {
    const pair = load<u64>(pairs + (index << 3));
    const digit = u32(pair >> shift) & (DIGITS - 1);
    const position = u32At(starts, digit);
    setU32(starts, digit, position + 1);
    store<u64>(target + (position << 3), pair);
  }
}

/**
 * `distinctIntegers` for values below 32 * `wordCount`, such as ranks. It needs no sort: a value's place is the
 * number of bits before its own in a bitmap. `words` is scratch for each (bits: u32, bits set before: u32).
 */
export function distinctByBitmap(
  values: usize,
  count: usize,
  places: usize,
  words: usize,
  wordCount: u32,
): u32 {
  memory.fill(words, 0, wordCount << 3);
  for (let index: usize = 0; index < count; index++) {
    const value = u32At(values, index);
    const word = words + ((value >> 5) << 3);
    store<u32>(word, load<u32>(word) | (1 << value));
    setU32(places, index, value);
  }
  let distinctCount: u32 = 0;
  for (let word: u32 = 0; word < wordCount; word++) {
    store<u32>(words + (word << 3), distinctCount, 4);
    for (let bits = load<u32>(words + (word << 3)); bits != 0; bits &= bits - 1) {
      setU32(values, distinctCount++, (word << 5) + ctz(bits));
    }
  }
  for (let index: usize = 0; index < count; index++) {
    const value = u32At(places, index);
    const word = words + ((value >> 5) << 3);
    setU32(places, index, load<u32>(word, 4) + popcnt(load<u32>(word) & ((1 << value) - 1)));
  }
  return distinctCount;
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
  memory.fill(histograms, 0, PASSES * HISTOGRAM_BYTES);
  for (let index: usize = 0; index < count; index++) {
    const value = u32At(values, index);
    inline.always(countDigit(0, value));
    inline.always(countDigit(1, value));
    inline.always(countDigit(2, value));
    store<u64>(pairs + (index << 3), (u64(value) << 32) | u64(index));
  }
  distribute(pairs, spare, count, 0);
  distribute(spare, pairs, count, 1);
  distribute(pairs, spare, count, 2);
  pairs = spare;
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
