// The steps before and after a bulk's sort. A small cache of recent strings spares the sort most duplicates. It
// may miss some, which the sort then finds, so it needs no probing and no input can make it slow.
import { commonLength, setU32, u32At } from './bytes';
import { RECORD_BYTES, REPEAT, writeRecord } from './sort';

/** A cache slot is `hash: u32, row + 1: u32`. */
const SLOT_BYTES: u32 = 8;
const WINDOW_ROWS: u32 = 1 << 15;
/** After a window with few hits, this many windows pass without the cache. */
const RESTING_WINDOWS = 7;

function hashBytes(start: usize, length: usize): u32 {
  const multiplier: u64 = 0x9e3779b97f4a7c15;
  let hash = u64(length);
  for (; length > 8; start += 8, length -= 8) hash = rotl((hash ^ load<u64>(start)) * multiplier, 29);
  const tail = select<u64>(load<u64>(start) << u64(64 - (length << 3)), 0, length > 0);
  return u32(((hash ^ tail ^ (tail >> 32)) * multiplier) >> 32);
}

/** The cached earlier row that holds the same string as `row`, or else `row`, which then enters the cache. */
function firstSeen(origin: usize, offsets: usize, row: u32, cache: usize, cacheBits: u32): u32 {
  const start = origin + u32At(offsets, row);
  const length = u32At(offsets, row + 1) - u32At(offsets, row);
  const hash = inline.always(hashBytes(start, length));
  const slot = cache + (hash >> (32 - cacheBits)) * SLOT_BYTES;
  if (load<u32>(slot) == hash && load<u32>(slot, 4) != 0) {
    const earlier = load<u32>(slot, 4) - 1;
    const earlierOffset = u32At(offsets, earlier);
    const isSame =
      u32At(offsets, earlier + 1) - earlierOffset == length &&
      inline.always(commonLength(start, origin + earlierOffset, length)) == length;
    if (isSame) return earlier;
  }
  store<u32>(slot, hash);
  store<u32>(slot, row + 1, 4);
  return row;
}

/**
 * Writes a sort record for each row that is not known to repeat an earlier one, and returns how many. The
 * place of a known repeat becomes that earlier row with the `REPEAT` bit.
 */
export function collectCandidates(
  origin: usize,
  offsets: usize,
  rowCount: u32,
  cache: usize,
  cacheBits: u32,
  records: usize,
  places: usize,
): u32 {
  memory.fill(cache, 0, SLOT_BYTES << cacheBits);
  let count: u32 = 0;
  let resting = 0;
  for (let windowStart: u32 = 0; windowStart < rowCount; windowStart += WINDOW_ROWS) {
    const windowEnd = min(windowStart + WINDOW_ROWS, rowCount);
    const countBefore = count;
    for (let row = windowStart; row < windowEnd; row++) {
      const first = resting > 0 ? row : inline.always(firstSeen(origin, offsets, row, cache, cacheBits));
      setU32(places, row, first | REPEAT);
      if (first == row) inline.always(writeRecord(records + count++ * RECORD_BYTES, origin, offsets, row));
    }
    if (resting > 0) resting--;
    else if (count - countBefore > (WINDOW_ROWS / 8) * 7) resting = RESTING_WINDOWS;
  }
  return count;
}

/** From sorted records, lists a row for each distinct string and completes `places`. Returns the list's length. */
export function numberDistinct(
  records: usize,
  recordCount: u32,
  places: usize,
  rowCount: u32,
  distinctRows: usize,
): u32 {
  let count: u32 = 0;
  for (let index: u32 = 0; index < recordCount; index++) {
    const marked = load<u32>(records + index * RECORD_BYTES, 8);
    count += u32(marked < REPEAT);
    setU32(distinctRows, count - 1, marked & ~REPEAT);
    setU32(places, marked & ~REPEAT, count - 1);
  }
  if (recordCount == rowCount) return count;
  for (let row: u32 = 0; row < rowCount; row++) {
    const place = u32At(places, row);
    setU32(places, row, u32At(places, select<u32>(place & ~REPEAT, row, place >= REPEAT)));
  }
  return count;
}
