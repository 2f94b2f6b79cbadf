// Sorts each key range of a bulk and looks it up, and joins what the ranges miss.
import { type PackedStrings, stringCount } from '../../base/packed-strings.js';
import { keepAwhile, type Scratch } from '../../base/scratch.js';
import { copyArray, wholeWords } from '../../base/shared-memory.js';
import type { Task } from '../../base/threads.js';
import { type DictionaryWorkspace, withDictionaryKernels } from '../../kernels/dictionary.js';
import { selectMissing } from '../insert.js';
import type { LeafRun } from '../leaf-level.js';
import { locate } from '../locate.js';
import type { Additions } from '../merge.js';
import { sharedBytesOf } from '../partition.js';
import { sortRows } from '../sort.js';
import { allocateStrings, type PlacedStrings, usedBytes } from '../strings.js';
import type { Version } from '../version.js';
import { type Crew, threadsFor } from './crew.js';
import { scratchStrings, startsOf, weigh, writeStrings } from './shared-strings.js';
import { pieceAt, type Pieces, pieceByteLength, rangeSizes } from './pieces.js';

/** What the ranges find. Each has the stretch of every array that its strings would fill if none repeated. */
export interface Findings {
  readonly starts: readonly number[];
  readonly byteStarts: readonly number[];
  /** For a range's strings from each chunk in turn, their positions among its distinct ones. */
  readonly places: Uint32Array;
  /** Those of `Located`, for a range's distinct strings. */
  readonly ranks: Int32Array;
  readonly codes: Uint32Array;
  /** A range's missing strings. It has one offset more, and they start at 0. */
  readonly strings: PackedStrings;
  /** Those of `Additions`. */
  readonly positions: Uint32Array;
}

export interface LocatedRange {
  readonly distinctCount: number;
  readonly missingCount: number;
  readonly missingBytes: number;
  /** Of its missing strings. */
  readonly runs: readonly LeafRun[];
}

interface LookingUp {
  readonly version: Version;
  readonly pieces: Pieces;
  readonly findings: Findings;
}

/** A range's `count` missing strings. */
function missingOf({ strings, starts, byteStarts }: Findings, range: number, count: number): PackedStrings {
  const first = starts[range] + range;
  return {
    bytes: strings.bytes.subarray(byteStarts[range], byteStarts[range + 1]),
    offsets: strings.offsets.subarray(first, first + count + 1),
  };
}

/** Enough for all but the heaviest ranges. */
const MAX_REUSED_BYTES = 4 * 2 ** 20;
const MAX_KEPT_BYTES = 32 * 2 ** 20;
let reused: ArrayBuffer | undefined;

/** Room for a range's distinct strings, valid until this thread's next range, which finds it in the cache. */
function sortedRoom(count: number, byteLength: number): PackedStrings {
  const bytesStart = wholeWords(4 * (count + 1));
  if (bytesStart + byteLength > MAX_REUSED_BYTES) return allocateStrings(count, byteLength);
  reused ??= new ArrayBuffer(MAX_REUSED_BYTES);
  return {
    offsets: new Uint32Array(reused, 0, count + 1),
    bytes: new Uint8Array(reused, bytesStart, byteLength),
  };
}

/** Joins a range's pieces in the workspace. */
function placeRange(
  workspace: DictionaryWorkspace,
  { pieces, findings: { starts, byteStarts } }: LookingUp,
  range: number,
): PlacedStrings {
  const offsets = workspace.allocate(4 * (starts[range + 1] - starts[range] + 1));
  const bytes = workspace.allocate(byteStarts[range + 1] - byteStarts[range]);
  const { top } = workspace;
  workspace.view(Uint32Array, offsets, 1)[0] = bytes;
  for (let chunk = 0, end = offsets; chunk < pieces.chunkCount; chunk++) {
    const { start, count, byteLength } = pieceAt(pieces, chunk, range);
    if (count === 0) continue;
    const piece = workspace.put(pieces.bytes.subarray(start, start + pieceByteLength(count, byteLength)));
    workspace.kernels.appendStrings(piece + wholeWords(4 * (count + 1)), piece, count, end);
    end += 4 * count;
    workspace.top = top;
  }
  return { origin: 0, offsets };
}

