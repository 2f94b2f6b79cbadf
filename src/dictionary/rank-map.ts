import type { Rank } from '../base/ids.js';
import { temporaryCopy } from '../kernels/arena.js';
import { KernelArray } from '../kernels/kernel-array.js';
import type { Dictionary } from './dictionary.js';

/** A map pays once one code in this many of the dictionary's has been asked for. */
const WORTHWHILE_RATIO = 32;

/** Reading one code from its leaf costs as much as finding this many ranks in a pass. */
const LEAF_READ_RATIO = 8;

/** A bucket is as wide as this many codes or up to twice as many, on average. The kernel compares eight at once. */
const CODES_PER_BUCKET = 2;

/** Finds ranks in constant time: a code's high bits choose a bucket, which knows its first rank. */
class RankMap {
  /** All codes, then the buckets' first ranks. */
  readonly #table: KernelArray<Int32Array>;
  readonly #shift: number;

  constructor(readonly dictionary: Dictionary) {
    const { size } = dictionary;
    const codes = dictionary.codesOfRanks(0 as Rank, size as Rank);
    const span = codes[size - 1] - codes[0];
    const shift = (this.#shift = Math.max(
      0,
      Math.min(31, Math.floor(Math.log2((span * CODES_PER_BUCKET) / size)) + 1),
    ));
    const bucketCount = (span >>> shift) + 1;
    this.#table = new KernelArray(Int32Array, size + bucketCount + 1);
    this.#table.view.set(codes);
    const starts = this.#table.view.subarray(size);
    for (let rank = 0; rank < size; rank++) starts[((codes[rank] - codes[0]) >>> shift) + 1]++;
    for (let bucket = 1; bucket <= bucketCount; bucket++) starts[bucket] += starts[bucket - 1];
  }

  ranksOf(codes: Uint32Array): Int32Array {
    return this.#table.run((workspace, table) => {
      const ranks = workspace.put(codes);
      workspace.kernels.findRanks(ranks, codes.length, table, table + 4 * this.dictionary.size, this.#shift);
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
