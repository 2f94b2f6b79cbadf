// Splits a large bulk of codes or ranks into buckets of neighbours, whose strings fit the processor's cache, and
// afterwards brings the decoded strings back into the bulk's order. A value's bucket is `value >> shift`.
//
//   bucket = for each of its values (length: u8, or 255 and then length: u32; the string)
//
// With the lengths among the strings, a bucket is read as one stream, which halves the misses of the cache.
import { setU32, u32At } from './bytes';

const LONG_LENGTH: u32 = 255;

/** Groups `values` by bucket, keeping their order within each. `ends` starts as zeros, and receives each bucket's end. */
export function groupByBucket(
  values: usize,
  count: u32,
  shift: u32,
  ends: usize,
  bucketCount: u32,
  grouped: usize,
): void {
  for (let index: u32 = 0; index < count; index++) {
    const bucket = u32At(values, index) >> shift;
    setU32(ends, bucket, u32At(ends, bucket) + 1);
  }
  for (let bucket: u32 = 0, start: u32 = 0; bucket < bucketCount; bucket++) {
    const size = u32At(ends, bucket);
    setU32(ends, bucket, start);
    start += size;
  }
  for (let index: u32 = 0; index < count; index++) {
    const value = u32At(values, index);
    const position = u32At(ends, value >> shift);
    setU32(ends, value >> shift, position + 1);
    setU32(grouped, position, value);
  }
}

/** Writes up to 64 bytes past the copy's end. Among strings in random order, a loop would be mispredicted often. */
function copyString(target: usize, source: usize, length: usize): void {
  v128.store(target, v128.load(source));
  v128.store(target, v128.load(source, 16), 16);
  v128.store(target, v128.load(source, 32), 32);
  v128.store(target, v128.load(source, 48), 48);
  for (let at: usize = 64; at < length; at += 16) v128.store(target + at, v128.load(source + at));
}

/** Writes strings that `measureGather` has measured as a bucket, and returns its end. */
export function writeBucket(
  origin: usize,
  starts: usize,
  resultOffsets: usize,
  count: u32,
  target: usize,
): usize {
  for (let index: u32 = 0; index < count; index++) {
    const length = u32At(resultOffsets, index + 1) - u32At(resultOffsets, index);
    store<u8>(target++, min(length, LONG_LENGTH));
    if (length >= LONG_LENGTH) {
      store<u32>(target, length);
      target += 4;
    }
    inline.always(copyString(target, origin + u32At(starts, index), length));
    target += length;
  }
  return target;
}

/**
 * Appends the next string of each value's bucket to `target`, until that holds `limit` bytes. Returns how many values
 * it took. `cursors` has the address of each bucket's next string. Each value is replaced by its string's end
 * offset, counted from `firstOffset`.
 */
export function interleaveBuckets(
  values: usize,
  count: u32,
  shift: u32,
  cursors: usize,
  target: usize,
  limit: u32,
  firstOffset: u32,
): u32 {
  let written: u32 = 0;
  let index: u32 = 0;
  for (; index < count && written < limit; index++) {
    const bucket = u32At(values, index) >> shift;
    let source = u32At(cursors, bucket);
    let length = u32(load<u8>(source++));
    if (length == LONG_LENGTH) {
      length = load<u32>(source);
      source += 4;
    }
    setU32(cursors, bucket, source + length);
    inline.always(copyString(target + written, source, length));
    written += length;
    setU32(values, index, firstOffset + written);
  }
  return index;
}
