// Brings the codes of the key ranges' distinct strings back to the rows that the strings came from.
import { runBeside, type Task } from '../../base/threads.js';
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

/** Gives the strings of the ranges their codes, which spoils the findings. The calling thread first does `work`. */
export function completeRanges<Result>(
  { findings, ranges }: { findings: Findings; ranges: readonly LocatedRange[] },
  allocation: SharedAllocation,
  crew: Crew,
  work: () => Result,
): Promise<Result> {
  const distinctCounts = ranges.map(({ distinctCount }) => distinctCount);
  const newStarts = startsOf(ranges.map(({ missingCount }) => missingCount));
  const input = { ...allocation, findings, distinctCounts, newStarts };
  const threads = threadsFor(crew, weigh(findings.places.length, 0));
  return runBeside(threads, { task: completeRange, input, unitCount: ranges.length }, crew.pacer, work);
}

/** From completed ranges, writes the code of each string of the bulk. The calling thread first does `work`. */
export function ungroupChunks<Result>(
  split: Split,
  { starts, places: grouped }: Findings,
  codes: Uint32Array,
  crew: Crew,
  work: () => Result,
): Promise<Result> {
  const job = {
    task: ungroupChunk,
    input: { split, grouped, starts, codes },
    unitCount: split.pieces.chunkCount,
  };
  return runBeside(threadsFor(crew, weigh(codes.length, 0)), job, crew.pacer, work);
}
