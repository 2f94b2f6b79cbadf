import type { Rank } from '../base/ids.js';
import type { Dictionary } from './dictionary.js';

const BATCH_STRINGS = 32_768;

/**
 * For each rank of `from`, the rank of the same string in `to`, or ~(its lower bound there) when `to` lacks it.
 * The two are merged a batch at a time, skipping the leaves of `to` that no string falls into.
 */
export function translateRanks(from: Dictionary, to: Dictionary): Int32Array {
  const ranks = new Int32Array(from.size);
  for (let start = 0; start < from.size; start += BATCH_STRINGS) {
    const end = Math.min(start + BATCH_STRINGS, from.size);
    ranks.set(to.findSorted(from.decodeRange(start as Rank, end as Rank)), start);
  }
  return ranks;
}
