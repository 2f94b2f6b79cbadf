// A sort without a limit. If the range of every column is known beforehand, each thread packs its rows as they leave
// its pipeline. Otherwise the calling thread holds them until it has seen all.
import { paceSteps } from '../../base/pacer.js';
import { drained, type Stretches } from '../../base/stretches.js';
import { concatInSteps, type Vector } from '../../column/vector.js';
import type { ColumnId, ColumnRef } from '../../sql/expression.js';
import type { Sort } from '../../sql/plan.js';
import type { Context } from '../context.js';
import { Reservation } from '../memory.js';
import { PipelineRun } from '../pipeline/pipeline-run.js';
import type { Rows } from '../pipeline/shift.js';
import { pipelineRows } from '../pipeline/stream.js';
import { type Batch, BATCH_ROWS, inBatches, type PooledVector, vectorBytes } from '../vectors/batch.js';
import type { TextPool } from '../vectors/text-pool.js';
import { TextUnifier } from '../vectors/text-unifier.js';
import { foreseenShape, layoutOf, type Shape, shapeOf } from './layout.js';
import { PartSorter } from './part-sorter.js';
import type { Part } from './parts.js';
import { WORD_BYTES } from './planes.js';
import { inOrder, MIN_SPLIT_ROWS, orderOf } from './sort-rows.js';

/**
 * Of the memory that queries have left, the most that a sort takes in one block. Further parts get buffers of their
 * own, for which the allocator can use what the cache gives up.
 */
const ROOM_SHARE = 1 / 8;

/** A sort's input. */
interface Input {
  readonly held: PartSorter | Rows<Vector>[];
  readonly length: number;
  readonly pools: ReadonlyMap<ColumnId, TextPool | undefined>;
}

function indexOf({ input }: Sort, { id }: ColumnRef): number {
  return input.columns.findIndex((column) => column.id === id);
}

function newSorter(plan: Sort, shapes: readonly Shape[], expectedRows: number, context: Context): PartSorter {
  const { pacer, threads } = context.environment;
  const { limitBytes, usedBytes } = context.memory.budget;
  const layout = layoutOf(
    shapes,
    plan.keys.map((key) => ({ ...key, column: indexOf(plan, key.column) })),
    plan.columns.map((column) => indexOf(plan, column)),
  );
  const fittingRows =
    (ROOM_SHARE * Math.max(0, limitBytes - usedBytes)) / (WORD_BYTES * layout.planes.length);
  return new PartSorter(layout, Math.min(expectedRows, fittingRows), {
    pacer,
    threads,
    drains: context.drains,
  });
}

async function addParts(parts: AsyncIterable<Part>, sorter: PartSorter, { memory }: Context): Promise<void> {
  for await (const part of parts) {
    sorter.add(part);
    memory.hold(sorter, sorter.byteLength);
  }
}

/** Undefined, with nothing read, if few rows are expected or a column's shape cannot be told. */
async function readParts(plan: Sort, run: PipelineRun, context: Context): Promise<Input | undefined> {
  const [{ columns }, { environment }] = [plan.input, context];
  const expectedRows = environment.planner.estimator.rows(plan.input);
  if (expectedRows < BATCH_ROWS) return undefined;
  const domains = run.columnDomains(columns);
  const shapes = columns.map(({ id, type }) => foreseenShape(type, domains.get(id)));
  if (!shapes.every((shape) => shape !== undefined)) return undefined;
  const sorter = newSorter(plan, shapes, expectedRows, context);
  await addParts(pipelineRows(run, columns, sorter.packing), sorter, context);
  const pools = new Map(
    [...domains].map(([id, { dictionary }]) => [id, dictionary && environment.poolOf(dictionary)]),
  );
  return { held: sorter, length: sorter.length, pools };
}

