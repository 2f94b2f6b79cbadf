// Splits a large bulk of codes or ranks into buckets of neighbours, whose strings fit the processor's cache, and
// afterwards brings the decoded strings back into the bulk's order. A value's bucket is `value >> shift`.
import { copyLoosely, setU32, u32At } from './bytes';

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

/**
 * From value `first` on, appends the next string of each value's bucket to `target`, until that holds `limit`
 * bytes. Returns where it stopped. A cursor is (address of the bucket's next offset: u32, its origin: u32).
 * Each value is replaced by its string's end offset, counted from `firstOffset`.
 */
export function interleaveBuckets(
  values: usize,
  first: u32,
  count: u32,
  shift: u32,
  cursors: usize,
  target: usize,
  limit: u32,
  firstOffset: u32,
): u32 {
  let length: u32 = 0;
  let index = first;
  for (; index < count && length < limit; index++) {
    const cursor = cursors + ((u32At(values, index) >> shift) << 3);
    const next = load<u32>(cursor);
    const stringLength = load<u32>(next, 4) - load<u32>(next);
    store<u32>(cursor, next + 4);
    inline.always(copyLoosely(target + length, load<u32>(cursor, 4) + load<u32>(next), stringLength));
    length += stringLength;
    setU32(values, index, firstOffset + length);
  }
  return index;
}
