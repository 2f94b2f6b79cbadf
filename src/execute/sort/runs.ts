// Runs of equal rows in a sorted order. A position is an index into that order.
import type { Pacer } from '../../base/pacer.js';
import { BATCH_ROWS, type PooledVector } from '../vectors/batch.js';
import { take } from '../vectors/take.js';

export interface Runs {
  /** Each position's run. */
  readonly at: Int32Array;
  /** Each run's first position, and then the number of positions. */
  readonly starts: Int32Array;
}

export const RUNS_BYTES_PER_ROW = 8;

/** Sets `changes[row]` where a row differs from the one before it. NaN equals NaN. */
function markChanges(values: ArrayLike<number>, changes: Int32Array): void {
  for (let row = 1; row < changes.length; row++) {
    const before = values[row - 1];
    const value = values[row];
    if (before !== value && !(Number.isNaN(before) && Number.isNaN(value))) changes[row] = 1;
  }
}

/** Replaces the marks in `at` by the numbers of their runs, and gives the last. */
function numberRuns(at: Int32Array, starts: Int32Array, from: number, to: number, run: number): number {
  for (let position = from; position < to; position++) {
    // The place after the last run's is overwritten until a run starts there, so no branch is needed.
    starts[run + 1] = position;
    at[position] = run += at[position];
  }
  return run;
}

/** The runs in which all vectors are constant. None crosses from one run of `within` to the next. */
export async function runsOf(
  vectors: readonly PooledVector[],
  order: Int32Array,
  pacer: Pacer,
  within?: Runs,
): Promise<Runs> {
  if (within && vectors.length === 0) return within;
  const { length } = order;
  const at = new Int32Array(length);
  const starts = new Int32Array(length + 1);
  let run = 0;
  for (let from = 1; from < length; from += BATCH_ROWS) {
    await pacer.checkpoint();
    const to = Math.min(length, from + BATCH_ROWS);
    const changes = at.subarray(from - 1, to);
    if (within) markChanges(within.at.subarray(from - 1, to), changes);
    for (const vector of vectors) {
      const { values, nulls, tail } = take(vector, order.subarray(from - 1, to));
      for (const array of [values, nulls, ...(tail ?? [])]) if (array) markChanges(array, changes);
    }
    run = numberRuns(at, starts, from, to, run);
  }
  const count = length > 0 ? run + 1 : 0;
  starts[count] = length;
  return { at, starts: starts.subarray(0, count + 1) };
}
