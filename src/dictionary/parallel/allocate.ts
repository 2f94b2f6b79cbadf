// Allocates a bulk's codes. Nearly all new strings are spread evenly in a gap that has room for them, which any
// thread can do. The calling thread then visits the few gaps where order matters, so the codes are those of one pass.
import { paceSteps } from '../../base/pacer.js';
import type { Task } from '../../base/threads.js';
import { type Allocation, spreadPlainArrivals } from '../allocation.js';
import { allocateFor } from '../insert.js';
import { levelSize } from '../leaf-level.js';
import { withCodeReader } from '../leaf-reader.js';
import type { Version } from '../version.js';
import type { Crew } from './crew.js';
import { weigh } from './shared-strings.js';

interface Spreading {
  readonly version: Version;
  readonly positions: Uint32Array;
  readonly codes: Uint32Array;
  readonly unitStrings: number;
}

/** Its output is that of `spreadPlainArrivals`. */
export const spreadCodes: Task<Spreading, number[]> = {
  name: 'spread some new codes',
  run: ({ version, positions, codes, unitStrings }, unit) =>
    withCodeReader(version, (codeAt) => {
      const end = Math.min(positions.length, (unit + 1) * unitStrings);
      return spreadPlainArrivals(levelSize(version.level), codeAt, positions, unit * unitStrings, end, codes);
    }),
};

/** The positions and the room for the codes must lie in shared memory. */
export async function allocateInUnits(
  version: Version,
  positions: Uint32Array,
  codes: Uint32Array,
  { threads, pacer, unitBytes }: Crew,
): Promise<Allocation> {
  const unitStrings = Math.ceil(unitBytes / weigh(2, 0));
  const unitCount = Math.ceil(positions.length / unitStrings);
  const notable = await threads.map(
    spreadCodes,
    { version, positions, codes, unitStrings },
    unitCount,
    pacer,
  );
  return paceSteps(allocateFor(version, positions, { codes, notable: notable.flat() }), pacer);
}
