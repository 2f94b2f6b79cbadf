// A sort under a limit.
import type { Sort } from '../../sql/plan.js';
import type { Context } from '../context.js';
import { type Batch, type Batches, poolOf, rowsWhere, vectorIn } from '../vectors/batch.js';
import { Collector } from '../vectors/collector.js';
import { inRanges } from '../vectors/in-ranges.js';
import { takeBatch } from '../vectors/take.js';
import { barAfter, firstBar } from './bar.js';
import { inOrder, orderOf } from './sort-rows.js';

/** The top rows are not sorted out again before this many candidates have gathered. */
const MIN_CANDIDATES = 1024;

/** Keeps candidates for the first `top` rows. The worst of them so far bars later rows, in the scan if it can. */
async function topCandidates(plan: Sort, top: number, context: Context): Promise<Batch> {
  const { input, keys } = plan;
  const [[first], keepsFew] = [keys, top <= MIN_CANDIDATES];
  let wanted = keepsFew ? await firstBar(plan, top, context.environment.snapshot) : undefined;
  let candidates = new Collector(input.columns);
  for await (const batch of context.open(input, {
    hints: [{ columnId: first.column.id, wanted: () => wanted, keepsFew }],
  })) {
    const vector = vectorIn(batch, first.column);
    const bar = wanted?.dictionary === poolOf(vector).dictionary ? wanted : undefined;
    candidates.add(
      bar ? takeBatch(batch, input.columns, rowsWhere(inRanges(vector, bar.values, bar.nulls), 1)) : batch,
    );
    context.memory.hold(input, 2 * candidates.byteLength);
    if (candidates.length < Math.max(2 * top, MIN_CANDIDATES)) continue;
    const rows = candidates.finish();
    const kept = takeBatch(rows, input.columns, (await orderOf(rows, keys, context)).subarray(0, top));
    wanted = barAfter(vectorIn(kept, first.column), first) ?? wanted;
    candidates = new Collector(input.columns);
    candidates.add(kept);
  }
  return candidates.finish();
}

export async function* topRows(plan: Sort, top: number, context: Context): Batches {
  const rows = await topCandidates(plan, top, context);
  yield* inOrder(rows, plan.columns, (await orderOf(rows, plan.keys, context)).subarray(0, top));
}
