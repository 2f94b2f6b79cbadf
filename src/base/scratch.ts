// Large working arrays in shared memory, which serve one step after another. Touching fresh memory costs five to
// fifty times as much as copying into it, and every 64 MiB of it bring on a full garbage collection.
import { LexicolError } from './errors.js';
import { idleTimer, type Timer } from './idle-timer.js';
import { copyArray, sharedArray } from './shared-memory.js';
import { type ArrayType, type NumberArray, typeOf } from './typed-arrays.js';

/** Smaller buffers come cheaply from the allocator. */
const MIN_SPARE_BYTES = 2 ** 16;
/** A spare buffer that finds no use in this time is dropped. */
const SPARE_MS = 2000;
/** A spare buffer may be this many times as large as what is asked for. */
const MAX_EXCESS = 4;
/** A new buffer has this much more room, since the next step's needs are seldom exactly the same. */
const HEADROOM = 1.125;
const MAX_BYTES = 2 ** 32;

const spare = new Map<ArrayBufferLike, Timer>();
const kept = new Map<object, Timer>();

/** Enters a key, and takes it out again unless it is entered anew in time. */
function enter<Key>(timers: Map<Key, Timer>, key: Key): void {
  clearTimeout(timers.get(key));
  const timer = idleTimer(() => timers.delete(key), SPARE_MS);
  timers.set(key, timer);
}

/** Keeps the garbage collector from taking something that the next step is likely to use. */
export function keepAwhile(value: object): void {
  enter(kept, value);
}

function takeSpare(byteLength: number): ArrayBufferLike | undefined {
  let best: ArrayBufferLike | undefined;
  for (const buffer of spare.keys()) {
    const fits = buffer.byteLength >= byteLength && buffer.byteLength <= MAX_EXCESS * byteLength;
    if (fits && buffer.byteLength < (best?.byteLength ?? Infinity)) best = buffer;
  }
  if (!best) return undefined;
  clearTimeout(spare.get(best));
  spare.delete(best);
  return best;
}

function newBuffer(byteLength: number): ArrayBufferLike {
  if (byteLength > MAX_BYTES) {
    throw new LexicolError('LIMIT_EXCEEDED', 'One step cannot work on 4 GiB. Work on less data at a time.');
  }
  return sharedArray(Uint8Array, Math.min(MAX_BYTES, Math.ceil(HEADROOM * byteLength))).buffer;
}

export class Scratch {
  readonly #buffers = new Set<ArrayBufferLike>();

  /** An array with arbitrary content. */
  array<T>(type: ArrayType<T>, length: number): T {
    const byteLength = length * type.BYTES_PER_ELEMENT;
    const isKept = byteLength >= MIN_SPARE_BYTES;
    const buffer = (isKept ? takeSpare(byteLength) : undefined) ?? newBuffer(byteLength);
    if (isKept) this.#buffers.add(buffer);
    return new type(buffer, 0, length);
  }

  /** The array itself if other threads can read it, and otherwise a copy. */
  share<T extends NumberArray>(array: T): T {
    if (typeof SharedArrayBuffer === 'undefined' || array.buffer instanceof SharedArrayBuffer) return array;
    const copy = this.array(typeOf(array), array.length);
    copyArray(array, copy);
    return copy;
  }

  /** Leaves an array to the garbage collector. */
  forget(array: NumberArray): void {
    this.#buffers.delete(array.buffer);
  }

  /** Hands one array on, or all. Never call it after a job has failed or ended early: a unit may still write to them. */
  release(array?: NumberArray): void {
    for (const buffer of array ? [array.buffer] : this.#buffers)
      if (this.#buffers.delete(buffer)) enter(spare, buffer);
  }
}
