// Cuts a bulk into key ranges, which share no string, as the paper's sub-tries do. A sample chooses the ranges, so
// they are even whatever the strings' first bytes are. Each chunk of rows is then split among them.
import { type PackedStrings, stringCount } from '../../base/packed-strings.js';
import { copyArray, copyBytes, copyShared, wholeWords } from '../../base/shared-memory.js';
import type { Task } from '../../base/threads.js';
import { type DictionaryWorkspace, withDictionaryKernels } from '../../kernels/dictionary.js';
import { type Partition, partitionStrings } from '../partition.js';
import { sortRows, sortStrings } from '../sort.js';
import { allocateStrings, gatherPlaced, pickStrings, placeStrings, sliceStrings } from '../strings.js';
import type { Crew } from './crew.js';
import { ENTRY_WORDS, entryAt, pieceByteLength, type Pieces } from './pieces.js';
import { endOfWeight, startsOf, weightOf } from './shared-strings.js';

const MAX_RANGES = 1024;
/** Each range takes a piece of each chunk, so a larger bulk gets larger chunks. */
const MAX_CHUNKS = 64;
/** Splitting strings takes less time than sorting them. */
const UNITS_PER_CHUNK = 2;
const SAMPLES_PER_RANGE = 16;
/** Strings that agree in so many bytes go to one range. */
const MAX_SPLITTER_BYTES = 4096;
/** With a lower share of distinct samples, chunks drop their repeats first, lest one string flood its range. */
const DISTINCT_SHARE = 3 / 4;
const GOLDEN_RATIO = (Math.sqrt(5) - 1) / 2;

export interface Split {
  readonly pieces: Pieces;
  /** The first row of each chunk, and then the number of rows. Each chunk has that stretch of the arrays. */
  readonly chunkStarts: readonly number[];
  /** How many strings each chunk has split. */
  readonly counts: readonly number[];
  /** The range of each of them. */
  readonly ranges: Uint16Array;
  /** If repeats were dropped, which of those strings each row has. */
  readonly places: Uint32Array | undefined;
}

interface Splitting extends Omit<Split, 'counts'> {
  readonly bulk: PackedStrings;
  /** Where each chunk's pieces start. */
  readonly pieceStarts: readonly number[];
}

/** Samples by weight, in steps of the golden ratio, which keep time with no pattern in the bulk. */
function sampleBulk(bulk: PackedStrings, count: number): PackedStrings {
  const { bytes, offsets } = bulk;
  const rows = new Set<number>();
  for (let sample = 0; sample < count; sample++)
    rows.add(endOfWeight(bulk, 0, stringCount(bulk), ((sample * GOLDEN_RATIO) % 1) * weightOf(bulk)) - 1);
  let byteLength = 0;
  for (const row of rows) byteLength += Math.min(offsets[row + 1] - offsets[row], MAX_SPLITTER_BYTES);
  const samples = allocateStrings(rows.size, byteLength);
  let [taken, to] = [0, 0];
  for (const row of rows) {
    const end = Math.min(offsets[row + 1], offsets[row] + MAX_SPLITTER_BYTES);
    copyBytes(bytes, offsets[row], end, samples.bytes, to);
    to += end - offsets[row];
    samples.offsets[++taken] = to;
  }
  return samples;
}

function rangeCountFor(weight: number, unitBytes: number): number {
  return Math.min(MAX_RANGES, 2 ** Math.max(0, Math.round(Math.log2(weight / unitBytes))));
}

function chooseRanges(
  bulk: PackedStrings,
  unitBytes: number,
): { splitters: PackedStrings; dropsRepeats: boolean } {
  const sample = sampleBulk(bulk, rangeCountFor(weightOf(bulk), unitBytes) * SAMPLES_PER_RANGE);
  const { sorted } = sortStrings(sample);
  const distinctCount = stringCount(sorted);
  const distinctShare = distinctCount / stringCount(sample);
  const dropsRepeats = distinctShare < DISTINCT_SHARE;
  const wanted = rangeCountFor(weightOf(bulk) * (dropsRepeats ? distinctShare : 1), unitBytes);
  const count = Math.min(wanted, 2 ** Math.floor(Math.log2(distinctCount)));
  const picks = new Uint32Array(count).map((_, range) => (range * distinctCount) / count);
  return { splitters: pickStrings(sorted, picks), dropsRepeats };
}

