import type { Rank } from '../base/ids.js';
import { temporaryCopy } from '../kernels/arena.js';
import { KernelArray } from '../kernels/kernel-array.js';
import type { Dictionary } from './dictionary.js';

/** A map pays once one code in this many of the dictionary's has been asked for. */
const WORTHWHILE_RATIO = 32;

/** Reading one code from its leaf costs as much as finding this many ranks in a pass. */
const LEAF_READ_RATIO = 8;

/** A bucket is as wide as this many codes or up to twice as many, on average. The kernel compares 16 tags at once. */
const CODES_PER_BUCKET = 5;
const TAG_BITS = 16;
/** The kernel may read 64 tags past the last, which are this many words. */
const READ_AHEAD = 32;

function floorLog2(value: number): number {
  return 31 - Math.clz32(Math.max(1, Math.min(value, 2 ** 31)));
}

/**
 * Finds ranks in constant time: a code's high bits choose a bucket, which knows its first rank, and a tag of 16 more
 * tells it from the bucket's other codes. A scan reads all over the map for each segment. With whole codes for tags,
 * that would push the totals of a million groups out of the cache.
 */
class RankMap {
  /** All codes, their tags, then the buckets' first ranks. */
  readonly #table: KernelArray<Int32Array>;
  readonly #startsAt: number;
  readonly #first: number;
  readonly #bucketShift: number;
  readonly #tagShift: number;

  constructor(readonly dictionary: Dictionary) {
    const { size } = dictionary;
    const codes = dictionary.codesOfRanks(0 as Rank, size as Rank);
    const first = (this.#first = codes[0]);
    const span = codes[size - 1] - first;
    const table = (this.#table = new KernelArray(Int32Array, size));
    table.view.set(new Int32Array(codes.buffer, codes.byteOffset, size));
    const leastGap = table.run(({ kernels }, at) => kernels.leastGap(at, size));
    const wantedShift = 1 + floorLog2((span * CODES_PER_BUCKET) / size);
    // Tags may lack only bits that no two codes need to differ.
    const bucketShift = (this.#bucketShift = Math.min(31, wantedShift, TAG_BITS + floorLog2(leastGap)));
    const tagShift = (this.#tagShift = Math.max(0, bucketShift - TAG_BITS));
    const bucketCount = (span >>> bucketShift) + 1;
    this.#startsAt = size + Math.ceil(size / 2);
    table
      .makeRoom(this.#startsAt + bucketCount + 1 + READ_AHEAD)
      .run(({ kernels }, at) =>
        kernels.tagCodes(at, size, at + 4 * this.#startsAt, bucketShift, at + 4 * size, tagShift),
      );
  }

  ranksOf(codes: Uint32Array): Int32Array {
    return this.#table.run((workspace, table) => {
      const ranks = workspace.put(codes);
      const [starts, tags] = [table + 4 * this.#startsAt, table + 4 * this.dictionary.size];
      workspace.kernels.findRanks(
        ranks,
        codes.length,
        this.#first,
        starts,
        this.#bucketShift,
        tags,
        this.#tagShift,
      );
      return temporaryCopy(workspace.view(Int32Array, ranks, codes.length));
    });
  }

  get codes(): Uint32Array {
    const { buffer, byteOffset } = this.#table.view;
    return new Uint32Array(buffer, byteOffset, this.dictionary.size);
  }

  /** Undefined if a code is not the dictionary's. */
  checkedRanksOf(codes: Uint32Array): Int32Array | undefined {
    const { size } = this.dictionary;
    const least = this.#table.view[0] >>> 0;
    const greatest = this.#table.view[size - 1] >>> 0;
    for (let index = 0; index < codes.length; index++) {
      if (codes[index] < least || codes[index] > greatest) return undefined;
    }
    const ranks = this.ranksOf(codes);
    const known = this.#table.view;
    for (let index = 0; index < codes.length; index++) {
      if (ranks[index] >= size || known[ranks[index]] >>> 0 !== codes[index]) return undefined;
    }
    return ranks;
  }
}

/** For each dictionary version, its map, or how many codes have been looked up without one. */
const maps = new WeakMap<Dictionary, RankMap | number>();

function mapFor(dictionary: Dictionary, codeCount: number): RankMap | undefined {
  if (codeCount === 0 || dictionary.size === 0) return undefined;
  let map = maps.get(dictionary) ?? 0;
  if (typeof map === 'number') {
    map += codeCount;
    if (map * WORTHWHILE_RATIO >= dictionary.size) map = new RankMap(dictionary);
    maps.set(dictionary, map);
  }
  return typeof map === 'number' ? undefined : map;
}

/** For many calls on one version. The codes must be the dictionary's. */
export function ranksOf(dictionary: Dictionary, codes: Uint32Array): Int32Array {
  if (codes.length === 0) return new Int32Array(0);
  return mapFor(dictionary, codes.length)?.ranksOf(codes) ?? dictionary.ranksOfCodes(codes);
}

/** A function from ranks to codes, for about `count` calls before any other use of the dictionary. */
export function codeFinder(dictionary: Dictionary, count: number): (rank: number) => number {
  const codes = mapFor(dictionary, LEAF_READ_RATIO * count)?.codes;
  return (rank) => (codes ? codes[rank] : dictionary.codeAt(rank as Rank));
}

/** As `ranksOf`, but an unknown code is an error. */
export function checkedRanksOf(dictionary: Dictionary, codes: Uint32Array): Int32Array {
  return mapFor(dictionary, codes.length)?.checkedRanksOf(codes) ?? dictionary.ranksOfCodes(codes);
}
