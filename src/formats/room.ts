import { copyArray, wholeWords } from '../base/shared-memory.js';
import { type ArrayType, type NumberArray, typeOf } from '../base/typed-arrays.js';

/** Shared memory for the arrays of a unit's output, which then reach the calling thread without a copy. */
export class Room {
  #usedBytes = 0;

  /** `bytes` start at a multiple of 8. */
  constructor(readonly bytes: Uint8Array) {}

  /** A copy here, or in memory of its own once the room is full. */
  keep<T extends NumberArray>(array: T): T {
    const start = this.#usedBytes;
    if (start + array.byteLength > this.bytes.length) return array.slice() as T;
    this.#usedBytes = wholeWords(start + array.byteLength);
    const type: ArrayType<T> = typeOf(array);
    const copy = new type(this.bytes.buffer, this.bytes.byteOffset + start, array.length);
    copyArray(array, copy);
    return copy;
  }
}
