import { vectorOf } from '../../column/vector.js';
import type { Window } from '../../sql/plan.js';
import { collect, type Context } from '../context.js';
import { KeyTable } from '../keys/key-table.js';
import { type Batches, batchOf, inBatches, vectorIn } from '../vectors/batch.js';
import { orderOf } from './sort.js';

/** Numbers the rows of each partition. */
export async function* window({ columns, input, partition, order }: Window, context: Context): Batches {
  const rows = await collect(input, context);
  const partitions = new KeyTable(partition.map(({ type }) => type));
  const partitionOf = partitions.assign(
    partition.map((column) => vectorIn(rows, column)),
    rows.length,
  );
  const counts = new Int32Array(partitions.count);
  const numbers = new Float64Array(rows.length);
  for (const row of await orderOf(rows, order, context)) numbers[row] = ++counts[partitionOf[row]];
  yield* inBatches(batchOf(rows.length, columns, ({ id }) => rows.vectors.get(id) ?? vectorOf(numbers)));
}
