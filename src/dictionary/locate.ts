// Looks sorted strings up. It only reads, so any slice of a bulk can be located on any thread.
import { type PackedStrings, stringCount } from '../base/packed-strings.js';
import { copyArray } from '../base/shared-memory.js';
import { type LeafRun, levelSize } from './leaf-level.js';
import { type LeafReader, withLeafReader } from './leaf-reader.js';
import { placeStrings, sliceStrings } from './strings.js';
import { route, type Version } from './version.js';

export interface Located {
  /** Each string's rank, or ~(how many strings sort before it) if it is missing. */
  readonly ranks: Int32Array;
  /** Arbitrary for a missing string. */
  readonly codes: Uint32Array;
  readonly runs: readonly LeafRun[];
}

/** The strings of several leaves enter the workspace together, up to so many bytes. */
const BATCH_BYTES = 64 * 1024;

/** Where the runs from `first` on have a batch's bytes. */
function endOfBatch({ offsets }: PackedStrings, runs: readonly LeafRun[], first: number): number {
  const limit = offsets[runs[first].start] + BATCH_BYTES;
  let end = first + 1;
  while (end < runs.length && offsets[runs[end].end] <= limit) end++;
  return end;
}

function locateRuns(reader: LeafReader, sorted: PackedStrings, { ranks, codes, runs }: Located): void {
  const { workspace, kernels } = reader;
  const top = workspace.top;
  for (let next = 0; next < runs.length; workspace.top = top) {
    const first = runs[next].start;
    const batchEnd = endOfBatch(sorted, runs, next);
    const count = runs[batchEnd - 1].end - first;
    const { origin, offsets } = placeStrings(workspace, sliceStrings(sorted, first, first + count));
    const batchRanks = workspace.allocate(4 * count);
    const batchCodes = workspace.allocate(4 * count);
    for (; next < batchEnd; next++) {
      const { leaf, start, end } = runs[next];
      const at = 4 * (start - first);
      reader.open(leaf);
      kernels.locateInLeaf(
        origin,
        offsets + at,
        end - start,
        reader.firstRank,
        batchRanks + at,
        batchCodes + at,
        reader.codes,
      );
    }
    copyArray(workspace.view(Int32Array, batchRanks, count), ranks, first);
    copyArray(workspace.view(Uint32Array, batchCodes, count), codes, first);
  }
}

/** The strings must be distinct and ascending. */
export function locate(
  version: Version,
  sorted: PackedStrings,
  ranks: Int32Array = new Int32Array(stringCount(sorted)),
  codes: Uint32Array = new Uint32Array(ranks.length),
): Located {
  const located = { ranks, codes, runs: route(version, sorted) };
  if (levelSize(version.level) === 0) ranks.fill(~0);
  else withLeafReader(version, (reader) => locateRuns(reader, sorted, located));
  return located;
}
