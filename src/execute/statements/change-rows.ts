// INSERT, UPDATE and DELETE. Each reads the snapshot from before the statement while it writes to the draft, so
// it never meets its own rows. Keys are checked at the end.
import type { Delete, Insert, Update } from '../../sql/bind/statements/step.js';
import type { Draft } from '../../storage/draft.js';
import { type ExecutionSettings, runPlan } from '../execution.js';
import { vectorIn } from '../vectors/batch.js';
import { takeBatch } from '../vectors/take.js';
import { checkUnique } from './keys.js';
import { MarkedRows } from './marked-rows.js';
import { RowWriter } from './row-writer.js';

/** Within a transaction, small statements would otherwise pile up a segment each until the commit. */
const MERGE_EVERY_SEGMENTS = 32;

/** Returns how many rows were changed. */
export async function changeRows(
  draft: Draft,
  step: Insert | Update | Delete,
  settings: ExecutionSettings,
): Promise<number> {
  const { table } = step;
  const { pacer, budget } = settings;
  const { segments, uniqueKeys = [] } = draft.table(table);
  const marked = new MarkedRows();
  const writer = step.kind === 'delete' ? undefined : new RowWriter(draft, table, step.values, pacer);
  for await (const batch of runPlan(step.plan, settings)) {
    const fresh = step.kind === 'insert' ? null : marked.mark(vectorIn(batch, step.address).values);
    await writer?.add(fresh && fresh.length < batch.length ? takeBatch(batch, writer.values, fresh) : batch);
  }
  await writer?.flush();
  await marked.deleteFrom(draft, table, pacer);
  for (const key of uniqueKeys) {
    if (step.kind === 'update' && !key.columns.some((name) => step.assigned.includes(name))) continue;
    await checkUnique({ draft, table, firstSegment: segments.length, pacer, budget }, key);
  }
  const segmentCount = draft.table(table).segments.length;
  if (segmentCount > segments.length && segmentCount % MERGE_EVERY_SEGMENTS === 0)
    await draft.mergeSegments(table);
  return writer?.rowCount ?? marked.count;
}
