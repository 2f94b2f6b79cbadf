// The leaves of one version, in order, as columns of plain arrays. Both indexes lead to positions in it.
import type { PackedStrings } from '../base/packed-strings.js';
import { lowerBound } from '../base/search.js';
import { leafFirstCode, leafRawBytes, leafStringCount } from './leaf.js';
import { type LeafPlaces, leafAt, SlabWriter, tidySlabs } from './slabs.js';
import { allocateStrings, singleString, usedBytes } from './strings.js';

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

interface WrittenLeaf extends LeafBounds {
  /** The leaf of the older version that this is, or is a part of. */
  readonly replaces: number;
  /** For a part after the first. */
  readonly separator: Uint8Array | undefined;
  readonly firstCode: number;
  readonly slabNumber: number;
  readonly start: number;
}

/** New leaves in order, as plain data. */
export interface WrittenLeaves {
  readonly leaves: readonly WrittenLeaf[];
  readonly slabs: readonly ArrayBufferLike[];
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

/** Takes copies of new leaves, in order. */
export class LeafCollector {
  readonly #leaves: WrittenLeaf[] = [];
  readonly #slabs = new SlabWriter();

  /** `continued` is a replaced leaf whose first parts another collector takes. */
  constructor(readonly continued?: number) {}

  /** The first part of a replaced leaf keeps that leaf's separator instead of the one given. */
  add(replaces: number, separator: Uint8Array, leaf: Uint8Array): void {
    const { slabNumber, start } = this.#slabs.add(leaf);
    this.#leaves.push({
      replaces,
      separator:
        (this.#leaves.at(-1)?.replaces ?? this.continued) === replaces ? separator.slice() : undefined,
      firstCode: leafFirstCode(leaf),
      byteLength: leaf.length,
      rawByteLength: leafRawBytes(leaf),
      stringCount: leafStringCount(leaf),
      slabNumber,
      start,
    });
  }

  finish(): WrittenLeaves {
    return { leaves: this.#leaves, slabs: this.#slabs.finish() };
  }
}

function addSeparators(old: PackedStrings, leaves: readonly WrittenLeaf[]): PackedStrings {
  const added = leaves.filter(({ separator }) => separator);
  if (added.length === 0) return old;
  const oldCount = old.offsets.length - 1;
  const byteLength = added.reduce((sum, leaf) => sum + (leaf.separator?.length ?? 0), usedBytes(old).length);
  const { bytes, offsets } = allocateStrings(oldCount + added.length, byteLength);
  let [count, copied] = [0, 0];
  const copyUpTo = (end: number): void => {
    if (end <= copied) return;
    const shift = offsets[count] - old.offsets[copied];
    bytes.set(old.bytes.subarray(old.offsets[copied], old.offsets[end]), offsets[count]);
    while (copied < end) offsets[++count] = old.offsets[++copied] + shift;
  };
  for (const { replaces, separator = [] } of added) {
    copyUpTo(replaces + 1);
    bytes.set(separator, offsets[count]);
    offsets[count + 1] = offsets[count++] + separator.length;
  }
  copyUpTo(oldCount);
  return { bytes, offsets };
}

function widenBounds(bounds: LeafBounds, leaves: readonly LeafBounds[]): LeafBounds {
  let { byteLength, rawByteLength, stringCount } = bounds;
  for (const leaf of leaves) {
    byteLength = Math.max(byteLength, leaf.byteLength);
    rawByteLength = Math.max(rawByteLength, leaf.rawByteLength);
    stringCount = Math.max(stringCount, leaf.stringCount);
  }
  return { byteLength, rawByteLength, stringCount };
}

/** The level in which written leaves take the places of those that they replace. The rest are shared. */
export function replaceLeaves(old: LeafLevel, { leaves, slabs }: WrittenLeaves): LeafLevel {
  if (leaves.length === 0) return old;
  const separators = addSeparators(old.separators, leaves);
  const count = separators.offsets.length - 1;
  const [slabNumbers, starts, lengths, firstCodes] = Array.from({ length: 4 }, () => new Uint32Array(count));
  const firstRanks = new Uint32Array(count + 1);
  let { rawByteLength } = old;
  for (let leaf = 0, oldLeaf = 0, next = 0; leaf < count; leaf++) {
    const written = next < leaves.length ? leaves[next] : undefined;
    if (written && written.replaces <= oldLeaf) {
      if (!written.separator && oldLeaf < old.firstCodes.length) {
        rawByteLength -= leafRawBytes(leafAt(old.places, oldLeaf));
      }
      rawByteLength += written.rawByteLength;
      slabNumbers[leaf] = old.places.slabs.length + written.slabNumber;
      starts[leaf] = written.start;
      lengths[leaf] = written.byteLength;
      firstCodes[leaf] = written.firstCode;
      firstRanks[leaf + 1] = firstRanks[leaf] + written.stringCount;
      oldLeaf = written.replaces + 1;
      next++;
    } else {
      slabNumbers[leaf] = old.places.slabNumbers[oldLeaf];
      starts[leaf] = old.places.starts[oldLeaf];
      lengths[leaf] = old.places.lengths[oldLeaf];
      firstCodes[leaf] = old.firstCodes[oldLeaf];
      firstRanks[leaf + 1] = firstRanks[leaf] + old.firstRanks[oldLeaf + 1] - old.firstRanks[oldLeaf];
      oldLeaf++;
    }
  }
  const places = tidySlabs({ slabs: [...old.places.slabs, ...slabs], slabNumbers, starts, lengths });
  return {
    places,
    firstRanks,
    firstCodes,
    separators,
    rawByteLength,
    bounds: widenBounds(old.bounds, leaves),
  };
}
