// A block of shared memory from which any thread takes arrays, so that they reach other threads without a copy.
import { copyArray } from './shared-memory.js';
import { type ArrayType, type NumberArray, typeOf } from './typed-arrays.js';

/** Arrays start on cache lines of their own. */
const LINE_BYTES = 64;

/** Plain data. Its first word counts the lines after the first that are taken. */
export type Room = Int32Array;

/** An empty room in `bytes`, which start at a multiple of 8. No array of an earlier room there may be used afterwards. */
export function roomIn({ buffer, byteOffset, length }: Uint8Array): Room {
  return new Int32Array(buffer, byteOffset, Math.floor(length / 4)).fill(0, 0, 1);
}

/** An array with arbitrary content, if it fits. */
export function arrayIn<T>(room: Room | undefined, type: ArrayType<T>, length: number): T | undefined {
  if (!room?.length) return undefined;
  const lineCount = Math.ceil((length * type.BYTES_PER_ELEMENT) / LINE_BYTES);
  for (;;) {
    const taken = Atomics.load(room, 0);
    if (LINE_BYTES * (1 + taken + lineCount) > room.byteLength) return undefined;
    if (Atomics.compareExchange(room, 0, taken, taken + lineCount) === taken)
      return new type(room.buffer, room.byteOffset + LINE_BYTES * (1 + taken), length);
  }
}

/** A copy, if it fits. */
export function copyIn<T extends NumberArray>(room: Room | undefined, array: T): T | undefined {
  const copy = arrayIn(room, typeOf(array), array.length);
  if (copy) copyArray(array, copy);
  return copy;
}
