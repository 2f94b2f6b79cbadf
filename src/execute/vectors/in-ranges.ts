import { boundsUpTo, type RangeSet } from '../../plan/ranges/range-set.js';
import type { PooledVector } from './batch.js';

/** 1 for each row whose value is in the set, and `nullResult` for each NULL row. */
export function inRanges({ values, nulls }: PooledVector, set: RangeSet, nullResult: boolean): Int32Array {
  const results = new Int32Array(values.length);
  if (set.length === 2) {
    const [start, end] = set;
    const endless = +(end === Infinity);
    for (let row = 0; row < results.length; row++)
      results[row] = +!(values[row] < start) & (endless | +(values[row] < end));
  } else for (let row = 0; row < results.length; row++) results[row] = boundsUpTo(set, values[row]) & 1;
  if (nulls) for (let row = 0; row < results.length; row++) if (nulls[row]) results[row] = +nullResult;
  return results;
}
