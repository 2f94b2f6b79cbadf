// Sorts each key range of a bulk and looks it up, and joins what the ranges miss.
import { type PackedStrings, stringCount } from '../../base/packed-strings.js';
import type { Pacer } from '../../base/pacer.js';
import { sharedArray } from '../../base/shared-memory.js';
import type { Task, Threads } from '../../base/threads.js';
import { withDictionaryKernels } from '../../kernels/dictionary.js';
import { selectMissing } from '../insert.js';
import type { LeafRun } from '../leaf-level.js';
import { locate, type Located } from '../locate.js';
import type { Additions } from '../merge.js';
import { type Distinct, sortPlaced } from '../sort.js';
import { commonLength, sliceStrings } from '../strings.js';
import type { Version } from '../version.js';
import { allocateShared, joinStrings, layOut, sharedCopy, writeStrings } from './shared-strings.js';
import type { Pieces } from './split.js';

/** Its ranks and codes are those of its distinct strings. */
export interface LocatedRange extends Pick<Located, 'ranks' | 'codes'> {
  /** For the range's strings from each chunk in turn, their positions among the distinct ones. */
  readonly places: Uint32Array;
  readonly missing: Additions;
}

interface LookingUp {
  readonly version: Version;
  readonly chunks: readonly Pieces[];
  readonly splitters: PackedStrings;
  /** Whether other threads may read the missing strings. */
  readonly shares: boolean;
}

/** The pieces are joined in the workspace, since fresh memory costs more than filling it. */
function sortRange({ chunks, splitters }: LookingUp, range: number): Distinct<PackedStrings> {
  const pieces = chunks.map(({ strings, starts }) => sliceStrings(strings, starts[range], starts[range + 1]));
  const isInner = range > 0 && range + 1 < stringCount(splitters);
  const sharedBytes = isInner ? commonLength(splitters, range, range + 1) : 0;
  return withDictionaryKernels((workspace) => {
    const { bytes, offsets } = joinStrings(pieces, (count, byteLength) => {
      const [origin, ends] = [workspace.allocate(byteLength), workspace.allocate(4 * (count + 1))];
      return {
        bytes: workspace.view(Uint8Array, origin, byteLength),
        offsets: workspace.view(Uint32Array, ends, count + 1).fill(0, 0, 1),
      };
    });
    const placed = { origin: bytes.byteOffset, offsets: offsets.byteOffset };
    return sortPlaced(workspace, placed, offsets.length - 1, sharedBytes);
  });
}

export const lookUpRange: Task<LookingUp, LocatedRange> = {
  name: 'look up a key range',
  run(input, range) {
    const { sorted, places } = sortRange(input, range);
    const located = locate(input.version, sorted);
    const own = selectMissing(sorted, located);
    const missing = input.shares
      ? { strings: joinStrings([own.strings]), positions: sharedCopy(own.positions), runs: own.runs }
      : own;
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
