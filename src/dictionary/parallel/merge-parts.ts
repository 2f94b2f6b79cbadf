// Rewrites the touched leaves in parts of even weight. A part is several leaves, or some of the strings of one that
// gets very many, as the single leaf of an empty dictionary does.
import type { PackedStrings } from '../../base/packed-strings.js';
import type { Task } from '../../base/threads.js';
import { touchedRuns } from '../insert.js';
import { type LeafLevel, type LeafRun, levelSize } from '../leaf-level.js';
import { type Merge, mergeLeaves } from '../merge.js';
import { Relabelling } from '../relabelling.js';
import type { Version } from '../version.js';
import type { WrittenLeaves } from '../written-leaves.js';
import { endOfWeight, weightOf } from './shared-strings.js';

/** A part holds at least about so many leaves, since its last may be nearly empty. */
const MIN_PART_LEAVES = 8;

interface Part {
  readonly runs: LeafRun[];
  /** It takes the additions `[start, end)`, which may be only some of its first and its last run's. */
  readonly start: number;
  end: number;
}

/** The new codes and the relabelling of an `Allocation`, as plain data in shared memory. */
export interface SharedAllocation {
  readonly codes: Uint32Array;
  readonly moves: Pick<Relabelling, 'from' | 'to'> | undefined;
}

interface Merging extends Omit<Merge, 'relabelling'>, SharedAllocation {
  readonly version: Version;
  readonly parts: readonly Part[];
}

function planParts(
  level: LeafLevel,
  runs: readonly LeafRun[],
  strings: PackedStrings,
  partBytes: number,
): Part[] {
  const { firstRanks } = level;
  const meanBytes = Math.ceil(level.rawByteLength / Math.max(1, levelSize(level)));
  const parts: Part[] = [];
  let weight = partBytes;
  let done = 0;
  for (const run of runs) {
    let oldBytes = meanBytes > 0 ? meanBytes * (firstRanks[run.leaf + 1] - firstRanks[run.leaf]) : 0;
    let { start } = run;
    do {
      if (weight >= partBytes) {
        parts.push({ runs: [], start: done, end: done });
        weight = 0;
      }
      const isLast = weightOf(strings, start, run.end) < 2 * partBytes;
      const end = isLast ? run.end : endOfWeight(strings, start, run.end, partBytes);
      const part = parts[parts.length - 1];
      part.runs.push(run);
      part.end = done += end - start;
      weight += oldBytes + weightOf(strings, start, end);
      start = end;
      oldBytes = 0;
    } while (start < run.end);
  }
  return parts;
}

export const mergePart: Task<Merging, WrittenLeaves> = {
  name: 'merge some leaves',
  run({ version, moves, parts, ...merge }, part) {
    const { runs, start, end } = parts[part];
    const relabelling = moves && new Relabelling(moves.from, moves.to);
    return mergeLeaves(version, { ...merge, relabelling }, runs, { start, end });
  },
};

/** The input of `mergePart`, with a unit for each of its parts. The additions must be in shared memory. */
export function planMerge(
  version: Version,
  merge: Merge,
  shared: SharedAllocation,
  unitBytes: number,
): Merging {
  const { additions, symbols } = merge;
  const partBytes = Math.max(unitBytes, MIN_PART_LEAVES * version.options.leafBytes);
  const parts = planParts(version.level, touchedRuns(version, merge), additions.strings, partBytes);
  // A clone keeps `symbols` the same object as the version's, if it is, because they travel together.
  return { ...shared, version, additions: { ...additions, runs: [] }, symbols, parts };
}
