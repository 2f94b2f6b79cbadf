// From codes to ranks. dictionary/rank-map.ts makes the tables.

/** The least distance between two of some ascending codes. */
export function leastGap(codes: usize, count: usize): f64 {
  let least = u32.MAX_VALUE;
  for (let at = codes + 4; at < codes + (count << 2); at += 4)
    least = min(least, load<u32>(at) - load<u32>(at - 4));
  return f64(least);
}

/** Makes the tables of `findRanks` for all codes of a dictionary. `starts` must be zero. */
export function tagCodes(
  codes: usize,
  count: usize,
  starts: usize,
  bucketShift: u32,
  tags: usize,
  tagShift: u32,
): void {
  const first = load<u32>(codes);
  let end = starts;
  for (let rank: usize = 0; rank < count; rank++) {
    const distance = load<u32>(codes + (rank << 2)) - first;
    store<u16>(tags + (rank << 1), distance >> tagShift);
    end = starts + 4 + ((distance >> bucketShift) << 2);
    store<u32>(end, rank + 1);
  }
  // An empty bucket ends where the one before it does.
  for (let at = starts + 4; at < end; at += 4) store<u32>(at, max(load<u32>(at), load<u32>(at - 4)));
}

/** A bit for each of the 16 tags from `at` on that equals `tag`. */
function matches(at: usize, tag: u32): u32 {
  const lanes = i16x8.splat(i16(tag));
  return i8x16.bitmask(
    i8x16.narrow_i16x8_s(i16x8.eq(v128.load(at), lanes), i16x8.eq(v128.load(at, 16), lanes)),
  );
}

function matchesTwice(at: usize, tag: u32): u64 {
  return inline.always(matches(at, tag)) | (inline.always(matches(at + 32, tag)) << 16);
}

/**
 * Replaces each of `count` codes of a dictionary by its rank. A code's distance from `first` gives its bucket when
 * shifted down by `bucketShift`, and its 16-bit tag by `tagShift`. Bucket `b` has the ranks from `starts[b]` up to
 * `starts[b + 1]`, whose `tags` ascend.
 */
export function findRanks(
  wanted: usize,
  count: usize,
  first: u32,
  starts: usize,
  bucketShift: u32,
  tags: usize,
  tagShift: u32,
): void {
  // The last code that was found in a crowded bucket, which many bulks leave.
  let lastDistance: u32 = 0;
  let lastRank: u32 = 0;
  for (let at = wanted; at < wanted + (count << 2); at += 4) {
    const distance = load<u32>(at) - first;
    const bucket = starts + ((distance >> bucketShift) << 2);
    const tag = (distance >> tagShift) & 0xffff;
    let low = load<u32>(bucket);
    // The first match is the right one, since the tags of other buckets come later.
    let found = u64(inline.always(matches(tags + (low << 1), tag)));
    if (found == 0) {
      // Codes mostly ascend, so this one is likely to lie soon after that.
      const high = load<u32>(bucket, 4);
      low = min(high, max(low + 16, select<u32>(lastRank, 0, lastDistance <= distance)));
      const next = tags + (low << 1);
      found = inline.always(matchesTwice(next, tag)) | (inline.always(matchesTwice(next + 64, tag)) << 32);
      if (found == 0) {
        for (let length = high - low; length > 16; length -= length >> 1) {
          const middle = low + (length >> 1);
          low = select<u32>(middle, low, u32(load<u16>(tags + (middle << 1))) <= tag);
        }
        found = inline.always(matches(tags + (low << 1), tag));
      }
      lastDistance = distance;
      lastRank = low + u32(ctz(found));
    }
    store<u32>(at, low + u32(ctz(found)));
  }
}
