// A filter tests each run of equal values once. This turns its marks of runs into marks of rows.

/** `starts` holds each run's first row in 16 bits. `bits` must be zeroed. */
export function spreadRuns(
  runBits: usize,
  starts: usize,
  runCount: usize,
  rowCount: usize,
  bits: usize,
): void {
  // First only the rows at which the answer changes get a bit: two, for one range of a sorted column.
  let before: u64 = 0;
  for (let run: usize = 0; run < runCount; run += 64) {
    const word = load<u64>(runBits + (run >> 3));
    let changes = (word ^ ((word << 1) | before)) & (u64.MAX_VALUE >> (64 - u64(min(runCount - run, 64))));
    before = word >> 63;
    for (; changes != 0; changes &= changes - 1) {
      const row = u32(load<u16>(starts + 2 * (run + usize(ctz(changes)))));
      store<u8>(bits + (row >> 3), u32(load<u8>(bits + (row >> 3))) | (1 << (row & 7)));
    }
  }
  // A row passes when an odd number of changes come up to it, which six shifts find for 64 rows.
  let carried: i64 = 0;
  for (let at = bits; (at - bits) << 3 < rowCount; at += 8) {
    let word = load<i64>(at);
    word ^= word << 1;
    word ^= word << 2;
    word ^= word << 4;
    word ^= word << 8;
    word ^= word << 16;
    word ^= (word << 32) ^ carried;
    store<i64>(at, word);
    carried = word >> 63;
  }
}
