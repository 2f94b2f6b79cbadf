import type { Pacer } from '../../base/pacer.js';
import type { Scratch } from '../../base/scratch.js';
import { CALLING_THREAD, type Threads } from '../../base/threads.js';

/** Less work is worth neither dividing nor sharing. */
export const MIN_UNITS = 4;

/** What the steps of one insert work with. */
export interface Crew {
  readonly threads: Threads;
  readonly pacer: Pacer;
  /** The weight of a unit, by `weightOf`. */
  readonly unitBytes: number;
  /** For all that ends with the insert. */
  readonly scratch: Scratch;
}

/** The threads for a step of some weight. */
export function threadsFor({ threads, unitBytes }: Crew, weight: number): Threads {
  return weight < MIN_UNITS * unitBytes ? CALLING_THREAD : threads;
}
