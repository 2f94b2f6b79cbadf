import { Scratch } from '../base/scratch.js';
import { copyArray } from '../base/shared-memory.js';
import { type NumberArray, typeOf } from '../base/typed-arrays.js';

const MAX_BUFFER_BYTES = 2 ** 30;
const HEADROOM = 1.25;

/** The arrays of a run, each sized for the whole run at once, since growing in steps touches more fresh memory. */
export class RunMemory extends Scratch {
  /** How many times its present size the run is expected to reach. */
  expectedGrowth = 1;

  /** `array`, or a larger one with its first `usedLength` elements and arbitrary content after them. */
  withRoom<T extends NumberArray>(array: T, usedLength: number, length: number): T {
    if (length <= array.length) return array;
    const expected = Math.min(length * this.expectedGrowth, MAX_BUFFER_BYTES / array.BYTES_PER_ELEMENT);
    const larger = this.array(typeOf(array), Math.ceil(HEADROOM * Math.max(length, expected)));
    copyArray(array.subarray(0, usedLength), larger);
    this.forget(array);
    return larger;
  }
}
