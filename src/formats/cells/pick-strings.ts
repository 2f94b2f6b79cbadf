import { appendOffsets, type PackedStrings, stringCount } from '../../base/packed-strings.js';
import { copyBytes } from '../../base/shared-memory.js';
import { type IdVector, vectorOf } from '../../column/vector.js';

/** The string of each id in turn, and the empty string for a row that is NULL. */
export function pickStrings(
  from: PackedStrings,
  ids: ArrayLike<number>,
  nulls: Uint8Array | null,
): PackedStrings {
  const offsets = new Uint32Array(ids.length + 1);
  for (let row = 0; row < ids.length; row++) {
    offsets[row + 1] =
      offsets[row] + (nulls?.[row] ? 0 : from.offsets[ids[row] + 1] - from.offsets[ids[row]]);
  }
  const bytes = new Uint8Array(offsets[ids.length]);
  for (let row = 0; row < ids.length; row++) {
    const start = from.offsets[ids[row]];
    copyBytes(from.bytes, start, start + offsets[row + 1] - offsets[row], bytes, offsets[row]);
  }
  return { bytes, offsets };
}

/** Lists end to end. */
export function joinStrings(parts: readonly PackedStrings[]): PackedStrings {
  const texts = parts.map(({ bytes, offsets }) => bytes.subarray(offsets[0], offsets[offsets.length - 1]));
  const bytes = new Uint8Array(texts.reduce((sum, text) => sum + text.length, 0));
  const offsets = new Uint32Array(parts.reduce((sum, part) => sum + part.offsets.length - 1, 1));
  let count = 0;
  parts.forEach((part, index) => {
    bytes.set(texts[index], offsets[count]);
    appendOffsets(part.offsets, 0, stringCount(part), offsets, count, offsets[count]);
    count += stringCount(part);
  });
  return { bytes, offsets };
}

let counting = new Int32Array(0);

/** 0, 1, 2, …: the ids of text that has one string for each row. The array is shared, and must not be changed. */
export function ownIds(rowCount: number): Int32Array {
  if (counting.length < rowCount) {
    counting = new Int32Array(2 * rowCount);
    for (let row = 0; row < counting.length; row++) counting[row] = row;
  }
  return counting.subarray(0, rowCount);
}

/** Whether ids are a stretch of `ownIds`, and so count up by one. */
export function areOwnIds(ids: ArrayBufferView): boolean {
  return ids.buffer === counting.buffer;
}

/** As `ownIds`, with 0 in the rows that are NULL. */
export function ownIdVector(rowCount: number, nulls: Uint8Array | null): IdVector {
  if (!nulls) return vectorOf(ownIds(rowCount));
  const ids = new Int32Array(rowCount);
  for (let row = 0; row < rowCount; row++) ids[row] = row & (nulls[row] - 1);
  return vectorOf(ids, nulls);
}
