import { type ArrayType, bytesOf, type NumberArray, typeOf } from './typed-arrays.js';

/** V8 collects garbage each time that ordinary buffers have grown by about this much. */
const COLLECTION_STEP_BYTES = 64 * 2 ** 20;
let uncountedBytes = 0;

/**
 * V8 does not count shared buffers, so dropped ones could pile up without bound. An ordinary buffer stands
 * in for them. It is dropped at once and never touched, so it takes address space only. A thread that is sent
 * buffers must count those that their sender may soon drop.
 */
export function countTowardsCollection(byteLength: number): void {
  uncountedBytes += byteLength;
  if (uncountedBytes <= COLLECTION_STEP_BYTES) return;
  uncountedBytes = 0;
  new ArrayBuffer(2 * COLLECTION_STEP_BYTES);
}

/** A zeroed array that worker threads can read without a copy, where the platform has shared memory. */
export function sharedArray<T>(type: ArrayType<T>, length: number): T {
  const byteLength = length * type.BYTES_PER_ELEMENT;
  countTowardsCollection(byteLength);
  return new type(
    typeof SharedArrayBuffer === 'undefined'
      ? new ArrayBuffer(byteLength)
      : new SharedArrayBuffer(byteLength),
  );
}

export function sharedCopy<T extends NumberArray>(array: T): T {
  const copy = sharedArray(typeOf(array), array.length);
  copyArray(array, copy);
  return copy;
}

/** Rounded up to a multiple of 8, at which copies of shared memory are quick. */
export function wholeWords(byteLength: number): number {
  return 8 * Math.ceil(byteLength / 8);
}

type Copier = (source: Uint8Array, target: Uint8Array, at: number) => void;

/** Up to this length, a call to the platform costs more than it saves. */
const SHORT_BYTES = 256;
let copyLong: Copier = (source, target, at) => target.set(source, at);

/** V8 copies shared memory a word at a time at best, and a byte at a time unless both sides are aligned alike. */
export function setLongCopier(copier: Copier): void {
  copyLong = copier;
}

/** `target.set(source, at)`, for arrays that do not overlap and may lie in shared memory. */
export function copyShared(source: Uint8Array, target: Uint8Array, at: number): void {
  if (source.length <= SHORT_BYTES) target.set(source, at);
  else copyLong(source, target, at);
}

/** `copyShared` for arrays of any types. */
export function copyArray(source: NumberArray, target: NumberArray, at = 0): void {
  if (source.constructor !== target.constructor) target.set(source, at);
  else copyShared(bytesOf(source), bytesOf(target), at * target.BYTES_PER_ELEMENT);
}

/** Up to this length a loop copies faster than making a view. */
const LOOPED_BYTES = 48;

/** Copies `from[start .. end)` to `to[at ..]`, which must not overlap it. */
export function copyBytes(from: Uint8Array, start: number, end: number, to: Uint8Array, at: number): void {
  if (end - start > LOOPED_BYTES) copyShared(from.subarray(start, end), to, at);
  else while (start < end) to[at++] = from[start++];
}
