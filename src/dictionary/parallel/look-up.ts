// Sorts each key range of a bulk and looks it up, and joins what the ranges miss.
import type { PackedStrings } from '../../base/packed-strings.js';
import type { Pacer } from '../../base/pacer.js';
import { sharedArray } from '../../base/shared-memory.js';
import type { Task, Threads } from '../../base/threads.js';
import { selectMissing } from '../insert.js';
import type { LeafRun } from '../leaf-level.js';
import { locate, type Located } from '../locate.js';
import type { Additions } from '../merge.js';
import { sortStrings } from '../sort.js';
import { allocateStrings, sliceStrings } from '../strings.js';
import type { Version } from '../version.js';
import { allocateShared, joinStrings, layOut, sharedCopy, writeStrings } from './shared-strings.js';
import type { Pieces } from './split.js';

/** Its ranks and codes are those of its distinct strings. */
export interface LocatedRange extends Pick<Located, 'ranks' | 'codes'> {
  /** For the range's strings from each chunk in turn, their positions among the distinct ones. */
  readonly places: Uint32Array;
  readonly missing: Additions;
}

export const lookUpRange: Task<{ version: Version; chunks: readonly Pieces[] }, LocatedRange> = {
  name: 'look up a key range',
  run({ version, chunks }, range) {
    const pieces = chunks.map(({ strings, starts }) =>
      sliceStrings(strings, starts[range], starts[range + 1]),
    );
    const { sorted, places } = sortStrings(joinStrings(pieces, allocateStrings));
    const located = locate(version, sorted);
    const { strings, positions, runs } = selectMissing(sorted, located);
    const missing = { strings: joinStrings([strings]), positions: sharedCopy(positions), runs };
    return { ranks: located.ranks, codes: located.codes, places, missing };
  },
};

interface Collecting {
  readonly parts: readonly Omit<Additions, 'runs'>[];
  readonly starts: Uint32Array;
  readonly byteStarts: Uint32Array;
  readonly strings: PackedStrings;
  readonly positions: Uint32Array;
}

export const collectMissing: Task<Collecting, void> = {
  name: "collect a key range's missing strings",
  run({ parts, starts, byteStarts, strings, positions }, range) {
    writeStrings(parts[range].strings, strings, starts[range], byteStarts[range]);
    positions.set(parts[range].positions, starts[range]);
  },
};

/** A leaf on the border of two ranges gets one run. */
function joinRuns(ranges: readonly LocatedRange[], starts: Uint32Array): LeafRun[] {
  const runs: LeafRun[] = [];
  ranges.forEach(({ missing }, range) => {
    for (const { leaf, start, end } of missing.runs) {
      const last = runs.at(-1);
      if (last?.leaf === leaf) last.end = starts[range] + end;
      else runs.push({ leaf, start: starts[range] + start, end: starts[range] + end });
    }
  });
  return runs;
}

/** The missing strings of all ranges, in shared memory. */
export async function joinMissing(
  ranges: readonly LocatedRange[],
  threads: Threads,
  pacer: Pacer,
): Promise<Additions> {
  const parts = ranges.map(({ missing: { strings, positions } }) => ({ strings, positions }));
  const { starts, byteStarts } = layOut(parts.map((part) => part.strings));
  const strings = allocateShared(starts[parts.length], byteStarts[parts.length]);
  const positions = sharedArray(Uint32Array, starts[parts.length]);
  await threads.map(collectMissing, { parts, starts, byteStarts, strings, positions }, parts.length, pacer);
  return { strings, positions, runs: joinRuns(ranges, starts) };
}
