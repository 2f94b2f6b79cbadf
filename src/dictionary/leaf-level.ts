// The leaves of one version, in order, as columns of plain arrays. Both indexes lead to positions in it.
import { appendOffsets, type PackedStrings, stringCount } from '../base/packed-strings.js';
import { lowerBound } from '../base/search.js';
import { type LeafPlaces, tidySlabs } from './slabs.js';
import { allocateStrings, singleString, usedBytes } from './strings.js';
import { Field, RECORD_WORDS, type WrittenLeaves } from './written-leaves.js';

export interface LeafLevel {
  readonly places: LeafPlaces;
  /** The rank of each leaf's first string, and then the number of strings. */
  readonly firstRanks: Uint32Array;
  readonly firstCodes: Uint32Array;
  /** A leaf takes the strings from its separator up to the next one. The first is empty, and none ever changes. */
  readonly separators: PackedStrings;
  /** The UTF-8 bytes of all strings. */
  readonly rawByteLength: number;
  /** No leaf exceeds these. They size a reader's scratch space. */
  readonly bounds: LeafBounds;
}

interface LeafBounds {
  readonly byteLength: number;
  readonly rawByteLength: number;
  readonly stringCount: number;
}

/** The sorted probes `[start, end)` belong to `leaf`. */
export interface LeafRun {
  readonly leaf: number;
  readonly start: number;
  end: number;
}

const NONE = new Uint32Array(0);

export const NO_LEAVES: LeafLevel = {
  places: { slabs: [], slabNumbers: NONE, starts: NONE, lengths: NONE },
  firstRanks: Uint32Array.of(0),
  firstCodes: NONE,
  separators: singleString(new Uint8Array(0)),
  rawByteLength: 0,
  bounds: { byteLength: 0, rawByteLength: 0, stringCount: 0 },
};

export function levelSize({ firstRanks }: LeafLevel): number {
  return firstRanks[firstRanks.length - 1];
}

export function leafOfRank({ firstRanks }: LeafLevel, rank: number): number {
  return lowerBound(firstRanks, rank + 1) - 1;
}

export function levelByteLength({ places, firstRanks, firstCodes, separators }: LeafLevel): number {
  const { slabs, ...columns } = places;
  const arrays = [
    ...slabs,
    ...Object.values(columns),
    firstRanks,
    firstCodes,
    separators.bytes,
    separators.offsets,
  ];
  return arrays.reduce((total, array) => total + array.byteLength, 0);
}

function greatestOf(records: Uint32Array, field: number, least: number): number {
  for (let at = field; at < records.length; at += RECORD_WORDS) least = Math.max(least, records[at]);
  return least;
}

/** For each count of the next level's leading separators, how many of them the old level has too. */
export function countOldSeparators(old: LeafLevel, { records }: WrittenLeaves): Uint32Array {
  const oldBefore = new Uint32Array(old.separators.offsets.length + records.length / RECORD_WORDS);
  let count = 0;
  let oldCount = 0;
  for (let at = 0; at < records.length; at += RECORD_WORDS) {
    if (records[at + Field.separatorBytes] === 0) continue;
    while (oldCount <= records[at + Field.replaces]) oldBefore[++count] = ++oldCount;
    oldBefore[++count] = oldCount;
  }
  while (oldCount < stringCount(old.separators)) oldBefore[++count] = ++oldCount;
  return oldBefore.subarray(0, count + 1);
}

/** Copies the separators `[first, end)` to `to`, which has `count`. Returns how many it then has. */
function copySeparators(
  from: PackedStrings,
  first: number,
  end: number,
  to: PackedStrings,
  count: number,
): number {
  to.bytes.set(from.bytes.subarray(from.offsets[first], from.offsets[end]), to.offsets[count]);
  appendOffsets(from.offsets, first, end, to.offsets, count, to.offsets[count]);
  return count + end - first;
}

function addSeparators(old: PackedStrings, { records, separators }: WrittenLeaves): PackedStrings {
  const joined = allocateStrings(
    stringCount(old) + records.length / RECORD_WORDS,
    usedBytes(old).length + separators.length,
  );
  const { bytes, offsets } = joined;
  let count = 0;
  let copied = 0;
  for (let at = 0, read = 0; at < records.length; at += RECORD_WORDS) {
    const length = records[at + Field.separatorBytes];
    if (length === 0) continue;
    const end = records[at + Field.replaces] + 1;
    count = copySeparators(old, copied, end, joined, count);
    copied = end;
    bytes.set(separators.subarray(read, (read += length)), offsets[count]);
    offsets[count + 1] = offsets[count++] + length;
  }
  count = copySeparators(old, copied, stringCount(old), joined, count);
  return { bytes, offsets: offsets.slice(0, count + 1) };
}

/** Fills in where each leaf of the next level lies, and its first rank and code. */
function placeLeaves(
  old: LeafLevel,
  records: Uint32Array,
  { slabNumbers, starts, lengths }: LeafPlaces,
  firstRanks: Uint32Array,
  firstCodes: Uint32Array,
): void {
  const { places } = old;
  for (let leaf = 0, oldLeaf = 0, at = 0; leaf < firstCodes.length; leaf++) {
    if (at < records.length && records[at + Field.replaces] <= oldLeaf) {
      slabNumbers[leaf] = places.slabs.length + records[at + Field.slabNumber];
      starts[leaf] = records[at + Field.start];
      lengths[leaf] = records[at + Field.byteLength];
      firstCodes[leaf] = records[at + Field.firstCode];
      firstRanks[leaf + 1] = firstRanks[leaf] + records[at + Field.stringCount];
      oldLeaf = records[at + Field.replaces] + 1;
      at += RECORD_WORDS;
    } else {
      slabNumbers[leaf] = places.slabNumbers[oldLeaf];
      starts[leaf] = places.starts[oldLeaf];
      lengths[leaf] = places.lengths[oldLeaf];
      firstCodes[leaf] = old.firstCodes[oldLeaf];
      firstRanks[leaf + 1] = firstRanks[leaf] + old.firstRanks[oldLeaf + 1] - old.firstRanks[oldLeaf];
      oldLeaf++;
    }
  }
}

/**
 * The level in which written leaves take the places of those that they replace. The rest are shared. The new strings
 * have `addedBytes`.
 */
export function replaceLeaves(old: LeafLevel, written: WrittenLeaves, addedBytes: number): LeafLevel {
  const { records, slabs } = written;
  const separators = written.separators.length > 0 ? addSeparators(old.separators, written) : old.separators;
  const count = stringCount(separators);
  const [slabNumbers, starts, lengths, firstCodes] = Array.from({ length: 4 }, () => new Uint32Array(count));
  const firstRanks = new Uint32Array(count + 1);
  const places = { slabs: [...old.places.slabs, ...slabs], slabNumbers, starts, lengths };
  placeLeaves(old, records, places, firstRanks, firstCodes);
  return {
    places: tidySlabs(places),
    firstRanks,
    firstCodes,
    separators,
    rawByteLength: old.rawByteLength + addedBytes,
    bounds: {
      byteLength: greatestOf(records, Field.byteLength, old.bounds.byteLength),
      rawByteLength: greatestOf(records, Field.rawByteLength, old.bounds.rawByteLength),
      stringCount: greatestOf(records, Field.stringCount, old.bounds.stringCount),
    },
  };
}
