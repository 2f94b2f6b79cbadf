// Packed strings on their way between threads, and how much work they are.
import { appendOffsets, type PackedStrings, stringCount } from '../../base/packed-strings.js';
import type { Pacer } from '../../base/pacer.js';
import type { Scratch } from '../../base/scratch.js';
import { copyShared } from '../../base/shared-memory.js';
import { sliceStrings, usedBytes } from '../strings.js';

/** A string costs about as much as this many more bytes. */
const STRING_WEIGHT = 12;
const PACED_COPY_BYTES = 4 * 2 ** 20;

/** The work that so many strings of so many bytes are, in bytes. */
export function weigh(count: number, byteLength: number): number {
  return byteLength + STRING_WEIGHT * count;
}

/** The weight of the strings `[start, end)`. */
export function weightOf({ offsets }: PackedStrings, start = 0, end = offsets.length - 1): number {
  return weigh(end - start, offsets[end] - offsets[start]);
}

/** The end of the strings from `start` that first reach a weight, or else `end`. It is past `start`. */
export function endOfWeight(strings: PackedStrings, start: number, end: number, weight: number): number {
  let low = start + 1;
  while (low < end) {
    const middle = (low + end) >>> 1;
    if (weightOf(strings, start, middle) >= weight) end = middle;
    else low = middle + 1;
  }
  return low;
}

/** Writes strings to `target` from string `first` and byte `at` on, all but the offset of their start. */
export function writeStrings(strings: PackedStrings, target: PackedStrings, first: number, at: number): void {
  copyShared(usedBytes(strings), target.bytes, at);
  appendOffsets(strings.offsets, 0, stringCount(strings), target.offsets, first, at);
}

/** Room for strings, of which only the first offset is set. */
export function scratchStrings(scratch: Scratch, count: number, byteLength: number): PackedStrings {
  return {
    bytes: scratch.array(Uint8Array, byteLength),
    offsets: scratch.array(Uint32Array, count + 1).fill(0, 0, 1),
  };
}

/** Where each part starts when parts of some lengths lie end to end, and then where the last ends. */
export function startsOf(lengths: readonly number[]): number[] {
  const starts = [0];
  for (const length of lengths) starts.push(starts[starts.length - 1] + length);
  return starts;
}

/** Lists end to end, in shared memory. */
export async function joinStrings(
  parts: readonly PackedStrings[],
  scratch: Scratch,
  pacer: Pacer,
): Promise<PackedStrings> {
  const starts = startsOf(parts.map(stringCount));
  const byteLength = parts.reduce((sum, part) => sum + usedBytes(part).length, 0);
  const joined = scratchStrings(scratch, starts[parts.length], byteLength);
  for (const [index, part] of parts.entries()) {
    for (let start = 0, end; start < stringCount(part); start = end) {
      end = endOfWeight(part, start, stringCount(part), PACED_COPY_BYTES);
      const first = starts[index] + start;
      writeStrings(sliceStrings(part, start, end), joined, first, joined.offsets[first]);
      await pacer.checkpoint();
    }
  }
  return joined;
}
