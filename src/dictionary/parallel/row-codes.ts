// Brings the codes of the key ranges' distinct strings back to the rows that the strings came from.
import type { Scratch } from '../../base/scratch.js';
import type { Task } from '../../base/threads.js';
import { completeCodes } from '../insert.js';
import { Relabelling } from '../relabelling.js';
import { fillPlaces } from '../sort.js';
import { type Crew, threadsFor } from './crew.js';
import type { Findings, LocatedRange } from './look-up.js';
import type { SharedAllocation } from './merge-parts.js';
import { rangeSizes } from './pieces.js';
import { startsOf, weigh } from './shared-strings.js';
import type { Split } from './split.js';

interface Completing extends SharedAllocation {
  readonly findings: Findings;
  readonly distinctCounts: readonly number[];
  /** Where each range's new codes start. */
  readonly newStarts: readonly number[];
}

/** Replaces a range's places by codes. */
export const completeRange: Task<Completing, void> = {
  name: "complete a key range's codes",
  run({ findings, distinctCounts, newStarts, codes: newCodes, moves }, range) {
    const first = findings.starts[range];
    const ranks = findings.ranks.subarray(first, first + distinctCounts[range]);
    const codes = findings.codes.subarray(first, first + distinctCounts[range]);
    if (moves) new Relabelling(moves.from, moves.to).apply(codes);
    fillPlaces(
      findings.places.subarray(first, findings.starts[range + 1]),
      completeCodes({ ranks, codes }, newCodes.subarray(newStarts[range], newStarts[range + 1])),
    );
  },
};

interface Ungrouping {
  readonly split: Split;
  /** The codes of each range's strings, from each chunk in turn, and where each range's start. */
  readonly grouped: Uint32Array;
  readonly starts: readonly number[];
  readonly codes: Uint32Array;
}

/** Takes each string's code from its range's cursor in `grouped`. */
function ungroup(ranges: Uint16Array, grouped: Uint32Array, cursors: Uint32Array, codes: Uint32Array): void {
  for (let index = 0; index < ranges.length; index++) codes[index] = grouped[cursors[ranges[index]]++];
}

export const ungroupChunk: Task<Ungrouping, void> = {
  name: "give a chunk's rows their codes",
  run({ split: { pieces, chunkStarts, ranges, places, counts }, grouped, starts, codes }, chunk) {
    const [first, end] = [chunkStarts[chunk], chunkStarts[chunk + 1]];
    const cursors = Uint32Array.from(rangeSizes(pieces, chunk), ({ count }, range) => starts[range] + count);
    const chunkCodes = codes.subarray(first, end);
    ungroup(ranges.subarray(first, first + counts[chunk]), grouped, cursors, chunkCodes);
    if (places) chunkCodes.set(fillPlaces(places.subarray(first, end), chunkCodes));
  },
};

/** The code of each string of the bulk, in `results`. It spoils the findings. */
export async function codesOfRows(
  split: Split,
  { findings, ranges }: { findings: Findings; ranges: readonly LocatedRange[] },
  allocation: SharedAllocation,
  results: Scratch,
  crew: Crew,
): Promise<Uint32Array> {
  const { starts, places: grouped } = findings;
  const distinctCounts = ranges.map(({ distinctCount }) => distinctCount);
  const newStarts = startsOf(ranges.map(({ missingCount }) => missingCount));
  const completing = { ...allocation, findings, distinctCounts, newStarts };
  await threadsFor(crew, weigh(grouped.length, 0)).map(completeRange, completing, ranges.length, crew.pacer);
  const codes = results.array(Uint32Array, split.ranges.length);
  const threads = threadsFor(crew, weigh(codes.length, 0));
  await threads.map(ungroupChunk, { split, grouped, starts, codes }, split.pieces.chunkCount, crew.pacer);
  return codes;
}
