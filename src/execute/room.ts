// Shared memory for arrays that an execution passes between its threads, and that never reach a result. The next
// execution uses the same pages: fresh ones would cost more than all the work on them.
import { copyShared, sharedArray } from '../base/shared-memory.js';
import { type ArrayType, bytesOf, type NumberArray, typeOf } from '../base/typed-arrays.js';

/** Pages that are never touched cost address space only. */
const ROOM_BYTES = 32 * 2 ** 20;
const LINE_BYTES = 64;
/** Fewer rows touch few pages. */
export const LEAST_ROOM_ROWS = 2 ** 14;
const KEPT_MS = 10_000;

/** Plain data. Its first word counts the lines after the first that are taken. */
export type Room = Int32Array;

let spare: Room | undefined;
let timer: ReturnType<typeof setTimeout> | undefined;

export function borrowRoom(): Room {
  const room = spare ?? sharedArray(Int32Array, ROOM_BYTES / 4);
  spare = undefined;
  return room;
}

/** No thread may use it, or an array in it, afterwards. A room that is never given back is simply collected. */
export function giveRoomBack(room: Room): void {
  Atomics.store(room, 0, 0);
  spare = room;
  clearTimeout(timer);
  timer = setTimeout(() => (spare = undefined), KEPT_MS);
  // In a browser a timer is a number.
  if (typeof timer === 'object') timer.unref();
}

/** An array with arbitrary content, if it fits. Any thread may ask. */
export function arrayIn<T>(room: Room | undefined, type: ArrayType<T>, length: number): T | undefined {
  if (!room) return undefined;
  const lineCount = Math.ceil((length * type.BYTES_PER_ELEMENT) / LINE_BYTES);
  for (;;) {
    const taken = Atomics.load(room, 0);
    if (LINE_BYTES * (1 + taken + lineCount) > room.byteLength) return undefined;
    if (Atomics.compareExchange(room, 0, taken, taken + lineCount) === taken)
      return new type(room.buffer, LINE_BYTES * (1 + taken), length);
  }
}

/** A copy, if it fits. */
export function copyIn<T extends NumberArray>(room: Room | undefined, array: T): T | undefined {
  const copy = arrayIn(room, typeOf(array), array.length);
  if (copy) copyShared(bytesOf(array), bytesOf(copy), 0);
  return copy;
}
