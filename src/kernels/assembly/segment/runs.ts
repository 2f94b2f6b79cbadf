// Runs of equal values of 1, 2, 4 or 8 bytes. Values are equal when their bits are, so 0 and -0 differ and NaN has runs.

/** A bit for each value in 16 bytes that equals the one before it. */
function repeats<T>(at: usize): u64 {
  const values = v128.load(at);
  const before = v128.load(at - sizeof<T>());
  if (sizeof<T>() == 1) return u64(i8x16.bitmask(i8x16.eq(values, before)));
  if (sizeof<T>() == 2) return u64(i16x8.bitmask(i16x8.eq(values, before)));
  if (sizeof<T>() == 4) return u64(i32x4.bitmask(i32x4.eq(values, before)));
  return u64(i64x2.bitmask(i64x2.eq(values, before)));
}

/** A bit for each of the next 64 bytes' values that starts a run, of which only `left` are rows. */
function changesAt<T>(at: usize, left: usize): u64 {
  const lanes = u64(16 / sizeof<T>());
  const same =
    inline.always(repeats<T>(at)) |
    (inline.always(repeats<T>(at + 16)) << lanes) |
    (inline.always(repeats<T>(at + 32)) << (2 * lanes)) |
    (inline.always(repeats<T>(at + 48)) << (3 * lanes));
  return ~same & (u64.MAX_VALUE >> (64 - min(u64(left), 4 * lanes)));
}

function findRunsOf<T>(values: usize, count: usize, limit: usize, starts: usize): usize {
  const stride = 64 / sizeof<T>();
  let runCount: usize = 1;
  for (let row: usize = 1; row < count && runCount <= limit; row += stride) {
    runCount += usize(popcnt(inline.always(changesAt<T>(values + row * sizeof<T>(), count - row))));
  }
  if (runCount > limit) return 0;
  store<u16>(starts, 0);
  for (let row: usize = 1, to = starts; row < count; row += stride) {
    let changes = inline.always(changesAt<T>(values + row * sizeof<T>(), count - row));
    for (; changes != 0; changes &= changes - 1) store<u16>((to += 2), row + usize(ctz(changes)));
  }
  for (let run: usize = 1; run < runCount; run++) {
    store<T>(values + run * sizeof<T>(), load<T>(values + usize(load<u16>(starts + 2 * run)) * sizeof<T>()));
  }
  return runCount;
}

/**
 * If one or more values form at most `limit` runs, leaves one value for each run, writes each run's first row to
 * `starts` in 16 bits, and returns their number. Otherwise changes nothing and returns 0.
 */
export function findRuns(values: usize, valueBytes: u32, count: usize, limit: usize, starts: usize): usize {
  if (valueBytes == 1) return findRunsOf<u8>(values, count, limit, starts);
  if (valueBytes == 2) return findRunsOf<u16>(values, count, limit, starts);
  if (valueBytes == 4) return findRunsOf<u32>(values, count, limit, starts);
  return findRunsOf<u64>(values, count, limit, starts);
}
