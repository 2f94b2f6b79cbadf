// The window functions that depend on a row's position alone.
import { LexicolError } from '../../base/errors.js';
import { vectorOf } from '../../column/vector.js';
import { vectorIn } from '../vectors/batch.js';
import type { WindowFunction, WindowFunctions, WindowRows } from './window-rows.js';

/** The partition of `position` lies from `start` up to `end`. */
type Rank = (position: number, start: number, end: number, window: WindowRows) => number;

function ranking(rank: Rank): WindowFunction {
  return (_call, window) =>
    ({ from, to }) => {
      const { at, starts } = window.partitions;
      const values = new Float64Array(to - from);
      for (let position = from; position < to; position++)
        values[position - from] = rank(position, starts[at[position]], starts[at[position] + 1], window);
      return vectorOf(values);
    };
}

/** The rows that are left over go to the first buckets, one each. */
function bucketOf(index: number, rowCount: number, buckets: number): number {
  if (buckets <= 0)
    throw new LexicolError('INVALID_VALUE', 'The argument of ntile must be greater than zero.');
  const size = Math.floor(rowCount / buckets);
  const larger = rowCount % buckets;
  return 1 + Math.floor(index < larger * (size + 1) ? index / (size + 1) : (index - larger) / size);
}

/** Its argument counts in the first row of each partition. */
const ntile: WindowFunction =
  ({ args }, { rows, order, partitions: { at, starts } }) =>
  ({ from, to }) => {
    const buckets = vectorIn(rows, args[0]);
    const values = new Float64Array(to - from);
    const nulls = buckets.nulls && new Uint8Array(to - from);
    for (let position = from; position < to; position++) {
      const start = starts[at[position]];
      if (nulls && buckets.nulls?.[order[start]]) nulls[position - from] = 1;
      else
        values[position - from] = bucketOf(
          position - start,
          starts[at[position] + 1] - start,
          buckets.values[order[start]],
        );
    }
    return vectorOf(values, nulls);
  };

export const RANKINGS: WindowFunctions = {
  row_number: ranking((position, start) => position - start + 1),
  rank: ranking((position, start, _end, { peers }) => peers.starts[peers.at[position]] - start + 1),
  dense_rank: ranking((position, start, _end, { peers }) => peers.at[position] - peers.at[start] + 1),
  percent_rank: ranking(
    (position, start, end, { peers }) =>
      (peers.starts[peers.at[position]] - start) / Math.max(1, end - start - 1),
  ),
  cume_dist: ranking(
    (position, start, end, { peers }) => (peers.starts[peers.at[position] + 1] - start) / (end - start),
  ),
  ntile,
};
