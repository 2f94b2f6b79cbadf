import type { Recursive } from '../../sql/plan.js';
import type { Context } from '../context.js';
import { KeyTable } from '../keys/key-table.js';
import { type Batches, vectorIn } from '../vectors/batch.js';
import { Collector } from '../vectors/collector.js';
import { takeBatch } from '../vectors/take.js';

/** Rows are yielded as they are found, so a limit above can end a recursion that would not end by itself. */
export async function* recursive(
  { columns, key, seed, step, distinct }: Recursive,
  context: Context,
): Batches {
  const seen = distinct ? new KeyTable(columns.map(({ type }) => type)) : undefined;
  for (let round = context.open(seed); ;) {
    const found = new Collector(columns);
    for await (const batch of round) {
      const rows =
        seen?.newRows(
          columns.map((column) => vectorIn(batch, column)),
          batch.length,
        ) ?? null;
      if (rows?.length === 0) continue;
      const fresh = takeBatch(batch, columns, rows);
      found.add(fresh);
      context.memory.hold(key, 2 * found.byteLength + (seen?.byteLength ?? 0));
      yield fresh;
    }
    if (found.length === 0) return;
    const last = found.finish();
    round = context.open(step, {
      supply: { key, length: last.length, vectors: columns.map((column) => vectorIn(last, column)) },
    });
  }
}