/** Gives the distinct strings, and writes to `places` which of them each row has. */
function dropRepeats(strings: PackedStrings, places: Uint32Array): PackedStrings {
  return withDictionaryKernels((workspace) => {
    const count = stringCount(strings);
    const placed = placeStrings(workspace, strings);
    const sorted = sortRows(workspace, placed, count, 0, true);
    copyArray(workspace.view(Uint32Array, sorted.places, count), places);
    return gatherPlaced(workspace, placed, sorted.rows, sorted.distinctCount);
  });
}

function writePieces(
  workspace: DictionaryWorkspace,
  partitions: readonly Partition[],
  pieces: Pieces,
  chunk: number,
  start: number,
): void {
  const { entries } = pieces;
  const memory = workspace.view(Uint8Array, 0, workspace.top);
  const words = workspace.view(Uint32Array, 0, workspace.top / 4);
  for (let range = 0; range < partitions.length; range++) {
    const { bytes, offsets, rowCount } = partitions[range];
    const byteLength = words[offsets / 4 + rowCount] - bytes;
    const offsetBytes = wholeWords(4 * (rowCount + 1));
    const at = entryAt(pieces, chunk, range);
    entries[at] = start;
    entries[at + 1] = rowCount;
    entries[at + 2] = byteLength;
    copyShared(memory.subarray(offsets, offsets + offsetBytes), pieces.bytes, start);
    copyShared(memory.subarray(bytes, bytes + byteLength), pieces.bytes, start + offsetBytes);
    start += pieceByteLength(rowCount, byteLength);
  }
}

/** Its output is how many strings it has split. */
export const splitChunk: Task<Splitting, number> = {
  name: 'split a chunk',
  run({ bulk, chunkStarts, pieceStarts, pieces, ranges, places }, chunk) {
    const first = chunkStarts[chunk];
    const rows = sliceStrings(bulk, first, chunkStarts[chunk + 1]);
    const strings = places ? dropRepeats(rows, places.subarray(first)) : rows;
    return withDictionaryKernels((workspace) => {
      const { partitions, rowCount, numbers } = partitionStrings(workspace, strings, pieces.splitters);
      writePieces(workspace, partitions, pieces, chunk, pieceStarts[chunk]);
      copyArray(workspace.view(Uint16Array, numbers, rowCount), ranges, first);
      return rowCount;
    });
  },
};

/** The bulk must not be empty, and must lie in shared memory if there are other threads. */
export async function splitBulk(
  bulk: PackedStrings,
  { threads, pacer, unitBytes, scratch }: Crew,
): Promise<Split> {
  const count = stringCount(bulk);
  const chunkBytes = Math.max(UNITS_PER_CHUNK * unitBytes, weightOf(bulk) / MAX_CHUNKS);
  const chunkStarts = [0];
  for (let end = 0; end < count;) chunkStarts.push((end = endOfWeight(bulk, end, count, chunkBytes)));
  const chunkCount = chunkStarts.length - 1;
  const { splitters, dropsRepeats } = chooseRanges(bulk, unitBytes);
  const rangeCount = stringCount(splitters);
  // Each piece has one more offset, and padding.
  const pieceStarts = startsOf(
    chunkStarts.slice(1).map((end, chunk) => {
      const first = chunkStarts[chunk];
      return pieceByteLength(end - first, bulk.offsets[end] - bulk.offsets[first]) + 16 * rangeCount;
    }),
  );
  const pieces = {
    splitters,
    chunkCount,
    bytes: scratch.array(Uint8Array, pieceStarts[chunkCount]),
    entries: scratch.array(Uint32Array, ENTRY_WORDS * chunkCount * rangeCount),
  };
  const ranges = scratch.array(Uint16Array, count);
  const places = dropsRepeats ? scratch.array(Uint32Array, count) : undefined;
  const split = { pieces, chunkStarts, ranges, places };
  return {
    ...split,
    counts: await threads.map(splitChunk, { ...split, bulk, pieceStarts }, chunkCount, pacer),
  };
}
