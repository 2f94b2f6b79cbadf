// Looks sorted strings up. It only reads, so any slice of a bulk can be located on any thread.
import { type PackedStrings, stringCount } from '../base/packed-strings.js';
import { type LeafRun, levelSize } from './leaf-level.js';
import { withLeafReader } from './leaf-reader.js';
import { firstWhere, placeStrings, sliceStrings } from './strings.js';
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

/** The strings must be distinct and ascending. */
export function locate(
  version: Version,
  sorted: PackedStrings,
  ranks: Int32Array = new Int32Array(stringCount(sorted)),
  codes: Uint32Array = new Uint32Array(ranks.length),
): Located {
  const runs = route(version, sorted);
  if (levelSize(version.level) === 0) return { ranks: ranks.fill(~0), codes, runs };
  withLeafReader(version, (reader) => {
    const { workspace, kernels } = reader;
    const top = workspace.top;
    for (let next = 0; next < runs.length; workspace.top = top) {
      const first = runs[next].start;
      const limit = sorted.offsets[first] + BATCH_BYTES;
      const batchEnd = firstWhere(next + 1, runs.length, (run) => sorted.offsets[runs[run].end] > limit);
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
      ranks.set(workspace.view(Int32Array, batchRanks, count), first);
      codes.set(workspace.view(Uint32Array, batchCodes, count), first);
    }
  });
  return { ranks, codes, runs };
}
