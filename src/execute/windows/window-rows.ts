// The rows of a window operator in the order of its keys. A position is an index into that order.
import { ascending } from '../../sql/build-plan.js';
import type { ColumnRef } from '../../sql/expression.js';
import type { Window, WindowCall } from '../../sql/plan.js';
import type { Resources } from '../aggregates/accumulator.js';
import { collect, type Context } from '../context.js';
import { type Runs, RUNS_BYTES_PER_ROW, runsOf } from '../sort/runs.js';
import { SORT_BYTES_PER_ROW, sortRows } from '../sort/sort-rows.js';
import { type Batch, type PooledVector, vectorIn } from '../vectors/batch.js';
import { take } from '../vectors/take.js';

export interface WindowRows extends Resources {
  readonly plan: Window;
  /** In order of arrival. */
  readonly rows: Batch;
  /** The row at each position. */
  readonly order: Int32Array;
  readonly partitions: Runs;
  /** The rows of a partition that tie in ORDER BY. */
  readonly peers: Runs;
}

/** The positions from `from` up to `to`: at most a batch. */
export interface Span {
  readonly from: number;
  readonly to: number;
}

/** A call's values for a span. */
export type SpanEvaluator = (span: Span) => PooledVector | Promise<PooledVector>;
export type WindowFunction = (call: WindowCall, window: WindowRows) => SpanEvaluator | Promise<SpanEvaluator>;
export type WindowFunctions = Readonly<Record<string, WindowFunction>>;

export async function sortWindow(plan: Window, context: Context): Promise<WindowRows> {
  const [{ memory }, { pacer, threads }] = [context, context.environment];
  const rows = await collect(plan.input, context);
  memory.hold('order', SORT_BYTES_PER_ROW * rows.length);
  const order = await sortRows(rows, [...plan.partition.map(ascending), ...plan.order], pacer, threads);
  memory.hold('order', order.byteLength + 2 * RUNS_BYTES_PER_ROW * rows.length);
  const partitionKeys = plan.partition.map((column) => vectorIn(rows, column));
  const orderKeys = plan.order.map(({ column }) => vectorIn(rows, column));
  const partitions = await runsOf(partitionKeys, order, pacer);
  const peers = await runsOf(orderKeys, order, pacer, partitions);
  return { plan, rows, order, partitions, peers, pacer, memory };
}

export function valuesIn({ rows, order }: WindowRows, column: ColumnRef, { from, to }: Span): PooledVector {
  return take(vectorIn(rows, column), order.subarray(from, to));
}
