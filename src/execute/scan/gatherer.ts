import type { NumberArray } from '../../base/typed-arrays.js';
import { newValues } from '../../column/vector.js';
import { isTemporary, temporary } from '../../kernels/arena.js';
import type { ColumnRef } from '../../sql/expression.js';
import { type Batch, batchOf, type PooledVector, VECTOR_ROWS, vectorIn } from '../vectors/batch.js';

/** The vectors of more columns would crowd an arena. */
const MAX_COLUMNS = 32;

interface Gathered {
  readonly values: PooledVector['values'];
  readonly nulls: Uint8Array;
  hasNulls: boolean;
  pool: PooledVector['pool'];
}

/** Whoever keeps a vector copies it only if it lies in an arena, so any other must not be written again. */
function handedOn<T extends NumberArray>(array: T, length: number): T {
  return (isTemporary(array) ? array.subarray(0, length) : array.slice(0, length)) as T;
}

/**
 * Joins the few rows that a selective scan finds in each segment, since a batch costs the stages above much the same
 * however short it is. Its vectors are temporary, and a column's pool must not change.
 */
export class Gatherer {
  length = 0;
  readonly #capacity: number;
  readonly #gathered: Gathered[];

  constructor(
    readonly columns: readonly ColumnRef[],
    batchRows: number,
  ) {
    const capacity = columns.length > MAX_COLUMNS ? 0 : Math.min(VECTOR_ROWS, batchRows);
    this.#capacity = columns.length === 0 ? batchRows : capacity;
    this.#gathered = (capacity > 0 ? columns : []).map(({ type }) => ({
      values: newValues(type, capacity, temporary),
      nulls: temporary(Uint8Array, capacity),
      hasNulls: false,
      pool: undefined,
    }));
  }

  /** Copies the rows, unless they do not suit it or do not fit. */
  add(batch: Batch): boolean {
    const { length } = this;
    if (length + batch.length > this.#capacity || 2 * batch.length > this.#capacity) return false;
    const vectors = this.columns.map((column) => vectorIn(batch, column));
    if (vectors.some(({ tail }) => tail)) return false;
    for (let index = 0; index < vectors.length; index++) {
      const [{ values, nulls, pool }, gathered] = [vectors[index], this.#gathered[index]];
      gathered.values.set(values, length);
      gathered.pool = pool;
      if (!nulls) continue;
      if (!gathered.hasNulls) gathered.nulls.fill(0);
      gathered.hasNulls = true;
      gathered.nulls.set(nulls, length);
    }
    this.length += batch.length;
    return true;
  }

  /** The rows so far, which are valid until the next are added. */
  take(): Batch {
    const { length } = this;
    this.length = 0;
    return batchOf(length, this.columns, (_, index) => {
      const gathered = this.#gathered[index];
      const nulls = gathered.hasNulls ? handedOn(gathered.nulls, length) : null;
      gathered.hasNulls = false;
      return { values: handedOn(gathered.values, length), nulls, tail: null, pool: gathered.pool };
    });
  }
}
