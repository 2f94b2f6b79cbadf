// An aggregate over each row's frame, in the cheapest way that the frame and the aggregate allow.
import type { Frame, FrameBound, WindowCall } from '../../sql/plan.js';
import { columnsOfCall } from '../../sql/walk-plan.js';
import { Aggregator } from '../aggregates/index.js';
import { BATCH_ROWS } from '../vectors/batch.js';
import { VectorCollector } from '../vectors/collector.js';
import { take, takeBatch } from '../vectors/take.js';
import { framesOf, type Stretches } from './frames.js';
import { addStretches, aggregatePositions, buildPartials, type Partials } from './partial-aggregates.js';
import type { SpanEvaluator, WindowFunction, WindowRows } from './window-rows.js';

function coversPartition({ unit, start, end, exclude }: Frame, { plan }: WindowRows): boolean {
  const reachesEdge = ({ kind }: FrameBound): boolean =>
    kind === 'unbounded' || (kind === 'current' && unit !== 'rows' && plan.order.length === 0);
  return !exclude && reachesEdge(start) && reachesEdge(end);
}

async function byPartition(call: WindowCall, window: WindowRows): Promise<SpanEvaluator> {
  const { at, starts } = window.partitions;
  const states = await aggregatePositions(call, window, starts.length - 1, (position) => at[position]);
  const results = await states.finish(starts.length - 1, window);
  return ({ from, to }) => take(results, at.subarray(from, to));
}

function partialsFor({ start, end }: Frame, isFirst: boolean, isLast: boolean): Partials['kind'] {
  if (isFirst && start.kind === 'unbounded') return 'prefix';
  return isLast && end.kind === 'unbounded' ? 'suffix' : 'tree';
}

function byMerging(call: WindowCall, window: WindowRows): SpanEvaluator {
  const built: Partial<Record<Partials['kind'], Partials>> = {};
  return async (span) => {
    const frames = framesOf(window, call.frame, span);
    const results = new Aggregator(call, span.to - span.from);
    for (const [index, stretches] of frames.entries()) {
      const kind = partialsFor(call.frame, index === 0, index === frames.length - 1);
      built[kind] ??= await buildPartials(kind, call, window);
      await addStretches(window, built[kind], stretches, results);
    }
    return results.finish(span.to - span.from, window);
  };
}

/** Adds every row of one row's frame to a group. Returns how many they are. */
async function addFrame(
  window: WindowRows,
  frames: readonly Stretches[],
  row: number,
  into: Aggregator,
  group: number,
): Promise<number> {
  let count = 0;
  for (const { starts, ends } of frames) {
    for (let from = starts[row]; from < ends[row]; from += BATCH_ROWS) {
      const rows = window.order.subarray(from, Math.min(ends[row], from + BATCH_ROWS));
      into.add(
        takeBatch(window.rows, columnsOfCall(into.call), rows),
        new Int32Array(rows.length).fill(group),
        group + 1,
      );
      count += rows.length;
      window.memory.hold('frames', into.byteLength);
      await window.pacer.checkpoint();
    }
  }
  return count;
}

/** For aggregates that need the rows themselves. Neighbours with the same frame share one result. */
function byRereading(call: WindowCall, window: WindowRows): SpanEvaluator {
  return async (span) => {
    const frames = framesOf(window, call.frame, span);
    const repeats = (row: number): boolean =>
      row > 0 &&
      frames.every(({ starts, ends }) => starts[row] === starts[row - 1] && ends[row] === ends[row - 1]);
    const results = new VectorCollector(call.output.type);
    const resultOf = new Int32Array(span.to - span.from);
    for (let row = 0, finished = 0; row < resultOf.length;) {
      const states = new Aggregator(call, 0);
      let groupCount = 0;
      for (let added = 0; row < resultOf.length && (added < BATCH_ROWS || repeats(row)); row++) {
        if (!repeats(row)) added += await addFrame(window, frames, row, states, groupCount++);
        resultOf[row] = finished + groupCount - 1;
      }
      results.add(await states.finish(groupCount, window));
      window.memory.hold(call.output, results.byteLength);
      finished += groupCount;
    }
    return take(results.finish(), resultOf);
  };
}

export const frameAggregate: WindowFunction = (call, window) => {
  if (coversPartition(call.frame, window)) return byPartition(call, window);
  return new Aggregator(call, 0).canMerge ? byMerging(call, window) : byRereading(call, window);
};