/** Fills in the range's places, and returns its distinct strings. */
function sortRange(input: LookingUp, range: number): PackedStrings {
  const { pieces, findings } = input;
  const first = findings.starts[range];
  const count = findings.starts[range + 1] - first;
  const sharedBytes = sharedBytesOf(pieces.splitters, range);
  return withDictionaryKernels((workspace) => {
    const { kernels } = workspace;
    // A new instance would touch fresh memory, and make V8 compile all its callers again.
    if (workspace.byteLength <= MAX_KEPT_BYTES) keepAwhile(workspace);
    const placed = placeRange(workspace, input, range);
    const { rows, distinctCount, places } = sortRows(workspace, placed, count, sharedBytes, true);
    copyArray(workspace.view(Uint32Array, places, count), findings.places, first);
    const offsets = workspace.allocate(4 * (distinctCount + 1));
    const byteLength = kernels.measureGather(placed.offsets, rows, distinctCount, offsets, 0);
    const bytes = workspace.allocate(byteLength);
    kernels.gatherStrings(placed.origin, rows, offsets, 0, distinctCount, bytes);
    const sorted = sortedRoom(distinctCount, byteLength);
    sorted.bytes.set(workspace.view(Uint8Array, bytes, byteLength));
    sorted.offsets.set(workspace.view(Uint32Array, offsets, distinctCount + 1));
    return sorted;
  });
}

export const lookUpRange: Task<LookingUp, LocatedRange> = {
  name: 'look up a key range',
  run(input, range) {
    const { version, findings } = input;
    const first = findings.starts[range];
    const sorted = sortRange(input, range);
    const end = first + stringCount(sorted);
    const located = locate(
      version,
      sorted,
      findings.ranks.subarray(first, end),
      findings.codes.subarray(first, end),
    );
    const { strings, positions, runs } = selectMissing(
      sorted,
      located,
      findings.positions.subarray(first, end),
    );
    findings.positions.set(positions, first);
    const missing = missingOf(findings, range, positions.length);
    missing.offsets[0] = 0;
    writeStrings(strings, missing, 0, 0);
    const missingBytes = usedBytes(strings).length;
    return { distinctCount: stringCount(sorted), missingCount: positions.length, missingBytes, runs };
  },
};

export async function lookUpRanges(
  version: Version,
  pieces: Pieces,
  crew: Crew,
): Promise<{ findings: Findings; ranges: LocatedRange[] }> {
  const { scratch, pacer } = crew;
  const sizes = rangeSizes(pieces);
  const starts = startsOf(sizes.map(({ count }) => count));
  const byteStarts = startsOf(sizes.map(({ byteLength }) => wholeWords(byteLength)));
  const [count, byteLength] = [starts[sizes.length], byteStarts[sizes.length]];
  const findings = {
    starts,
    byteStarts,
    places: scratch.array(Uint32Array, count),
    ranks: scratch.array(Int32Array, count),
    codes: scratch.array(Uint32Array, count),
    strings: scratchStrings(scratch, count + sizes.length, byteLength),
    positions: scratch.array(Uint32Array, count),
  };
  const threads = threadsFor(crew, weigh(count, byteLength) + version.level.rawByteLength);
  const ranges = await threads.map(lookUpRange, { version, pieces, findings }, sizes.length, pacer);
  return { findings, ranges };
}

interface Collecting extends Omit<Additions, 'runs'> {
  readonly findings: Findings;
  readonly starts: readonly number[];
  readonly byteStarts: readonly number[];
}

export const collectMissing: Task<Collecting, void> = {
  name: "collect a key range's missing strings",
  run({ findings, starts, byteStarts, strings, positions }, range) {
    const [first, count] = [findings.starts[range], starts[range + 1] - starts[range]];
    writeStrings(missingOf(findings, range, count), strings, starts[range], byteStarts[range]);
    positions.set(findings.positions.subarray(first, first + count), starts[range]);
  },
};

/** A leaf on the border of two ranges gets one run. */
function joinRuns(ranges: readonly LocatedRange[], starts: readonly number[]): LeafRun[] {
  const runs: LeafRun[] = [];
  for (let range = 0; range < ranges.length; range++) {
    for (const { leaf, start, end } of ranges[range].runs) {
      const last = runs.at(-1);
      if (last?.leaf === leaf) last.end = starts[range] + end;
      else runs.push({ leaf, start: starts[range] + start, end: starts[range] + end });
    }
  }
  return runs;
}

/** The missing strings of all ranges, which lie in `results`. */
export async function joinMissing(
  findings: Findings,
  ranges: readonly LocatedRange[],
  results: Scratch,
  crew: Crew,
): Promise<Additions> {
  const starts = startsOf(ranges.map(({ missingCount }) => missingCount));
  const byteStarts = startsOf(ranges.map(({ missingBytes }) => missingBytes));
  const [count, byteLength] = [starts[ranges.length], byteStarts[ranges.length]];
  const strings = scratchStrings(results, count, byteLength);
  const positions = crew.scratch.array(Uint32Array, count);
  const collecting = { findings, starts, byteStarts, strings, positions };
  await threadsFor(crew, weigh(count, byteLength)).map(collectMissing, collecting, ranges.length, crew.pacer);
  return { strings, positions, runs: joinRuns(ranges, starts) };
}
