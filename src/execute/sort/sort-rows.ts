// The order of one batch of any length.
import type { Pacer } from '../../base/pacer.js';
import { flattened } from '../../base/stretches.js';
import { CALLING_THREAD, type Threads } from '../../base/threads.js';
import { sliceVector, type Vector, vectorOf } from '../../column/vector.js';
import { withVectorKernels } from '../../kernels/arena.js';
import type { ColumnRef } from '../../sql/expression.js';
import type { SortKey } from '../../sql/plan.js';
import type { Context } from '../context.js';
import type { Rows } from '../pipeline/shift.js';
import { allRows, type Batch, BATCH_ROWS, type PooledVector, poolOf, vectorIn } from '../vectors/batch.js';
import { takeBatch, takeInts } from '../vectors/take.js';
import { withFewStrings } from '../vectors/used-strings.js';
import { type Layout, layoutOf, type Shape, shapeOf } from './layout.js';
import { PartSorter } from './part-sorter.js';
import { orderByKeys, packPlane, WORD_BYTES } from './planes.js';

/** Two words, and the row number that comes out, twice. */
export const SORT_BYTES_PER_ROW = 24;
/** Fewer rows are sorted in one step, without parts. */
export const MIN_SPLIT_ROWS = 2 * BATCH_ROWS;

/** For text, ids that sort as the strings do. */
function ordered(vector: PooledVector): Vector {
  const few = withFewStrings(vector);
  const positions = poolOf(few).positions();
  return positions ? vectorOf(takeInts(positions, few.values as Int32Array), few.nulls) : few;
}

function sortAtOnce({ planes }: Layout, rows: Rows<Vector>): Int32Array {
  return withVectorKernels((workspace) => {
    const addresses = planes.map((plane) => {
      const words = workspace.allocate(WORD_BYTES * rows.length);
      packPlane(workspace, plane, [rows], words);
      return words;
    });
    return workspace
      .view(Int32Array, orderByKeys(workspace, planes, addresses, rows.length), rows.length)
      .slice();
  }, Infinity);
}

/** The rows a batch at a time, each with its number in a last column. */
function* numbered({ length, vectors }: Rows<Vector>): Generator<Rows<Vector>> {
  for (let start = 0; start < length; start += BATCH_ROWS) {
    const end = Math.min(length, start + BATCH_ROWS);
    const slices = vectors.map((vector) => sliceVector(vector, start, end));
    yield { length: end - start, vectors: [...slices, vectorOf(allRows(end - start, start))] };
  }
}

/** The batch's row numbers in the order of the keys. Rows that tie keep their order. */
export async function sortRows(
  batch: Batch,
  sortKeys: readonly SortKey[],
  pacer: Pacer,
  threads: Threads = CALLING_THREAD,
): Promise<Int32Array> {
  const { length } = batch;
  if (length < 2 || sortKeys.length === 0) return allRows(length);
  const [vectors, shapes]: [Vector[], Shape[]] = [[], []];
  for (const { column } of sortKeys) {
    await pacer.checkpoint();
    await poolOf(vectorIn(batch, column)).prepareOrder(length, pacer);
    vectors.push(ordered(vectorIn(batch, column)));
    shapes.push(shapeOf(column.type, vectors.slice(-1)));
  }
  const keys = sortKeys.map(({ descending, nullsFirst }, column) => ({ column, descending, nullsFirst }));
  if (length < MIN_SPLIT_ROWS) return sortAtOnce(layoutOf(shapes, keys, []), { length, vectors });
  shapes.push({ kind: 'ids', nullable: false, extents: [{ low: 0, span: length }] });
  const sorter = new PartSorter(layoutOf(shapes, keys, [keys.length]), length, {
    pacer,
    threads,
    drains: true,
  });
  await sorter.pack(numbered({ length, vectors }));
  const order = new Int32Array(length);
  let start = 0;
  for await (const rows of flattened(sorter.sorted())) {
    order.set(rows.vectors[0].values, start);
    start += rows.length;
    if (pacer.isDue) await pacer.checkpoint();
  }
  return order;
}

export function orderOf(
  rows: Batch,
  keys: readonly SortKey[],
  { memory, environment }: Context,
): Promise<Int32Array> {
  memory.hold('sort', SORT_BYTES_PER_ROW * rows.length);
  return sortRows(rows, keys, environment.pacer, environment.threads);
}

/** These columns of the rows in `order`, a batch at a time. */
export function* inOrder(rows: Batch, columns: readonly ColumnRef[], order: Int32Array): Generator<Batch> {
  for (let start = 0; start < order.length; start += BATCH_ROWS)
    yield takeBatch(rows, columns, order.subarray(start, start + BATCH_ROWS));
}
