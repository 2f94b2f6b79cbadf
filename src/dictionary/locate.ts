// Looks sorted strings up. It only reads, so any slice of a bulk can be located on any thread.
import { type PackedStrings, stringCount } from '../base/packed-strings.js';
import { type LeafRun, levelSize } from './leaf-level.js';
import { withLeafReader } from './leaf-reader.js';
import { placeStrings, sliceStrings } from './strings.js';
import { route, type Version } from './version.js';

export interface Located {
  /** Each string's rank, or ~(how many strings sort before it) if it is missing. */
  readonly ranks: Int32Array;
  /** Arbitrary for a missing string. */
  readonly codes: Uint32Array;
  readonly runs: readonly LeafRun[];
}

/** The strings must be distinct and ascending. */
export function locate(version: Version, sorted: PackedStrings): Located {
  const ranks = new Int32Array(stringCount(sorted));
  const codes = new Uint32Array(ranks.length);
  const runs = route(version, sorted);
  if (levelSize(version.level) === 0) return { ranks: ranks.fill(~0), codes, runs };
  withLeafReader(version, (reader) => {
    const { workspace, kernels } = reader;
    const top = workspace.top;
    for (const { leaf, start, end } of runs) {
      const count = end - start;
      const { origin, offsets } = placeStrings(workspace, sliceStrings(sorted, start, end));
      const runRanks = workspace.allocate(8 * count);
      const runCodes = runRanks + 4 * count;
      reader.open(leaf);
      kernels.locateInLeaf(origin, offsets, count, reader.firstRank, runRanks, runCodes, reader.codes);
      ranks.set(workspace.view(Int32Array, runRanks, count), start);
      codes.set(workspace.view(Uint32Array, runCodes, count), start);
      workspace.top = top;
    }
  });
  return { ranks, codes, runs };
}
