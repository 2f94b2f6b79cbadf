// Percentiles and the mode. Text is sorted by rank, so no string is decoded.
import { LexicolError } from '../../base/errors.js';
import type { Pacer } from '../../base/pacer.js';
import { type Values, vectorOf } from '../../column/vector.js';
import { runsOf } from '../sort/runs.js';
import { BATCH_ROWS } from '../vectors/batch.js';
import { take } from '../vectors/take.js';
import type { Accumulators } from './accumulator.js';
import { SortedGroups, type SortedRows, type Summarise } from './sorted-groups.js';

/** Fills `results` with a number for each group, which lies from position `start` up to `end`. */
async function perGroup<Results extends Values>(
  results: Results,
  { groups: { starts } }: SortedRows,
  pacer: Pacer,
  compute: (start: number, end: number) => number,
): Promise<Results> {
  for (let group = 0, due = BATCH_ROWS; group < results.length; group++) {
    if (starts[group] > due) {
      await pacer.checkpoint();
      due = starts[group] + BATCH_ROWS;
    }
    results[group] = compute(starts[group], starts[group + 1]);
  }
  return results;
}

function fractionAt({ args, order }: SortedRows, position: number): number {
  const fraction = args[1].values[order[position]];
  if (fraction >= 0 && fraction <= 1) return fraction;
  throw new LexicolError(
    'OUT_OF_RANGE',
    `The fraction of a percentile must be from 0 to 1, not ${fraction}.`,
  );
}

const interpolated: Summarise = async (rows, { pacer }) => {
  const { args, order, groups } = rows;
  const results = await perGroup(new Float64Array(groups.starts.length - 1), rows, pacer, (start, end) => {
    const place = fractionAt(rows, start) * (end - start - 1);
    const below = Math.floor(place);
    const low = args[0].values[order[start + below]];
    return place === below ? low : low + (place - below) * (args[0].values[order[start + below + 1]] - low);
  });
  return vectorOf(results);
};

const discrete: Summarise = async (rows, { pacer }) => {
  const { args, order, groups } = rows;
  const chosen = await perGroup(new Int32Array(groups.starts.length - 1), rows, pacer, (start, end) => {
    const place = Math.ceil(fractionAt(rows, start) * (end - start));
    return order[start + Math.max(0, place - 1)];
  });
  return take(args[0], chosen);
};

/** Of values that are equally frequent, the first in order. */
const mostFrequent: Summarise = async (rows, { pacer }) => {
  const { args, order, groups } = rows;
  const { at, starts } = await runsOf([args[0]], order, pacer, groups);
  const chosen = await perGroup(new Int32Array(groups.starts.length - 1), rows, pacer, (start, end) => {
    let best = at[start];
    for (let run = best + 1; starts[run] < end; run++)
      if (starts[run + 1] - starts[run] > starts[best + 1] - starts[best]) best = run;
    return order[starts[best]];
  });
  return take(args[0], chosen);
};

export const ORDER_STATISTICS: Accumulators = {
  percentile_cont: (call) => new SortedGroups(call, interpolated),
  percentile_disc: (call) => new SortedGroups(call, discrete),
  mode: (call) => new SortedGroups(call, mostFrequent),
};
