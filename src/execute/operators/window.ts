import type { Window } from '../../sql/plan.js';
import type { Context } from '../context.js';
import { type Batches, batchOf, type PooledVector } from '../vectors/batch.js';
import { frameAggregate } from '../windows/frame-aggregates.js';
import { NAVIGATIONS } from '../windows/navigation.js';
import { RANKINGS } from '../windows/ranking.js';
import { sortWindow, type SpanEvaluator, valuesIn } from '../windows/window-rows.js';

/** Few enough that a span's frames and aggregate states stay in the processor's cache. */
const SPAN_ROWS = 8192;

const FUNCTIONS = new Map(Object.entries({ ...RANKINGS, ...NAVIGATIONS }));

/** Sorts all rows by partition and order, and yields them so. The calls are computed a span at a time. */
export async function* window(plan: Window, context: Context): Batches {
  const sorted = await sortWindow(plan, context);
  const { length } = sorted.order;
  const evaluators = new Map<number, SpanEvaluator>();
  for (const call of plan.calls)
    evaluators.set(call.output.id, await (FUNCTIONS.get(call.name) ?? frameAggregate)(call, sorted));
  for (let from = 0; from < length; from += SPAN_ROWS) {
    const span = { from, to: Math.min(length, from + SPAN_ROWS) };
    const results = new Map<number, PooledVector>();
    for (const [id, evaluate] of evaluators) {
      results.set(id, await evaluate(span));
      await sorted.pacer.checkpoint();
    }
    yield batchOf(
      span.to - from,
      plan.columns,
      (column) => results.get(column.id) ?? valuesIn(sorted, column, span),
    );
  }
}
