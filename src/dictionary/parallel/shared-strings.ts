// Packed strings on their way between threads, and how much work they are.
import { type PackedStrings, stringCount } from '../../base/packed-strings.js';
import type { Pacer } from '../../base/pacer.js';
import { sharedArray } from '../../base/shared-memory.js';
import { firstWhere, usedBytes } from '../strings.js';

/** A string costs about as much as this many more bytes. */
const STRING_WEIGHT = 12;
const STAGE_BYTES = 16 * 1024;
const PACED_COPY_BYTES = 4 * 2 ** 20;
const stage = new Uint8Array(STAGE_BYTES + 8);

/** The work that the strings `[start, end)` are, in bytes. */
export function weightOf({ offsets }: PackedStrings, start = 0, end = offsets.length - 1): number {
  return offsets[end] - offsets[start] + STRING_WEIGHT * (end - start);
}

/** The end of the strings from `start` that first reach a weight, or else `end`. It is past `start`. */
export function endOfWeight(strings: PackedStrings, start: number, end: number, weight: number): number {
  return firstWhere(start + 1, end, (index) => weightOf(strings, start, index) >= weight);
}

/** V8 copies shared memory a byte at a time unless both sides are aligned alike, so bytes shift on a stage. */
function copyBytes(source: Uint8Array, target: Uint8Array, at: number): void {
  const [from, to] = [source.byteOffset % 8, (target.byteOffset + at) % 8];
  const isPrivate = source.buffer instanceof ArrayBuffer && target.buffer instanceof ArrayBuffer;
  if (from === to || isPrivate) return target.set(source, at);
  for (let start = 0; start < source.length; start += STAGE_BYTES) {
    const part = source.subarray(start, start + STAGE_BYTES);
    stage.set(part, from);
    stage.copyWithin(to, from, from + part.length);
    target.set(stage.subarray(to, to + part.length), at + start);
  }
}

/** Writes strings to `target` from string `first` and byte `at` on, all but the offset of their start. */
export function writeStrings(strings: PackedStrings, target: PackedStrings, first: number, at: number): void {
  const [from, to] = [strings.offsets, target.offsets];
  const shift = at - from[0];
  copyBytes(usedBytes(strings), target.bytes, at);
  for (let index = 1; index < from.length; index++) to[first + index] = from[index] + shift;
}

export function allocateShared(count: number, byteLength: number): PackedStrings {
  return { bytes: sharedArray(Uint8Array, byteLength), offsets: sharedArray(Uint32Array, count + 1) };
}

/** Where each part starts when parts of some lengths lie end to end, and then where the last ends. */
export function startsOf(lengths: readonly number[]): Uint32Array {
  const starts = new Uint32Array(lengths.length + 1);
  lengths.forEach((length, index) => (starts[index + 1] = starts[index] + length));
  return starts;
}

/** Where each part's strings and bytes start when they are joined. */
export function layOut(parts: readonly PackedStrings[]): { starts: Uint32Array; byteStarts: Uint32Array } {
  return {
    starts: startsOf(parts.map(stringCount)),
    byteStarts: startsOf(parts.map(({ offsets }) => offsets[offsets.length - 1] - offsets[0])),
  };
}

/** Like `concatStrings`, but quick from and to shared memory. The first of the allocated offsets must be 0. */
export function joinStrings(parts: readonly PackedStrings[], allocate = allocateShared): PackedStrings {
  const { starts, byteStarts } = layOut(parts);
  const joined = allocate(starts[parts.length], byteStarts[parts.length]);
  parts.forEach((part, index) => writeStrings(part, joined, starts[index], byteStarts[index]));
  return joined;
}

export function sharedCopy(values: Uint32Array): Uint32Array {
  const copy = sharedArray(Uint32Array, values.length);
  copy.set(values);
  return copy;
}

/** A copy of a whole bulk in shared memory. */
export async function shareStrings(strings: PackedStrings, pacer: Pacer): Promise<PackedStrings> {
  const count = stringCount(strings);
  const { bytes, offsets } = strings;
  const shared = allocateShared(count, usedBytes(strings).length);
  for (let start = 0, end; start < count; start = end) {
    end = endOfWeight(strings, start, count, PACED_COPY_BYTES);
    writeStrings({ bytes, offsets: offsets.subarray(start, end + 1) }, shared, start, shared.offsets[start]);
    await pacer.checkpoint();
  }
  return shared;
}
