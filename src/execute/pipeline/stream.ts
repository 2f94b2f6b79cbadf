// A pipeline's rows, in the order that one thread would give them.
import { MAX_SEGMENT_ROWS } from '../../column/segment.js';
import { kept } from '../../kernels/arena.js';
import type { ColumnRef } from '../../sql/expression.js';
import type { Plan } from '../../sql/plan.js';
import type { Context } from '../context.js';
import { copyIn } from '../room.js';
import { type Packing, packPart } from '../sort/parts.js';
import {
  type ArrayCopier,
  type Batch,
  type Batches,
  batchOf,
  keptVector,
  type PooledVector,
} from '../vectors/batch.js';
import { PipelineRun } from './pipeline-run.js';
import { collectUnits, type Rows, rowsOf } from './shift.js';

/** For a reader that may stop early, shifts start at this many segments for each thread, and double up to the second. */
const [FIRST_UNITS, MOST_UNITS] = [1, 8];
const MOST_DRAINED_UNITS = 128;
/** What one thread may hold for a reader that takes its time. */
const STREAMED_BYTES = 32 * 2 ** 20;

/** The vectors of these columns or, with `packing`, the parts of a sort. */
export async function* pipelineRows(
  run: PipelineRun,
  columns: readonly ColumnRef[],
  packing?: Packing,
): AsyncGenerator<Rows<PooledVector>> {
  const { drains, room } = run.context;
  const copy: ArrayCopier = (array) => copyIn(room, array) ?? kept(array);
  const keep = (batch: Batch): Rows<PooledVector> => {
    const rows = rowsOf(batch, columns);
    return packing
      ? packPart(packing, [rows])
      : { ...rows, vectors: rows.vectors.map((vector) => keptVector(vector, copy)) };
  };
  // Strings that a worker computes would have to be copied, which costs as much as computing them.
  const texts = columns.filter(({ type }) => type.kind === 'text');
  let splits = run.helperCount > 0 && run.domainsOf(texts).size === texts.length;
  if (splits && !drains) yield* run.runUnits(run.nextUnits(1), keep);
  for (let perThread = drains ? MOST_DRAINED_UNITS : FIRST_UNITS; splits && run.helperCount > 0;) {
    const { helperCount } = run;
    const allowedBytes = Math.min(run.allowedBytes(helperCount + 1), drains ? Infinity : STREAMED_BYTES);
    // One thread may have to take them all.
    const fitting = Math.floor(allowedBytes / (MAX_SEGMENT_ROWS * (1 + 9 * columns.length)));
    if (fitting < 2) break;
    const shift = await run.nextShift(Math.min(fitting, (helperCount + 1) * perThread), allowedBytes);
    const [done, outputs] = await run.work(
      shift,
      { kind: 'rows', columns, packing, room },
      helperCount,
      collectUnits(run.pipeline, shift, keep),
    );
    for (const [index, parts] of outputs.flatMap(({ rows }) => [...(rows ?? [])]))
      done.set(
        index,
        parts.map(({ length, vectors }) => ({
          length,
          vectors: vectors.map((parcel) => run.parcels.unwrap(parcel)),
        })),
      );
    splits = done.size === shift.units.length;
    for (const [index, unit] of shift.units.entries()) {
      const parts = done.get(index);
      done.delete(index);
      yield* parts ?? run.runUnits([unit], keep);
    }
    if (!drains) perThread = Math.min(MOST_UNITS, 2 * perThread);
  }
  yield* run.runRest(keep);
}

export async function* streamRows(plan: Plan, context: Context): Batches {
  const [{ columns }, { hints, drains }] = [plan, context];
  const run = await PipelineRun.open(plan, context, { hints, drains, keepsRows: true });
  try {
    for await (const { length, vectors } of pipelineRows(run, columns))
      yield batchOf(length, columns, (_, index) => vectors[index]);
  } finally {
    run.close(plan);
  }
}
