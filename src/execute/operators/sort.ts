import { flattened } from '../../base/stretches.js';
import { nextDouble } from '../../plan/ranges/number-ranges.js';
import { NOTHING, range } from '../../plan/ranges/range-set.js';
import type { Sort, SortKey } from '../../sql/plan.js';
import type { Context, WantedValues } from '../context.js';
import { sortAll } from '../sort/sort-all.js';
import { inOrder, orderOf } from '../sort/sort-rows.js';
import {
  type Batch,
  type Batches,
  type PooledVector,
  poolOf,
  rowsWhere,
  vectorIn,
} from '../vectors/batch.js';
import { Collector } from '../vectors/collector.js';
import { inRanges } from '../vectors/in-ranges.js';
import { takeBatch } from '../vectors/take.js';

/** The top rows are not sorted out again before this many candidates have gathered. */
const MIN_CANDIDATES = 1024;

/** The values of the first key that come no later than the last of the top rows so far. */
function stillWanted(
  vector: PooledVector,
  { column, descending, nullsFirst }: SortKey,
): WantedValues | undefined {
  const last = vector.values.length - 1;
  const { dictionary } = poolOf(vector);
  const value = vector.values[last];
  if ((column.type.kind === 'text' && !dictionary) || !(Math.abs(value) < Number.MAX_VALUE)) return undefined;
  if (vector.nulls?.[last]) return nullsFirst ? { values: NOTHING, nulls: true, dictionary } : undefined;
  const values = descending
    ? range(value, Infinity)
    : range(-Infinity, dictionary ? value + 1 : nextDouble(value));
  return { values, nulls: nullsFirst, dictionary };
}

/** Keeps candidates for the first `top` rows. The worst of them so far bars later rows, in the scan if it can. */
async function topCandidates({ input, keys }: Sort, top: number, context: Context): Promise<Batch> {
  const [first] = keys;
  let wanted: WantedValues | undefined;
  let candidates = new Collector(input.columns);
  for await (const batch of context.open(input, {
    hints: [{ columnId: first.column.id, wanted: () => wanted, keepsFew: top <= MIN_CANDIDATES }],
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
    wanted = stillWanted(vectorIn(kept, first.column), first);
    candidates = new Collector(input.columns);
    candidates.add(kept);
  }
  return candidates.finish();
}

async function* sortTop(plan: Sort, top: number, context: Context): Batches {
  const rows = await topCandidates(plan, top, context);
  yield* inOrder(rows, plan.columns, (await orderOf(rows, plan.keys, context)).subarray(0, top));
}

export function sort(plan: Sort, context: Context): Batches {
  return plan.top === undefined ? flattened(sortAll(plan, context)) : sortTop(plan, plan.top, context);
}
