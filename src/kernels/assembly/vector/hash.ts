// A hash table of keys, with open addressing and linear probing. Keys lie apart from the entries, in the order of
// their groups, so that free entries take little room:
//
//   entry = hash:u32  (group + 1):u32        all zeros if it is free
//   key   = cell:f64[width]
//
// `cells` lists, as 32-bit addresses, an array of doubles for each of the `width` cells of the rows' keys.

/** Mixes one more cell into each row's hash. The rows' cells lie `stride` bytes apart. */
export function addToHashes(hashes: usize, cell: usize, stride: usize, count: usize): void {
  for (let row: usize = 0; row < count; row++) {
    const bits = load<u64>(cell + row * stride);
    let mixed = (bits ^ (bits >> 32) ^ u64(load<u32>(hashes + (row << 2)))) * 0x9e3779b97f4a7c15;
    mixed = (mixed ^ (mixed >> 29)) * 0xbf58476d1ce4e5b9;
    store<u32>(hashes + (row << 2), u32(mixed >> 32));
  }
}

function cellOf(cells: usize, index: usize, row: usize): u64 {
  return load<u64>(load<usize>(cells + (index << 2)) + (row << 3));
}

function holdsKey(key: usize, cells: usize, width: usize, row: usize): bool {
  for (let index: usize = 0; index < width; index++) {
    if (load<u64>(key + (index << 3)) != inline.always(cellOf(cells, index, row))) return false;
  }
  return true;
}

/** So many rows' entries, and then keys, are read ahead without a branch, which lets their cache misses overlap. */
const READ_AHEAD: usize = 128;
/** Fewer entries, and their keys, are in the cache anyway. */
const CACHED_ENTRIES: u32 = 1 << 15;

/** For each hash, its group plus one if that is in the first two entries that it would try, and otherwise 0. */
function guessGroups(entries: usize, mask: u32, hashes: usize, count: usize, out: usize): void {
  for (let at: usize = 0; at < count << 2; at += 4) {
    const hash = load<u32>(hashes + at);
    const two = v128.load(entries + ((hash & mask) << 3));
    const found = v128.and(i64x2.shr_u(two, 32), i32x4.eq(two, i32x4.splat(hash)));
    store<u32>(out + at, max(i32x4.extract_lane(found, 0), i32x4.extract_lane(found, 2)));
  }
}

/**
 * Writes each row's group to `groups`. With a `nextGroup` of -1, an unknown key gets -1. Otherwise it is added with
 * a group from there on. Returns how many keys were added. A free entry must follow the last.
 */
export function findEntries(
  entries: usize,
  mask: u32,
  keys: usize,
  cells: usize,
  width: usize,
  hashes: usize,
  count: usize,
  groups: usize,
  nextGroup: i32,
): i32 {
  const stride = width << 3;
  const beforeKeys = keys - stride;
  let added = 0;
  for (let start: usize = 0; start < count; start += READ_AHEAD) {
    const end = min(count, start + READ_AHEAD);
    if (mask >= CACHED_ENTRIES) {
      guessGroups(entries, mask, hashes + (start << 2), end - start, groups + (start << 2));
      for (let at = groups + (start << 2); at < groups + (end << 2); at += 4) {
        store<u32>(at, load<u32>(beforeKeys + load<usize>(at) * stride));
      }
    }
    for (let row = start; row < end; row++) {
      const hash = load<u32>(hashes + (row << 2));
      let place = hash & mask;
      let entry = entries + (place << 3);
      let number = load<u32>(entry, 4);
      while (number != 0) {
        if (
          load<u32>(entry) == hash &&
          inline.always(holdsKey(beforeKeys + usize(number) * stride, cells, width, row))
        )
          break;
        place = (place + 1) & mask;
        entry = entries + (place << 3);
        number = load<u32>(entry, 4);
      }
      if (nextGroup >= 0 && number == 0) {
        number = nextGroup + ++added;
        store<u32>(entry, hash);
        store<u32>(entry, number, 4);
        for (let index: usize = 0; index < width; index++) {
          store<u64>(
            beforeKeys + usize(number) * stride + (index << 3),
            inline.always(cellOf(cells, index, row)),
          );
        }
      }
      store<i32>(groups + (row << 2), number - 1);
    }
  }
  return added;
}

/** Makes entries for the groups from `firstGroup` on, which have none. `scratch` has room for a word a group. */
export function addEntries(
  entries: usize,
  mask: u32,
  hashes: usize,
  count: usize,
  firstGroup: usize,
  scratch: usize,
): void {
  for (let start: usize = 0; start < count; start += READ_AHEAD) {
    const end = min(count, start + READ_AHEAD);
    for (let at = start << 2; at < end << 2; at += 4) {
      store<u32>(scratch + at, load<u32>(entries + ((load<u32>(hashes + at) & mask) << 3)));
    }
    for (let row = start; row < end; row++) {
      const hash = load<u32>(hashes + (row << 2));
      let place = hash & mask;
      while (load<u32>(entries + (place << 3), 4) != 0) place = (place + 1) & mask;
      store<u32>(entries + (place << 3), hash);
      store<u32>(entries + (place << 3), firstGroup + row + 1, 4);
    }
  }
}
