// From the two compact layouts of a series to flat entries. Both reach up to 64 bytes past their output.

/** Makes two bytes of each, from the last to the first so that it works in place. */
function splitBytes(bytes: usize, count: usize, width: i32): void {
  const mask = i8x16.splat(i8((u32(1) << width) - 1));
  for (let at = (count + 15) & ~15; at > 0;) {
    at -= 16;
    const pairs = v128.load(bytes + at);
    const low = v128.and(pairs, mask);
    const high = v128.and(i16x8.shr_u(pairs, width), mask);
    v128.store(
      bytes + 2 * at,
      i8x16.shuffle(low, high, 0, 16, 1, 17, 2, 18, 3, 19, 4, 20, 5, 21, 6, 22, 7, 23),
    );
    v128.store(
      bytes + 2 * at,
      i8x16.shuffle(low, high, 8, 24, 9, 25, 10, 26, 11, 27, 12, 28, 13, 29, 14, 30, 15, 31),
      16,
    );
  }
}

/** Gives packed integers of 1, 2 or 4 bits a byte each, in place. It takes a fraction of the time of `unpackBits`. */
export function unfoldBytes(bytes: usize, count: usize, width: u32): void {
  if (width == 1) {
    splitBytes(bytes, (count + 7) >> 3, 4);
    splitBytes(bytes, (count + 3) >> 2, 2);
  } else if (width == 2) splitBytes(bytes, (count + 3) >> 2, 4);
  splitBytes(bytes, (count + 1) >> 1, width);
}

function repeatAs<T>(
  values: usize,
  starts: usize,
  runCount: usize,
  first: usize,
  end: usize,
  out: usize,
): void {
  const origin = out - first * sizeof<T>();
  for (let run: usize = 1; run <= runCount; run++, values += sizeof<T>()) {
    const next = origin + (run < runCount ? usize(load<u16>(starts + 2 * run)) : end) * sizeof<T>();
    const lanes = v128.load_splat<T>(values);
    // The next run overwrites what this one writes too much, so that a short run needs no guess at its length.
    do {
      v128.store(out, lanes);
      v128.store(out, lanes, 16);
      v128.store(out, lanes, 32);
      v128.store(out, lanes, 48);
      out += 64;
    } while (out < next);
    out = next;
  }
}

/** Writes the rows from `first` up to `end`, given the runs that hold them: their values and 16-bit first rows. */
export function repeatRuns(
  values: usize,
  valueBytes: u32,
  starts: usize,
  runCount: usize,
  first: usize,
  end: usize,
  out: usize,
): void {
  if (valueBytes == 1) repeatAs<u8>(values, starts, runCount, first, end, out);
  else if (valueBytes == 2) repeatAs<u16>(values, starts, runCount, first, end, out);
  else if (valueBytes == 4) repeatAs<u32>(values, starts, runCount, first, end, out);
  else repeatAs<u64>(values, starts, runCount, first, end, out);
}
