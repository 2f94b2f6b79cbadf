// Bitmaps with a bit per row. Bits past the last row are arbitrary, and `countBits` and `listBits` ignore them.

export function andBits(target: usize, other: usize, rowCount: usize): void {
  for (let at: usize = 0; at << 3 < rowCount; at += 16) {
    v128.store(target + at, v128.and(v128.load(target + at), v128.load(other + at)));
  }
}

export function andNotBits(target: usize, other: usize, rowCount: usize): void {
  for (let at: usize = 0; at << 3 < rowCount; at += 16) {
    v128.store(target + at, v128.andnot(v128.load(target + at), v128.load(other + at)));
  }
}

export function orBits(target: usize, other: usize, rowCount: usize): void {
  for (let at: usize = 0; at << 3 < rowCount; at += 16) {
    v128.store(target + at, v128.or(v128.load(target + at), v128.load(other + at)));
  }
}

/** The 64 bits from `row` on, with those past the last row cleared. */
export function wordAt(bits: usize, row: i32, rowCount: i32): u64 {
  const word = load<u64>(bits + (row >> 3));
  return rowCount - row >= 64 ? word : word & ((u64(1) << u64(rowCount - row)) - 1);
}

export function countBits(bits: usize, rowCount: i32): i32 {
  let count: u64 = 0;
  let row = 0;
  for (; row + 256 <= rowCount; row += 256) {
    const at = bits + (row >> 3);
    count +=
      popcnt(load<u64>(at)) +
      popcnt(load<u64>(at, 8)) +
      popcnt(load<u64>(at, 16)) +
      popcnt(load<u64>(at, 24));
  }
  for (; row < rowCount; row += 64) count += popcnt(inline.always(wordAt(bits, row, rowCount)));
  return i32(count);
}

/**
 * Writes the rows whose bits are set to `rows`, ascending, as 32-bit integers, and two arbitrary ones after them. A
 * word's first two are written whether it has them or not, so a sparse bitmap costs few mispredicted branches.
 */
export function listBits(bits: usize, rowCount: i32, rows: usize): void {
  for (let row = 0; row < rowCount; row += 64) {
    let word = inline.always(wordAt(bits, row, rowCount));
    const end = rows + (usize(popcnt(word)) << 2);
    do {
      store<i32>(rows, row + i32(ctz(word)));
      word &= word - 1;
      store<i32>(rows, row + i32(ctz(word)), 4);
      word &= word - 1;
      rows += 8;
    } while (word != 0);
    rows = end;
  }
}
