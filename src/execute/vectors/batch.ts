import { assert } from '../../base/errors.js';
import type { NumberArray } from '../../base/typed-arrays.js';
import { MAX_SEGMENT_ROWS } from '../../column/segment.js';
import { nullVector, sliceVector, type Values, type Vector } from '../../column/vector.js';
import { computed, kept } from '../../kernels/arena.js';
import type { ColumnId, ColumnRef } from '../../sql/expression.js';
import type { SqlType } from '../../sql/types.js';
import { NO_STRINGS, type TextPool } from './text-pool.js';

/** No operator yields more rows at a time. */
export const BATCH_ROWS = MAX_SEGMENT_ROWS;

/** So many rows pass through a pipeline at a time, which keeps their vectors in the processor's cache. */
export const VECTOR_ROWS = 8192;

/** A vector in a running query. One of text has a pool, which may differ from batch to batch. */
export interface PooledVector<V extends Values = Values> extends Vector<V> {
  readonly pool?: TextPool;
}

export interface Batch {
  readonly length: number;
  readonly vectors: ReadonlyMap<ColumnId, PooledVector>;
}

export const NO_ROWS: Batch = { length: 0, vectors: new Map() };
export const ONE_EMPTY_ROW: Batch = { length: 1, vectors: new Map() };

/** Never yields an empty batch. */
export type Batches = AsyncIterable<Batch>;

/** Rows of a batch, ascending. Null means all. */
export type Selection = Int32Array | null;

export function poolOf(vector: PooledVector): TextPool {
  return vector.pool ?? NO_STRINGS;
}

export function vectorIn(batch: Batch, { id }: ColumnRef): PooledVector {
  const vector = batch.vectors.get(id);
  assert(vector, 'a batch has the columns that its plan yields');
  return vector;
}

export function batchOf(
  length: number,
  columns: readonly ColumnRef[],
  vectorFor: (column: ColumnRef, index: number) => PooledVector,
): Batch {
  return { length, vectors: new Map(columns.map((column, index) => [column.id, vectorFor(column, index)])) };
}

export function allNull(type: SqlType, length: number): PooledVector {
  return { ...nullVector(type, length), pool: type.kind === 'text' ? NO_STRINGS : undefined };
}

export function slice(vector: PooledVector, start: number, end: number): PooledVector {
  return { ...sliceVector(vector, start, end), pool: vector.pool };
}

export function sliceBatch(batch: Batch, start: number, end: number): Batch {
  if (start === 0 && end >= batch.length) return batch;
  const vectors = new Map([...batch.vectors].map(([id, vector]) => [id, slice(vector, start, end)]));
  return { length: Math.min(end, batch.length) - start, vectors };
}

/** Cuts rows of any number into batches. */
export function* inBatches(rows: Batch, batchRows = BATCH_ROWS): Generator<Batch> {
  for (let start = 0; start < rows.length; start += batchRows)
    yield sliceBatch(rows, start, start + batchRows);
}

export function vectorBytes({ values, nulls, tail }: Vector): number {
  return values.byteLength * (tail ? 3 : 1) + (nulls?.byteLength ?? 0);
}

export function batchBytes({ vectors }: Batch): number {
  let bytes = 0;
  for (const vector of vectors.values()) bytes += vectorBytes(vector);
  return bytes;
}

/** 1 where any of the vectors is NULL. */
export function anyNull(vectors: readonly Vector[]): Uint8Array | null {
  const masks = vectors.flatMap(({ nulls }) => (nulls ? [nulls] : []));
  if (masks.length < 2) return masks[0] ?? null;
  const nulls = masks[0].slice();
  for (const mask of masks.slice(1)) for (let row = 0; row < nulls.length; row++) nulls[row] |= mask[row];
  return nulls;
}

/** The rows whose value is from `least` to `greatest`. */
export function rowsBetween(values: Uint8Array | Int32Array, least: number, greatest: number): Int32Array {
  return computed(Int32Array, values.length, (workspace, out) => {
    const { listBetween8, listBetween32 } = workspace.kernels;
    const list = values instanceof Uint8Array ? listBetween8 : listBetween32;
    return list(workspace.at(values), values.length, least, greatest, out);
  });
}

/** The rows whose flag is `wanted`. */
export function rowsWhere(flags: Uint8Array | Int32Array, wanted: 0 | 1): Int32Array {
  return rowsBetween(flags, wanted, wanted);
}

export function allRows(length: number, first = 0): Int32Array {
  return computed(Int32Array, length, ({ kernels }, out) => kernels.countUp(first, length, out));
}

export type ArrayCopier = <T extends NumberArray>(array: T) => T;

/** The vector with each of its arrays passed through `copy`. By default, one that outlasts the unit of work. */
export function keptVector(
  { values, nulls, tail, pool }: PooledVector,
  copy: ArrayCopier = kept,
): PooledVector {
  return {
    values: copy(values),
    nulls: nulls && copy(nulls),
    tail: tail && [copy(tail[0]), copy(tail[1])],
    pool,
  };
}
