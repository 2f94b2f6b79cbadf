import type { Aggregate, SortKey } from '../../sql/plan.js';
import { Aggregator } from '../aggregates/index.js';
import { type Context, hintsOn } from '../context.js';
import { KeyTable } from '../keys/key-table.js';
import {
  type Batch,
  type Batches,
  batchOf,
  inBatches,
  type PooledVector,
  poolOf,
  vectorIn,
} from '../vectors/batch.js';
import { takeBatch } from '../vectors/take.js';
import { inOrder, orderOf } from './sort.js';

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
  return places.filter((group) => group >= 0);
}

/** Without calls, a group can go out as soon as it is met. */
async function* distinct({ columns, input, keys }: Aggregate, table: KeyTable, context: Context): Batches {
  for await (const batch of context.open(input, { hints: hintsOn(context.hints, keys) })) {
    const rows = table.newRows(
      keys.map((key) => vectorIn(batch, key)),
      batch.length,
    );
    context.memory.hold(table, table.byteLength);
    if (rows.length > 0) yield takeBatch(batch, columns, rows);
  }
}

async function accumulate(
  plan: Aggregate,
  table: KeyTable,
  expectedRows: number,
  context: Context,
): Promise<Batch> {
  const { input, keys, calls } = plan;
  const aggregators = calls.map((call) => new Aggregator(call, expectedRows));
  const groupCount = (): number => (keys.length > 0 ? table.count : 1);
  for await (const batch of context.open(input, { hints: hintsOn(context.hints, keys) })) {
    const groups =
      keys.length > 0
        ? table.assign(
            keys.map((key) => vectorIn(batch, key)),
            batch.length,
          )
        : null;
    for (const aggregator of aggregators) aggregator.add(batch, groups, groupCount());
    context.memory.hold(
      table,
      aggregators.reduce((sum, { byteLength }) => sum + byteLength, table.byteLength),
    );
  }
  const vectors = table.keys();
  for (const aggregator of aggregators)
    vectors.push(
      await aggregator.finish(groupCount(), { pacer: context.environment.pacer, memory: context.memory }),
    );
  return batchOf(groupCount(), [...keys, ...calls.map(({ output }) => output)], (_, index) => vectors[index]);
}

export async function* aggregate(plan: Aggregate, context: Context): Batches {
  const { columns, input, keys, calls, order } = plan;
  const expectedRows = context.environment.planner.estimator.rows(input);
  const table = new KeyTable(
    keys.map(({ type }) => type),
    expectedRows,
  );
  if (calls.length === 0 && keys.length > 0 && !order) {
    yield* distinct(plan, table, context);
    return;
  }
  const groups = await accumulate(plan, table, expectedRows, context);
  if (!order) yield* inBatches(groups);
  else
    yield* inOrder(
      groups,
      columns,
      byRank(vectorIn(groups, order.column), order) ?? (await orderOf(groups, [order], context)),
    );
}
