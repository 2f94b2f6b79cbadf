import { computed, temporary } from '../../kernels/arena.js';
import { boundsUpTo, type RangeSet } from '../../plan/ranges/range-set.js';
import type { PooledVector } from './batch.js';
import { between, combine } from './compute.js';

/** Up to this many ranges, a SIMD pass for each beats a search for each row. */
const RANGE_PASSES = 16;
const GREATEST_ID = 2 ** 31 - 1;

function idsInRanges(ids: Int32Array, set: RangeSet): Int32Array {
  let results: Int32Array | undefined;
  for (let at = 0; at < set.length; at += 2) {
    const least = Math.max(0, Math.ceil(set[at]));
    const greatest = Math.min(GREATEST_ID, Math.ceil(set[at + 1]) - 1);
    if (least > greatest) continue;
    const inside = between(ids, least, greatest);
    results = results ? combine('orFlags', Int32Array, results, inside) : inside;
  }
  return results ?? temporary(Int32Array, ids.length).fill(0);
}

function valuesInRanges(values: PooledVector['values'], set: RangeSet): Int32Array {
  if (values instanceof Float64Array && set.length === 2)
    return computed(Int32Array, values.length, (workspace, out) =>
      workspace.kernels.between64(workspace.at(values), values.length, set[0], set[1], out),
    );
  const results = temporary(Int32Array, values.length);
  for (let row = 0; row < results.length; row++) results[row] = boundsUpTo(set, values[row]) & 1;
  return results;
}

/** 1 for each row whose value is in the set, and `nullResult` for each NULL row. */
export function inRanges({ values, nulls }: PooledVector, set: RangeSet, nullResult: boolean): Int32Array {
  const byPasses = values instanceof Int32Array && set.length <= 2 * RANGE_PASSES;
  const results = byPasses ? idsInRanges(values, set) : valuesInRanges(values, set);
  if (nulls) for (let row = 0; row < results.length; row++) if (nulls[row]) results[row] = +nullResult;
  return results;
}
