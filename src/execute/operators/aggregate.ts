import { paceSteps } from '../../base/pacer.js';
import type { Aggregate, SortKey } from '../../sql/plan.js';
import { type Context, hintsOn } from '../context.js';
import { KeyTable } from '../keys/key-table.js';
import { groupRows } from '../pipeline/group.js';
import { inOrder, orderOf } from '../sort/sort-rows.js';
import { type Batches, type PooledVector, poolOf, rowsBetween, vectorIn } from '../vectors/batch.js';
import { Collector } from '../vectors/collector.js';
import { takeBatch, takeInts } from '../vectors/take.js';

/** With more ranks than this for each group, sorting the groups is cheaper than walking the ranks. */
const RANKS_PER_GROUP = 16;

/** The groups of one text key in its order, found by putting each at its rank. */
function byRank(vector: PooledVector, { descending, nullsFirst }: SortKey): Int32Array | undefined {
  const { values, nulls } = vector;
  const { ordered, size } = poolOf(vector);
  if (!ordered || size > RANKS_PER_GROUP * values.length) return undefined;
  const places = new Int32Array(size + 2).fill(-1);
  for (let group = 0; group < values.length; group++) {
    const place = nulls?.[group]
      ? nullsFirst
        ? 0
        : size + 1
      : descending
        ? size - values[group]
        : values[group] + 1;
    places[place] = group;
  }
  return takeInts(places, rowsBetween(places, 0, values.length));
}

/** Without calls, a group can go out as soon as it is met, for a reader that may stop early. */
async function* distinct({ columns, input, keys }: Aggregate, context: Context): Batches {
  const table = new KeyTable(
    keys.map(({ type }) => type),
    context.environment.planner.estimator.rows(input),
  );
  for await (const batch of context.open(input, { hints: hintsOn(context.hints, keys) })) {
    const rows = table.newRows(
      keys.map((key) => vectorIn(batch, key)),
      batch.length,
    );
    const growth = table.growth();
    if (growth) await paceSteps(growth, context.environment.pacer);
    context.memory.hold(table, table.byteLength);
    if (rows.length > 0) yield takeBatch(batch, columns, rows);
  }
}

export async function* aggregate(plan: Aggregate, context: Context): Batches {
  const { columns, keys, calls, order } = plan;
  if (calls.length === 0 && keys.length > 0 && !order && !context.drains) {
    yield* distinct(plan, context);
    return;
  }
  const {
    memory,
    environment: { pacer },
    hints,
  } = context;
  const grouping = await groupRows(plan, context);
  const collector = new Collector(columns);
  try {
    const batches = grouping.finish(
      hintsOn(
        hints,
        calls.map(({ output }) => output),
      ),
      { pacer, memory },
    );
    if (!order || (!order.descending && grouping.isInRankOrder)) {
      yield* batches;
      return;
    }
    for await (const batch of batches) collector.add(batch);
  } finally {
    grouping.release();
  }
  const groups = await paceSteps(collector.finishInSteps(), pacer);
  yield* inOrder(
    groups,
    columns,
    byRank(vectorIn(groups, order.column), order) ?? (await orderOf(groups, [order], context)),
  );
}
