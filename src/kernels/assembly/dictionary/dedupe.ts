// The steps before and after a bulk's sort. A small cache of recent strings spares the sort most duplicates. It
// may miss some, which the sort then finds, so it needs no probing and no input can make it slow.
import { commonLength, setU32, u32At } from './bytes';
import { RECORD_BYTES, REPEAT, writeRecord } from './sort';

/** A cache slot is `hash: u32, row + 1: u32`. */
const SLOT_BYTES: u32 = 8;

/** Reads four words spread over the string, without a loop. Strings that differ elsewhere only miss the cache. */
function hashBytes(start: usize, length: usize): u32 {
  const lastWord = max<usize>(length, 8) - 8;
  const mask = select<u64>((u64(1) << u64(length << 3)) - 1, -1, length < 8);
  const outer = (load<u64>(start) & mask) * 0x9e3779b97f4a7c15 + (load<u64>(start + lastWord) & mask);
  const inner =
    (load<u64>(start + (lastWord >> 1)) & mask) * 0xc2b2ae3d27d4eb4f +
    (load<u64>(start + lastWord - (lastWord >> 2)) & mask);
  const mixed = outer * 0xff51afd7ed558ccd + rotl(inner, 29) + u64(length);
  return u32(((mixed ^ (mixed >> 32)) * 0x9e3779b97f4a7c15) >> 32);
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
 * place of a known repeat becomes that earlier row with the `REPEAT` bit. With 0 `cacheBits` there is no cache.
 */
export function collectCandidates(
  origin: usize,
  offsets: usize,
  rowCount: u32,
  sharedBytes: u32,
  cache: usize,
  cacheBits: u32,
  records: usize,
  places: usize,
): u32 {
  memory.fill(cache, 0, SLOT_BYTES << cacheBits);
  let count: u32 = 0;
  for (let row: u32 = 0; row < rowCount; row++) {
    const first = cacheBits == 0 ? row : inline.always(firstSeen(origin, offsets, row, cache, cacheBits));
    setU32(places, row, first | REPEAT);
    if (first != row) continue;
    inline.always(writeRecord(records + count * RECORD_BYTES, origin, offsets, row, sharedBytes));
    count++;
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