async function readBatches({ input }: Sort, run: PipelineRun, { memory }: Context): Promise<Input> {
  const unifiers = input.columns.map(({ type }) => (type.kind === 'text' ? new TextUnifier() : undefined));
  const batches: Rows<Vector>[] = [];
  let [length, bytes] = [0, 0];
  for await (const rows of pipelineRows(run, input.columns)) {
    const vectors = rows.vectors.map((vector, index) => unifiers[index]?.absorb(vector) ?? vector);
    batches.push({ length: rows.length, vectors });
    length += rows.length;
    for (const vector of vectors) bytes += vectorBytes(vector);
    // For a while the rows exist twice.
    memory.hold(input, 2 * bytes);
    memory.hold(
      unifiers,
      unifiers.reduce((sum, unifier) => sum + (unifier?.pool.extraBytes ?? 0), 0),
    );
  }
  return {
    held: batches,
    length,
    pools: new Map(input.columns.map(({ id }, index) => [id, unifiers[index]?.pool])),
  };
}

async function readInput(plan: Sort, context: Context): Promise<Input> {
  // The tables of the input's joins are let go before the rows are sorted.
  const memory = new Reservation(context.memory.budget);
  try {
    const options = { hints: context.hints, drains: true, keepsRows: true };
    const run = await PipelineRun.open(
      plan.input,
      { ...context, drains: true, room: undefined, memory },
      options,
    );
    try {
      return (await readParts(plan, run, context)) ?? (await readBatches(plan, run, context));
    } finally {
      run.close();
    }
  } finally {
    memory.release();
  }
}

function columnOf(batches: readonly Rows<Vector>[], index: number): Vector[] {
  return batches.map(({ vectors }) => vectors[index]);
}

async function packBatches(
  plan: Sort,
  batches: Rows<Vector>[],
  length: number,
  context: Context,
): Promise<PartSorter> {
  const shapes: Shape[] = [];
  for (const [index, { type }] of plan.input.columns.entries()) {
    await context.environment.pacer.checkpoint();
    shapes.push(shapeOf(type, columnOf(batches, index)));
  }
  const sorter = newSorter(plan, shapes, length, context);
  await sorter.pack(drained(batches));
  context.memory.hold(plan.input, 0);
  return sorter;
}

async function joinBatches(
  { input }: Sort,
  batches: Rows<Vector>[],
  { environment }: Context,
): Promise<Vector[]> {
  const vectors: Vector[] = [];
  for (const [index, { type }] of input.columns.entries())
    vectors.push(await paceSteps(concatInSteps(type, columnOf(batches, index)), environment.pacer));
  batches.length = 0;
  return vectors;
}

function pooled(
  { length, vectors }: Rows<Vector>,
  columns: readonly ColumnRef[],
  pools: Input['pools'],
): Batch {
  const batch = new Map<ColumnId, PooledVector>();
  for (let index = 0; index < columns.length; index++) {
    const { values, nulls, tail } = vectors[index];
    batch.set(columns[index].id, { values, nulls, tail, pool: pools.get(columns[index].id) });
  }
  return { length, vectors: batch };
}

function* batchesOf(
  buckets: Iterable<Rows<Vector>>,
  { columns }: Sort,
  pools: Input['pools'],
  afterTaking: () => void,
): Generator<Batch> {
  for (const rows of buckets) {
    afterTaking();
    yield* inBatches(pooled(rows, columns, pools));
  }
}

export async function* sortAll(plan: Sort, context: Context): Stretches<Batch> {
  const { input, keys, columns } = plan;
  const { held, length, pools } = await readInput(plan, context);
  const isOnIds = keys.every(({ column }) => pools.get(column.id)?.ordered ?? true);
  if (Array.isArray(held) && (length < MIN_SPLIT_ROWS || !isOnIds)) {
    const rows = pooled({ length, vectors: await joinBatches(plan, held, context) }, input.columns, pools);
    yield inOrder(rows, columns, await orderOf(rows, keys, context));
    return;
  }
  const sorter = Array.isArray(held) ? await packBatches(plan, held, length, context) : held;
  const count = (): void => context.memory.hold(sorter, sorter.byteLength);
  count();
  for await (const buckets of sorter.sorted()) yield batchesOf(buckets, plan, pools, count);
}
