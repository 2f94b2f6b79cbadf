import type { Table } from 'apache-arrow';
import { TEXT } from '../base/data-type.js';
import type { Column } from '../column/column.js';
import { type Batch, type PooledVector, vectorIn } from '../execute/vectors/batch.js';
import { concatenate } from '../execute/vectors/collector.js';
import { toColumn } from '../execute/vectors/used-strings.js';
import type { ColumnRef } from '../sql/expression.js';
import { sqlTypeName } from '../sql/types.js';
import { buildArrays, buildObjects } from './build-rows.js';
import { intervalsAsText, type Reader, type ValueOptions, valueReader } from './result-values.js';

/** A column of a result. */
export interface ResultColumn {
  name: string;
  /** `text`, `boolean`, `integer`, `bigint`, `double`, `decimal(10,2)` and the like, `date`, `timestamp` or `interval`. */
  type: string;
}

/**
 * A statement's answer. It is complete, and no later change to the database affects it. It is held in columns,
 * and strings are decoded when they are first read.
 *
 * @example
 * ```ts
 * const result = await db.query<{ origin: string; flights: number }>(
 *   'select origin, count(*) as flights from flights group by origin',
 * );
 * for (const { origin, flights } of result.rows) console.log(origin, flights);
 * ```
 */
export interface Result<Row = Record<string, unknown>> {
  readonly columns: ResultColumn[];
  /** The rows in the result or, for a statement that changes rows, how many it changed. */
  readonly rowCount: number;
  /** An object for each row. Where columns share a name, the later ones get a suffix: `id`, `id_2`. */
  readonly rows: Row[];
  /** An array for each row, with its values in the order of `columns`. */
  toArrays(): unknown[][];
  /** An Apache Arrow table, with text as ordered dictionary vectors. */
  toArrow(): Promise<Table>;
}

/** @internal */
export interface Output {
  readonly name: string;
  readonly column: ColumnRef;
}

/** @internal */
export function columnOf({ name, column: { type } }: Output, vector: PooledVector): Column {
  return type.role === 'interval'
    ? toColumn(name, TEXT, intervalsAsText(vector))
    : toColumn(name, type, vector);
}

function distinctKeys(names: readonly string[]): string[] {
  const taken = new Set(names);
  return names.map((name, index) => {
    if (names.indexOf(name) === index) return name;
    let suffix = 2;
    while (taken.has(`${name}_${suffix}`)) suffix++;
    taken.add(`${name}_${suffix}`);
    return `${name}_${suffix}`;
  });
}

/** @internal */
export class ColumnarResult<Row> implements Result<Row> {
  readonly columns: ResultColumn[];
  readonly rowCount: number;
  readonly #outputs: readonly Output[];
  readonly #options: ValueOptions;
  readonly #length: number;
  #batches: readonly Batch[];
  #vectors: PooledVector[] | undefined;
  #rows: Row[] | undefined;

  /** `changedRows` is for a statement that changes rows and yields none. */
  constructor(
    outputs: readonly Output[],
    batches: readonly Batch[],
    options: ValueOptions,
    changedRows?: number,
  ) {
    this.#outputs = outputs;
    this.#batches = batches;
    this.#options = options;
    this.#length = batches.reduce((sum, { length }) => sum + length, 0);
    this.columns = outputs.map(({ name, column }) => ({ name, type: sqlTypeName(column.type) }));
    this.rowCount = changedRows ?? this.#length;
  }

  get rows(): Row[] {
    return (this.#rows ??= this.#toObjects());
  }

  toArrays(): unknown[][] {
    return buildArrays(this.#readers(), this.#length);
  }

  async toArrow(): Promise<Table> {
    const { toArrowTable } = await import('../formats/arrow/write.js');
    return toArrowTable(this.toColumns());
  }

  toColumns(): Column[] {
    const vectors = this.#wholeVectors();
    return this.#outputs.map((output, index) => columnOf(output, vectors[index]));
  }

  [Symbol.for('nodejs.util.inspect.custom')](): object {
    return { columns: this.columns, rowCount: this.rowCount, rows: this.rows };
  }

  #wholeVectors(): PooledVector[] {
    this.#vectors ??= this.#outputs.map(({ column }) =>
      concatenate(
        column.type,
        this.#batches.map((batch) => vectorIn(batch, column)),
      ),
    );
    this.#batches = [];
    return this.#vectors;
  }

  #readers(): Reader[] {
    const vectors = this.#wholeVectors();
    return this.#outputs.map(({ name, column }, index) =>
      valueReader(name, column.type, vectors[index], this.#options),
    );
  }

  #toObjects(): Row[] {
    const keys = distinctKeys(this.#outputs.map(({ name }) => name));
    return buildObjects(keys, this.#readers(), this.#length) as Row[];
  }
}
