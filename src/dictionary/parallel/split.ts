// Cuts a bulk into key ranges, which share no string, as the paper's sub-tries do. A sample chooses the ranges, so
// they are even whatever the strings' first bytes are. Each chunk of rows is then split among them.
import { type PackedStrings, stringCount } from '../../base/packed-strings.js';
import type { Pacer } from '../../base/pacer.js';
import { CALLING_THREAD, type Task, type Threads } from '../../base/threads.js';
import { withDictionaryKernels } from '../../kernels/dictionary.js';
import { partitionStrings } from '../partition.js';
import { sortStrings } from '../sort.js';
import { allocateStrings, concatStrings, pickStrings, singleString, sliceStrings } from '../strings.js';
import {
  allocateShared,
  endOfWeight,
  joinStrings,
  shareStrings,
  startsOf,
  weightOf,
} from './shared-strings.js';

const MAX_RANGES = 1024;
/** Each range takes a piece of each chunk, so a larger bulk gets larger chunks. */
const MAX_CHUNKS = 64;
const SAMPLES_PER_RANGE = 16;
/** Strings that agree in so many bytes go to one range. */
const MAX_SPLITTER_BYTES = 4096;
/** With a lower share of distinct samples, chunks drop their repeats first, lest one string flood its range. */
const DISTINCT_SHARE = 3 / 4;
const GOLDEN_RATIO = (Math.sqrt(5) - 1) / 2;

/** A chunk's strings, grouped by range. */
export interface Pieces {
  readonly strings: PackedStrings;
  /** Where each range's strings start, and then their number. */
  readonly starts: Uint32Array;
}

export interface Chunk {
  readonly pieces: Pieces;
  /** The range of each string, in the order from before they were grouped. */
  readonly ranges: Uint16Array;
  /** If repeats were dropped, which of those strings each row has. */
  readonly places: Uint32Array | undefined;
}

interface Ranges {
  /** The first string of each range. Their number is a power of 2. */
  readonly splitters: PackedStrings;
  readonly dropsRepeats: boolean;
}

interface Splitting extends Ranges {
  readonly bulk: PackedStrings;
  readonly chunkStarts: readonly number[];
  /** Whether other threads may read the pieces. */
  readonly shares: boolean;
}

/** Samples by weight, in steps of the golden ratio, which keep time with no pattern in the bulk. */
function sampleBulk(bulk: PackedStrings, count: number): PackedStrings {
  const { bytes, offsets } = bulk;
  const rows = Array.from(
    { length: count },
    (_, sample) =>
      endOfWeight(bulk, 0, stringCount(bulk), ((sample * GOLDEN_RATIO) % 1) * weightOf(bulk)) - 1,
  );
  return concatStrings(
    [...new Set(rows)].map((row) =>
      singleString(
        bytes.subarray(offsets[row], Math.min(offsets[row + 1], offsets[row] + MAX_SPLITTER_BYTES)),
      ),
    ),
  );
}

function chooseRanges(bulk: PackedStrings, unitBytes: number): Ranges {
  const wanted = Math.min(MAX_RANGES, 2 ** Math.max(0, Math.round(Math.log2(weightOf(bulk) / unitBytes))));
  const sample = sampleBulk(bulk, wanted * SAMPLES_PER_RANGE);
  const { sorted } = sortStrings(sample);
  const distinctCount = stringCount(sorted);
  const count = Math.min(wanted, 2 ** Math.floor(Math.log2(distinctCount)));
  const picks = new Uint32Array(count).map((_, range) => (range * distinctCount) / count);
  return {
    splitters: pickStrings(sorted, picks),
    dropsRepeats: distinctCount < DISTINCT_SHARE * stringCount(sample),
  };
}

export const splitChunk: Task<Splitting, Chunk> = {
  name: 'split a chunk',
  run({ bulk, chunkStarts, splitters, dropsRepeats, shares }, chunk) {
    const rows = sliceStrings(bulk, chunkStarts[chunk], chunkStarts[chunk + 1]);
    const distinct = dropsRepeats ? sortStrings(rows) : undefined;
    return withDictionaryKernels((workspace) => {
      const { partitions, rowCount, numbers } = partitionStrings(
        workspace,
        distinct?.sorted ?? rows,
        splitters,
      );
      const bytes = workspace.view(Uint8Array, 0, workspace.top);
      const parts = partitions.map(({ offsets, rowCount }) => ({
        bytes,
        offsets: workspace.view(Uint32Array, offsets, rowCount + 1),
      }));
      return {
        pieces: {
          strings: joinStrings(parts, shares ? allocateShared : allocateStrings),
          starts: startsOf(parts.map(stringCount)),
        },
        ranges: workspace.view(Uint16Array, numbers, rowCount).slice(),
        places: distinct?.places,
      };
    });
  },
};

/** The bulk must not be empty. Its chunks come in the order of their rows. */
export async function splitBulk(
  strings: PackedStrings,
  unitBytes: number,
  threads: Threads,
  pacer: Pacer,
): Promise<{ chunks: Chunk[]; splitters: PackedStrings }> {
  const count = stringCount(strings);
  const chunkBytes = Math.max(unitBytes, weightOf(strings) / MAX_CHUNKS);
  const chunkStarts = [0];
  for (let end = 0; end < count;) chunkStarts.push((end = endOfWeight(strings, end, count, chunkBytes)));
  const ranges = chooseRanges(strings, unitBytes);
  // Dropping many repeats costs no more than the copy that other threads would need.
  const helpers = ranges.dropsRepeats ? CALLING_THREAD : threads;
  const bulk = helpers.count > 1 ? await shareStrings(strings, pacer) : strings;
  const chunks = await helpers.map(
    splitChunk,
    { bulk, chunkStarts, shares: threads.count > 1, ...ranges },
    chunkStarts.length - 1,
    pacer,
  );
  return { chunks, splitters: ranges.splitters };
}
