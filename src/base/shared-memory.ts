import { type ArrayType, type NumberArray, typeOf } from './typed-arrays.js';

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
  copy.set(array);
  return copy;
}

/** Rounded up to a multiple of 8, at which copies of shared memory are quick. */
export function wholeWords(byteLength: number): number {
  return 8 * Math.ceil(byteLength / 8);
}

const STAGE_BYTES = 16 * 1024;
let stage: Uint8Array | undefined;

/** V8 copies shared memory a byte at a time unless both sides are aligned alike, so bytes shift on a stage. */
export function copyShared(source: Uint8Array, target: Uint8Array, at: number): void {
  const [from, to] = [source.byteOffset % 8, (target.byteOffset + at) % 8];
  if (from === to) return target.set(source, at);
  stage ??= new Uint8Array(STAGE_BYTES + 8);
  for (let start = 0; start < source.length; start += STAGE_BYTES) {
    const part = source.subarray(start, start + STAGE_BYTES);
    stage.set(part, from);
    stage.copyWithin(to, from, from + part.length);
    target.set(stage.subarray(to, to + part.length), at + start);
  }
}
