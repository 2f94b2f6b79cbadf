// Sorts strings by a most-significant-byte radix sort on records that cache the next bytes of each:
//
//   record = key: u64, row: u32, offset of the string: u32
//   key    = 7 bytes from the present depth, big-endian and padded with zeros, then min(bytes left, 8)
//   task   = first record: u32, record count: u32, depth: u32, the buffer that holds the records: u32
//
// Keys compare as their strings do, NUL included, and a string is read again only when 7 more bytes tie.
import { setU32, u32At } from './bytes';

export const RECORD_BYTES: u32 = 16;
/** Marks the row of a string that equals the one before it. */
export const REPEAT: u32 = 1 << 31;
const KEY_BYTES: u32 = 7;
const TASK_BYTES: usize = 16;
const INSERTION_SORT_LIMIT: u32 = 32;
const bucketEnds = memory.data(256 * 4);

let stringsOrigin: usize = 0;
let stringOffsets: usize = 0;
let result: usize = 0;
let taskTop: usize = 0;

export function keyOf(start: usize, length: u32): u64 {
  const padding = u64(-1) >> u64(min(length, KEY_BYTES) << 3);
  return (bswap<u64>(load<u64>(start)) & ~padding) | u64(min(length, KEY_BYTES + 1));
}

export function writeRecord(record: usize, origin: usize, offsets: usize, row: u32, depth: u32): void {
  const offset = u32At(offsets, row);
  store<u64>(record, inline.always(keyOf(origin + offset + depth, u32At(offsets, row + 1) - offset - depth)));
  store<u32>(record, row, 8);
  store<u32>(record, offset, 12);
}

/** Queues records for sorting. A single one is in its place already. */
function schedule(buffer: usize, first: u32, count: u32, depth: u32): void {
  const at = first * RECORD_BYTES;
  store<u32>(result + at, load<u32>(buffer + at, 8), 8);
  store<u32>(taskTop, first);
  store<u32>(taskTop, count, 4);
  store<u32>(taskTop, depth, 8);
  store<u32>(taskTop, u32(buffer), 12);
  taskTop += select<usize>(TASK_BYTES, 0, count > 1);
}

/** Records with equal keys are either equal strings, or go on with their next bytes. */
function breakTie(buffer: usize, first: u32, count: u32, depth: u32): void {
  const start = buffer + first * RECORD_BYTES;
  const end = start + count * RECORD_BYTES;
  if (u32(load<u8>(start)) <= KEY_BYTES) {
    const shift = result - buffer;
    store<u32>(start + shift, load<u32>(start, 8), 8);
    for (let at = start + RECORD_BYTES; at < end; at += RECORD_BYTES) {
      store<u32>(at + shift, load<u32>(at, 8) | REPEAT, 8);
    }
    return;
  }
  depth += KEY_BYTES;
  for (let at = start; at < end; at += RECORD_BYTES) {
    const offset = load<u32>(at, 12) + depth;
    const length = u32At(stringOffsets, load<u32>(at, 8) + 1) - offset;
    store<u64>(at, inline.always(keyOf(stringsOrigin + offset, length)));
  }
  inline.always(schedule(buffer, first, count, depth));
}

/** Sorts a few records into the result. */
function insertionSort(buffer: usize, first: u32, count: u32, depth: u32): void {
  const source = buffer + first * RECORD_BYTES;
  const start = result + first * RECORD_BYTES;
  for (let index: u32 = 0; index < count; index++) {
    const record = v128.load(source + index * RECORD_BYTES);
    const key = load<u64>(source + index * RECORD_BYTES);
    let at = start + index * RECORD_BYTES;
    for (; at > start && load<u64>(at - RECORD_BYTES) > key; at -= RECORD_BYTES) {
      v128.store(at, v128.load(at - RECORD_BYTES));
    }
    v128.store(at, record);
  }
  for (let index: u32 = 0; index + 1 < count;) {
    const key = load<u64>(start + index * RECORD_BYTES);
    let end = index + 1;
    while (end < count && load<u64>(start + end * RECORD_BYTES) == key) end++;
    if (end - index > 1) breakTie(result, first + index, end - index, depth);
    index = end;
  }
}

/** Moves records to the other buffer, in buckets by the first byte in which their keys differ. */
function distribute(buffer: usize, other: usize, first: u32, count: u32, depth: u32): void {
  const start = buffer + first * RECORD_BYTES;
  const end = start + count * RECORD_BYTES;
  const firstKey = load<u64>(start);
  let differences: u64 = 0;
  for (let at = start; at < end; at += RECORD_BYTES) differences |= load<u64>(at) ^ firstKey;
  if (differences == 0) return breakTie(buffer, first, count, depth);

  const digitAt = usize(7 - (clz(differences) >> 3));
  let lowest: u32 = 255;
  let highest: u32 = 0;
  for (let at = start + digitAt; at < end; at += RECORD_BYTES) {
    const digit = u32(load<u8>(at));
    setU32(bucketEnds, digit, u32At(bucketEnds, digit) + 1);
    lowest = min(lowest, digit);
    highest = max(highest, digit);
  }
  for (let digit = lowest, position = first; digit <= highest; digit++) {
    const size = u32At(bucketEnds, digit);
    setU32(bucketEnds, digit, position);
    position += size;
  }
  for (let at = start; at < end; at += RECORD_BYTES) {
    const digit = u32(load<u8>(at + digitAt));
    const position = u32At(bucketEnds, digit);
    setU32(bucketEnds, digit, position + 1);
    v128.store(other + position * RECORD_BYTES, v128.load(at));
  }
  for (let digit = lowest, position = first; position < first + count; digit++) {
    const bucketEnd = u32At(bucketEnds, digit);
    inline.always(schedule(other, position, bucketEnd - position, depth));
    position = bucketEnd;
  }
  memory.fill(bucketEnds + (lowest << 2), 0, (highest - lowest + 1) << 2);
}

/**
 * Leaves the rows of `records` in string order, with repeats marked. Their keys start after the `sharedBytes`
 * that all strings share. `spare` is as large as `records`, and `tasks` half as large.
 */
export function sortRecords(
  origin: usize,
  offsets: usize,
  records: usize,
  count: u32,
  sharedBytes: u32,
  spare: usize,
  tasks: usize,
): void {
  stringsOrigin = origin;
  stringOffsets = offsets;
  result = records;
  taskTop = tasks;
  schedule(records, 0, count, sharedBytes);
  while (taskTop > tasks) {
    taskTop -= TASK_BYTES;
    const first = load<u32>(taskTop);
    const size = load<u32>(taskTop, 4);
    const depth = load<u32>(taskTop, 8);
    const buffer = usize(load<u32>(taskTop, 12));
    if (size <= INSERTION_SORT_LIMIT) insertionSort(buffer, first, size, depth);
    else distribute(buffer, buffer == records ? spare : records, first, size, depth);
  }
}
