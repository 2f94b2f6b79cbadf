// The room for arrays that an execution passes between its threads, and that never reach a result. The next execution
// uses the same pages: fresh ones would cost more than all the work on them.
import { idleTimer, type Timer } from '../base/idle-timer.js';
import { type Room, roomIn } from '../base/room.js';
import { sharedArray } from '../base/shared-memory.js';
import { bytesOf } from '../base/typed-arrays.js';

/** Pages that are never touched cost address space only. */
const ROOM_BYTES = 32 * 2 ** 20;
/** Fewer rows touch few pages. */
export const LEAST_ROOM_ROWS = 2 ** 14;
const KEPT_MS = 10_000;

let spare: Uint8Array | undefined;
let timer: Timer | undefined;

export function borrowRoom(): Room {
  const room = roomIn(spare ?? sharedArray(Uint8Array, ROOM_BYTES));
  spare = undefined;
  return room;
}

/** No thread may use it, or an array in it, afterwards. A room that is never given back is simply collected. */
export function giveRoomBack(room: Room): void {
  spare = bytesOf(room);
  clearTimeout(timer);
  timer = idleTimer(() => (spare = undefined), KEPT_MS);
}
