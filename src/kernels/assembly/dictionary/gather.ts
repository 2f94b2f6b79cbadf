// Copies strings into a new order in two passes, so that the caller can size the result between them. String
// `i` of a source is the bytes from `origin + offsets[i]` to `origin + offsets[i + 1]`.
import { copyLoosely, setU32, u32At } from './bytes';

/** Writes the result's offsets and replaces each pick by its string's offset. Returns the result's bytes. */
export function measureGather(
  offsets: usize,
  picks: usize,
  count: usize,
  resultOffsets: usize,
  firstOffset: u32,
): f64 {
  let total: u64 = 0;
  setU32(resultOffsets, 0, firstOffset);
  for (let index: usize = 0; index < count; index++) {
    const pick = u32At(picks, index);
    const start = u32At(offsets, pick);
    total += u64(u32At(offsets, pick + 1) - start);
    setU32(picks, index, start);
    setU32(resultOffsets, index + 1, firstOffset + u32(total));
  }
  return f64(total);
}

/** Lays the measured strings `[first, end)` end to end at `target`. */
export function gatherStrings(
  origin: usize,
  starts: usize,
  resultOffsets: usize,
  first: usize,
  end: usize,
  target: usize,
): void {
  for (let index = first; index < end; index++) {
    const length = u32At(resultOffsets, index + 1) - u32At(resultOffsets, index);
    inline.always(copyLoosely(target, origin + u32At(starts, index), length));
    target += length;
  }
}
