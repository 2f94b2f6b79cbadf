// Packed strings as the dictionary's steps pass them on: compared, sliced, picked and moved into a workspace.
import { LexicolError } from '../base/errors.js';
import { appendOffsets, type PackedStrings, stringCount } from '../base/packed-strings.js';
import { type DictionaryWorkspace, withDictionaryKernels } from '../kernels/dictionary.js';

/** Packed strings in a workspace: string `i` starts at the address `origin + offsets[i]`. */
export interface PlacedStrings {
  readonly origin: number;
  readonly offsets: number;
}

/** Strings are gathered through a buffer of about this size, which stays in the processor's cache. */
export const GATHER_BYTES = 128 * 1024;

/** The first index in `[start, end)` that passes a test which, once true, stays true; or `end`. */
export function firstWhere(start: number, end: number, test: (index: number) => boolean): number {
  while (start < end) {
    const middle = (start + end) >>> 1;
    if (test(middle)) end = middle;
    else start = middle + 1;
  }
  return start;
}

/** Compares two strings in byte order. */
export function compareAt(
  left: PackedStrings,
  leftIndex: number,
  right: PackedStrings,
  rightIndex: number,
): number {
  const leftStart = left.offsets[leftIndex];
  const rightStart = right.offsets[rightIndex];
  const leftLength = left.offsets[leftIndex + 1] - leftStart;
  const rightLength = right.offsets[rightIndex + 1] - rightStart;
  for (let at = 0, end = Math.min(leftLength, rightLength); at < end; at++) {
    const order = left.bytes[leftStart + at] - right.bytes[rightStart + at];
    if (order !== 0) return order;
  }
  return leftLength - rightLength;
}

/** How many leading bytes two of the strings share, given that they share `depth`. */
export function commonLength(
  { bytes, offsets }: PackedStrings,
  left: number,
  right: number,
  depth = 0,
): number {
  const limit = Math.min(offsets[left + 1] - offsets[left], offsets[right + 1] - offsets[right]);
  while (depth < limit && bytes[offsets[left] + depth] === bytes[offsets[right] + depth]) depth++;
  return depth;
}

export function singleString(bytes: Uint8Array): PackedStrings {
  const offsets = new Uint32Array(2);
  offsets[1] = bytes.length;
  return { bytes, offsets };
}

/** A view of the strings `[start, end)`. */
export function sliceStrings({ bytes, offsets }: PackedStrings, start: number, end: number): PackedStrings {
  return { bytes, offsets: offsets.subarray(start, end + 1) };
}

/** A view of just the bytes that the strings take. */
export function usedBytes({ bytes, offsets }: PackedStrings): Uint8Array {
  return bytes.subarray(offsets[0], offsets[offsets.length - 1]);
}

/** Room for `count` strings of `byteLength` bytes in all. */
export function allocateStrings(count: number, byteLength: number): PackedStrings {
  return { bytes: allocateBytes(byteLength), offsets: new Uint32Array(count + 1) };
}

export function allocateBytes(byteLength: number): Uint8Array {
  if (byteLength < 2 ** 32) return new Uint8Array(byteLength);
  const message = `These strings take ${byteLength} bytes, and one call handles less than 4 GiB. Ask for fewer at a time.`;
  throw new LexicolError('LIMIT_EXCEEDED', message);
}

export function concatStrings(parts: readonly PackedStrings[]): PackedStrings {
  const result = allocateStrings(
    parts.reduce((count, part) => count + stringCount(part), 0),
    parts.reduce((length, part) => length + usedBytes(part).length, 0),
  );
  let count = 0;
  for (const part of parts) {
    result.bytes.set(usedBytes(part), result.offsets[count]);
    appendOffsets(part.offsets, 0, stringCount(part), result.offsets, count, result.offsets[count]);
    count += stringCount(part);
  }
  return result;
}

export function placeStrings(workspace: DictionaryWorkspace, strings: PackedStrings): PlacedStrings {
  const { offsets } = strings;
  const origin = workspace.put(usedBytes(strings)) - offsets[0];
  return { origin, offsets: workspace.put(offsets) };
}

/** Copies out the strings that `count` integers at `picks` name. The picks are overwritten. */
export function gatherPlaced(
  workspace: DictionaryWorkspace,
  source: PlacedStrings,
  picks: number,
  count: number,
): PackedStrings {
  const resultOffsets = workspace.allocate(4 * (count + 1));
  const byteLength = workspace.kernels.measureGather(source.offsets, picks, count, resultOffsets, 0);
  const { bytes, offsets } = allocateStrings(count, byteLength);
  offsets.set(workspace.view(Uint32Array, resultOffsets, count + 1));
  const top = workspace.top;
  for (let first = 0; first < count;) {
    const limit = offsets[first] + GATHER_BYTES;
    const end = firstWhere(first + 1, count, (index) => offsets[index] >= limit);
    const length = offsets[end] - offsets[first];
    const buffer = workspace.allocate(length);
    workspace.kernels.gatherStrings(source.origin, picks, resultOffsets, first, end, buffer);
    bytes.set(workspace.view(Uint8Array, buffer, length), offsets[first]);
    workspace.top = top;
    first = end;
  }
  return { bytes, offsets };
}

export function pickStrings(strings: PackedStrings, picks: Uint32Array): PackedStrings {
  if (picks.length === 0) return allocateStrings(0, 0);
  return withDictionaryKernels((workspace) =>
    gatherPlaced(workspace, placeStrings(workspace, strings), workspace.put(picks), picks.length),
  );
}
