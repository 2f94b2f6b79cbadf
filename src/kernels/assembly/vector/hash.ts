// A hash table of keys, with open addressing and linear probing. An entry holds its key, so that a lookup costs one
// cache miss:
//
//   entry = hash:u32  (group + 1):u32  cell:f64[width]        all zeros if it is free
//
// `cells` lists, as 32-bit addresses, an array of doubles for each of the `width` cells of the rows' keys.

/** Mixes one more cell into each row's hash. */
export function addToHashes(hashes: usize, cell: usize, count: usize): void {
  for (let row: usize = 0; row < count; row++) {
    const bits = load<u64>(cell + (row << 3));
    let mixed = (bits ^ (bits >> 32) ^ u64(load<u32>(hashes + (row << 2)))) * 0x9e3779b97f4a7c15;
    mixed = (mixed ^ (mixed >> 29)) * 0xbf58476d1ce4e5b9;
    store<u32>(hashes + (row << 2), u32(mixed >> 32));
  }
}

function cellOf(cells: usize, index: usize, row: usize): u64 {
  return load<u64>(load<usize>(cells + (index << 2)) + (row << 3));
}

function holdsKey(entry: usize, cells: usize, width: usize, row: usize): bool {
  for (let index: usize = 0; index < width; index++) {
    if (load<u64>(entry + (index << 3), 8) != inline.always(cellOf(cells, index, row))) return false;
  }
  return true;
}

/** So many rows' entries are read ahead without a branch, which lets their cache misses overlap. */
const READ_AHEAD: usize = 64;

/**
 * Writes each row's group to `groups`. With a `nextGroup` of -1, an unknown key gets -1. Otherwise it is added with
 * a group from there on, and its row is listed in `newRows`. Returns how many keys were added.
 */
export function findEntries(
  table: usize,
  mask: u32,
  cells: usize,
  width: usize,
  hashes: usize,
  count: usize,
  groups: usize,
  nextGroup: i32,
  newRows: usize,
): i32 {
  const stride = (width + 1) << 3;
  let added = 0;
  for (let start: usize = 0; start < count; start += READ_AHEAD) {
    const end = min(count, start + READ_AHEAD);
    for (let at = start << 2; at < end << 2; at += 4) {
      store<u32>(groups + at, load<u32>(table + usize(load<u32>(hashes + at) & mask) * stride, 4));
    }
    for (let row = start; row < end; row++) {
      const hash = load<u32>(hashes + (row << 2));
      let place = hash & mask;
      let entry = table + usize(place) * stride;
      while (load<u32>(entry, 4) != 0) {
        if (load<u32>(entry) == hash && inline.always(holdsKey(entry, cells, width, row))) break;
        place = (place + 1) & mask;
        entry = table + usize(place) * stride;
      }
      if (nextGroup >= 0 && load<u32>(entry, 4) == 0) {
        store<u32>(newRows + (added << 2), row);
        store<u32>(entry, hash);
        store<i32>(entry, nextGroup + ++added, 4);
        for (let index: usize = 0; index < width; index++) {
          store<u64>(entry + (index << 3), inline.always(cellOf(cells, index, row)), 8);
        }
      }
      store<i32>(groups + (row << 2), load<i32>(entry, 4) - 1);
    }
  }
  return added;
}
