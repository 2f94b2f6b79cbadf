import type { Pacer } from '../../base/pacer.js';
import type { AggregateCall } from '../../sql/plan.js';
import type { PooledVector } from '../vectors/batch.js';

/** Rows on their way into an aggregate. None of them has NULL as its first argument. */
export interface GroupedRows {
  readonly length: number;
  /** Each row's group. Null means that there is just group 0. */
  readonly groups: Int32Array | null;
  /** More than any group so far. */
  readonly groupCount: number;
  /** The call's arguments, then its ORDER BY columns. */
  readonly args: readonly PooledVector[];
}

/** One aggregate call's state for all groups. */
export interface Accumulator {
  readonly byteLength: number;
  add(rows: GroupedRows): void;
  /** A row for each group, also for those that got no row. */
  finish(groupCount: number, pacer: Pacer): PooledVector | Promise<PooledVector>;
}

export type Accumulators = Readonly<Record<string, (call: AggregateCall) => Accumulator>>;
