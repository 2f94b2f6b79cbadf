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
  let count = 0;
  for (let row = 0; row < rowCount; row += 64)
    count += <i32>popcnt(inline.always(wordAt(bits, row, rowCount)));
  return count;
}

/** Writes the rows whose bits are set to `rows`, ascending, as 32-bit integers. */
export function listBits(bits: usize, rowCount: i32, rows: usize): void {
  for (let row = 0; row < rowCount; row += 64) {
    for (let word = inline.always(wordAt(bits, row, rowCount)); word != 0; word &= word - 1) {
      store<i32>(rows, row + <i32>ctz(word));
      rows += 4;
    }
  }
}
