import type { Pacer } from '../../base/pacer.js';
import type { AggregateCall } from '../../sql/plan.js';
import type { Reservation } from '../memory.js';
import type { PooledVector } from '../vectors/batch.js';

/** Rows on their way into an aggregate. None of them has a NULL argument. */
export interface GroupedRows {
  readonly length: number;
  /** Each row's group. Null means that there is just group 0. */
  readonly groups: Int32Array | null;
  /** More than any group so far. */
  readonly groupCount: number;
  /** The call's arguments, then its ORDER BY columns. */
  readonly args: readonly PooledVector[];
}

/** Whether there are so many rows to a group that a batch is best added up by itself first. */
export function hasFewGroups({ length, groupCount }: GroupedRows): boolean {
  return 16 * groupCount <= length;
}

/** Group `sources[i]` is to be added to group `targets[i]`, for one `i` after the other. */
export interface GroupPairs {
  readonly sources: Int32Array;
  readonly targets: Int32Array;
  /** Promises that the sources count up from this one, and are another accumulator's. */
  readonly firstSource?: number;
  /** More than any target so far. */
  readonly groupCount: number;
}

export interface Resources {
  readonly pacer: Pacer;
  readonly memory: Reservation;
}

/** A row for each group from `start` up to `end`, also for those that got no row. It may be temporary. */
export type Results = (start: number, end: number) => PooledVector;

/** One aggregate call's state for all groups. */
export interface Accumulator {
  readonly byteLength: number;
  add(rows: GroupedRows): void;
  /**
   * Adds groups of an accumulator of the same call, which may be this one, and whose `groupCount` has covered
   * them. Absent where a group's state is its rows.
   */
  merge?(from: this, pairs: GroupPairs): void;
  /** For a count, sum or average: adds an exact total and a count, which lie side by side, to each of the groups. */
  addTotals?(totals: Float64Array, groups: Int32Array, groupCount: number): void;
  /** With `merge`: the state as vectors, for another thread. They are valid until the next call. */
  save?(groupCount: number): PooledVector[];
  /** Makes a new accumulator one that can be merged from. */
  restore?(saved: readonly PooledVector[]): void;
  /** Hands its memory on. Results that have been read stay valid, and what `save` gave does not. */
  release?(): void;
  finish(groupCount: number, resources: Resources): Results | Promise<Results>;
}

/** With `neverEmpty`, there are groups, and each that is read has had a row. */
export type Accumulators = Readonly<
  Record<string, (call: AggregateCall, neverEmpty: boolean) => Accumulator>
>;
