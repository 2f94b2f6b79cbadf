import type { Rank } from '../../base/ids.js';
import { lowerBound } from '../../base/search.js';
import type { Dictionary } from '../../dictionary/dictionary.js';

/** A map pays once a scan asks for one code in this many of the dictionary's. */
const WORTHWHILE_RATIO = 32;

/** Finds ranks in constant time: a code's high bits choose a bucket, which holds about one code. */
class RankMap {
  readonly #codes: Uint32Array;
  /** For each bucket, the rank of its first code. */
  readonly #starts: Int32Array;
  readonly #shift: number;

  constructor(dictionary: Dictionary) {
    const codes = (this.#codes = dictionary.codesOfRanks(0 as Rank, dictionary.size as Rank));
    const span = codes[codes.length - 1] - codes[0];
    this.#shift = Math.max(0, Math.clz32(codes.length) - Math.clz32(span));
    const starts = (this.#starts = new Int32Array((span >>> this.#shift) + 2));
    for (let rank = 0; rank < codes.length; rank++) starts[((codes[rank] - codes[0]) >>> this.#shift) + 1]++;
    for (let bucket = 1; bucket < starts.length; bucket++) starts[bucket] += starts[bucket - 1];
  }

  ranksOf(wanted: Uint32Array): Int32Array {
    const [codes, starts, shift] = [this.#codes, this.#starts, this.#shift];
    const first = codes[0];
    const ranks = new Int32Array(wanted.length);
    for (let index = 0; index < ranks.length; index++) {
      const code = wanted[index];
      const bucket = (code - first) >>> shift;
      const start = starts[bucket];
      const end = starts[bucket + 1];
      ranks[index] = end - start <= 2 ? start + +(codes[start] < code) : lowerBound(codes, code, start, end);
    }
    return ranks;
  }
}

/** For each dictionary version, its map, or how many codes have been looked up without one. */
const maps = new WeakMap<Dictionary, RankMap | number>();

/** The codes must be the dictionary's. */
export function ranksOf(dictionary: Dictionary, codes: Uint32Array): Int32Array {
  if (codes.length === 0) return new Int32Array(0);
  let map = maps.get(dictionary) ?? 0;
  if (typeof map === 'number') {
    map += codes.length;
    if (map * WORTHWHILE_RATIO >= dictionary.size) map = new RankMap(dictionary);
    maps.set(dictionary, map);
  }
  return typeof map === 'number' ? dictionary.ranksOfCodes(codes) : map.ranksOf(codes);
}
