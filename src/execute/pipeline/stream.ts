// A pipeline's rows, in the order that one thread would give them.
import { copyIn } from '../../base/room.js';
import { drained, flattened, type Stretches } from '../../base/stretches.js';
import { MAX_SEGMENT_ROWS } from '../../column/segment.js';
import { kept } from '../../kernels/arena.js';
import type { ColumnRef } from '../../sql/expression.js';
import type { Plan } from '../../sql/plan.js';
import type { Context } from '../context.js';
import type { Parcel, Parcels } from '../parcels.js';
import type { ScanUnit } from '../scan/scanner.js';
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
import { collectUnits, type Rows, rowsOf, type Shift } from './shift.js';
import type { ShiftOutput } from './worker-shift.js';

/** For a reader that may stop early, shifts start at this many segments for each thread, and double up to the second. */
const [FIRST_UNITS, MOST_UNITS] = [1, 8];
const MOST_DRAINED_UNITS = 128;
/** What one thread may hold for a reader that takes its time. */
const STREAMED_BYTES = 32 * 2 ** 20;

type Kept = Rows<PooledVector>;

/** A shift's rows in order. A unit that every thread has given up, or none has reached, stands for its rows. */
function inOrder(
  { units }: Shift,
  own: Map<number, Kept[]>,
  outputs: readonly ShiftOutput[],
  parcels: Parcels,
): (Kept[] | ScanUnit)[] {
  const unwrapped = ({ length, vectors }: Rows<Parcel>): Kept => ({
    length,
    vectors: vectors.map((parcel) => parcels.unwrap(parcel)),
  });
  for (const { rows } of outputs)
    for (const [index, parts] of rows ?? []) own.set(index, parts.map(unwrapped));
  const stretches: (Kept[] | ScanUnit)[] = [];
  for (const [index, unit] of units.entries()) {
    const [parts, last] = [own.get(index), stretches.at(-1)];
    if (parts && Array.isArray(last)) for (const part of parts) last.push(part);
    else stretches.push(parts ?? unit);
  }
  own.clear();
  return stretches;
}

async function* stretchesOf(
  run: PipelineRun,
  columns: readonly ColumnRef[],
  packing?: Packing,
): Stretches<Kept> {
  const { drains, room } = run.context;
  const copy: ArrayCopier = (array) => copyIn(room, array) ?? kept(array);
  const keep = (batch: Batch): Kept => {
    const rows = rowsOf(batch, columns);
    return packing
      ? packPart(packing, [rows])
      : { ...rows, vectors: rows.vectors.map((vector) => keptVector(vector, copy)) };
  };
  // Strings that a worker computes would have to be copied, which costs as much as computing them.
  const texts = columns.filter(({ type }) => type.kind === 'text');
  const rowBytes = packing ? 2 + 8 * packing.layout.planes.length : 1 + 9 * columns.length;
  let splits = run.helperCount > 0 && run.domainsOf(texts).size === texts.length;
  if (splits && !drains) yield run.runUnits(run.nextUnits(1), keep);
  for (let perThread = drains ? MOST_DRAINED_UNITS : FIRST_UNITS; splits && run.helperCount > 0;) {
    const { helperCount } = run;
    const allowedBytes = Math.min(run.allowedBytes(helperCount + 1), drains ? Infinity : STREAMED_BYTES);
    // One thread may have to take them all.
    const fitting = Math.floor(allowedBytes / (MAX_SEGMENT_ROWS * rowBytes));
    if (fitting < 2) break;
    const shift = await run.nextShift(Math.min(fitting, (helperCount + 1) * perThread), allowedBytes);
    const [done, outputs] = await run.work(
      shift,
      { kind: 'rows', columns, packing, room },
      helperCount,
      collectUnits(run.pipeline, shift, keep),
    );
    for (const stretch of inOrder(shift, done, outputs, run.parcels)) {
      splits &&= Array.isArray(stretch);
      yield Array.isArray(stretch) ? drained(stretch) : run.runUnits([stretch], keep);
    }
    if (!drains) perThread = Math.min(MOST_UNITS, 2 * perThread);
  }
  yield run.runRest(keep);
}

/** The vectors of these columns or, with `packing`, the parts of a sort. */
export function pipelineRows(
  run: PipelineRun,
  columns: readonly ColumnRef[],
  packing?: Packing,
): AsyncIterable<Kept> {
  return flattened(stretchesOf(run, columns, packing));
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
