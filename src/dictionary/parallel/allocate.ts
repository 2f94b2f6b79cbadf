// Allocates a bulk's codes. Nearly all new strings are spread evenly in a gap that has room for them, which any
// thread can do. The calling thread then visits the few gaps where order matters, so the codes are those of one pass.
import { paceSteps } from '../../base/pacer.js';
import { lowerBound } from '../../base/search.js';
import type { Task } from '../../base/threads.js';
import { type Allocation, spreadPlainArrivals } from '../allocation.js';
import { allocateFor } from '../insert.js';
import { type LeafReader, withLeafReader } from '../leaf-reader.js';
import type { Version } from '../version.js';
import type { Crew } from './crew.js';
import { weigh } from './shared-strings.js';

interface Spreading {
  readonly version: Version;
  readonly positions: Uint32Array;
  readonly codes: Uint32Array;
  readonly unitStrings: number;
}

/** For the positions `[start, end)`, finds the code that lies `shift` from each in `leafCodes`. */
function pickCodes(
  positions: Uint32Array,
  start: number,
  end: number,
  shift: number,
  leafCodes: Uint32Array,
  found: Uint32Array,
): void {
  for (let index = start; index < end; index++) found[index] = leafCodes[positions[index] + shift];
}

/** Finds the old codes below and above each of some ascending positions, but for those at an end of the dictionary. */
function findNeighbours(
  reader: LeafReader,
  firstRanks: Uint32Array,
  firstCodes: Uint32Array,
  positions: Uint32Array,
  lows: Uint32Array,
  highs: Uint32Array,
): void {
  const innerEnd = lowerBound(positions, firstRanks[firstRanks.length - 1]);
  for (let start = lowerBound(positions, 1), end; start < innerEnd; start = end) {
    const leaf = lowerBound(firstRanks, positions[start]) - 1;
    reader.open(leaf);
    const { firstRank, endRank } = reader;
    const leafCodes = reader.readCodes();
    const withinEnd = lowerBound(positions, endRank, start, innerEnd);
    end = lowerBound(positions, endRank + 1, withinEnd, innerEnd);
    pickCodes(positions, start, end, -1 - firstRank, leafCodes, lows);
    pickCodes(positions, start, withinEnd, -firstRank, leafCodes, highs);
    if (withinEnd < end) highs.fill(firstCodes[leaf + 1], withinEnd, end);
  }
}

/** Its output is that of `spreadPlainArrivals`. */
export const spreadCodes: Task<Spreading, number[]> = {
  name: 'spread some new codes',
  run: ({ version, positions, codes, unitStrings }, unit) =>
    withLeafReader(version, (reader) => {
      const { workspace } = reader;
      const start = unit * unitStrings;
      const own = positions.subarray(start, start + unitStrings);
      const both = workspace.view(Uint32Array, workspace.zeroed(8 * own.length), 2 * own.length);
      const [lows, highs] = [both.subarray(0, own.length), both.subarray(own.length)];
      findNeighbours(reader, version.level.firstRanks, version.level.firstCodes, own, lows, highs);
      return spreadPlainArrivals(positions, start, lows, highs, codes);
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
