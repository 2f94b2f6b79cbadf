import { assert } from '../../base/errors.js';
import {
  decodeBooleans,
  decodeIds,
  decodeNumbers,
  type RowSpan,
  zeroNulls,
} from '../../column/decode-segment.js';
import { MAX_SEGMENT_ROWS, type SegmentColumn, type TextSegment } from '../../column/segment.js';
import { vectorOf } from '../../column/vector.js';
import type { Dictionary } from '../../dictionary/dictionary.js';
import { ranksOf } from '../../dictionary/rank-map.js';
import { temporary } from '../../kernels/arena.js';
import type { ColumnRef } from '../../sql/expression.js';
import { ROW_ADDRESS } from '../../sql/plan.js';
import { type Batch, batchOf, type PooledVector } from '../vectors/batch.js';
import type { TextPool } from '../vectors/text-pool.js';
import type { ScanSpec, ScanUnit } from './scanner.js';

/** Codes in order find their ranks this many times faster than those of rows do. */
const SORTED_GAIN = 3;

/** Decodes the rows of one segment that are asked for. Text becomes ranks. */
export class SegmentReader {
  /** For each text column that is prepared, the ranks of its code table, or else that table. */
  #tables: Map<SegmentColumn, Int32Array | Uint32Array> | undefined;

  constructor(
    readonly spec: ScanSpec,
    readonly unit: ScanUnit,
    readonly poolOf: (dictionary: Dictionary) => TextPool,
  ) {}

  /** Before reading about `rowCount` rows: looks up a code table's ranks, unless the rows' own codes are far fewer. */
  prepare(columns: readonly ColumnRef[], rowCount: number): void {
    const tables = (this.#tables ??= new Map<SegmentColumn, Int32Array | Uint32Array>());
    for (const column of columns) {
      const stored = this.stored(column);
      if (stored?.kind !== 'text' || tables.get(stored) instanceof Int32Array) continue;
      const { codes } = stored;
      if (codes.length === 0) tables.set(stored, new Int32Array(1));
      else if (SORTED_GAIN * rowCount >= codes.length)
        tables.set(stored, ranksOf(this.#dictionaryOf(column), codes));
      else tables.set(stored, codes);
    }
  }

  read(columns: readonly ColumnRef[], rows: Int32Array | RowSpan): Batch {
    return batchOf(rows.length, columns, (column) => this.#decode(column, rows));
  }

  distinctStrings(column: ColumnRef): Batch {
    const dictionary = this.#dictionaryOf(column);
    const ranks = ranksOf(dictionary, (this.stored(column) as TextSegment).codes);
    return batchOf(ranks.length, [column], () => ({ ...vectorOf(ranks), pool: this.poolOf(dictionary) }));
  }

  stored({ id }: ColumnRef): SegmentColumn | undefined {
    return this.unit.columns.get(this.spec.sources.get(id) ?? ROW_ADDRESS);
  }

  #dictionaryOf({ id }: ColumnRef): Dictionary {
    const dictionary = this.spec.dictionaries.get(id);
    assert(dictionary, 'a text column has a dictionary');
    return dictionary;
  }

  #decode(column: ColumnRef, rows: Int32Array | RowSpan): PooledVector {
    const stored = this.stored(column);
    if (!stored) return vectorOf(this.#addresses(rows));
    if (stored.kind === 'number')
      return (column.type.kind === 'boolean' ? decodeBooleans : decodeNumbers)(stored, rows);
    const [dictionary, table] = [this.#dictionaryOf(column), this.#tables?.get(stored)];
    assert(table, 'a text column is prepared before it is read');
    const pool = this.poolOf(dictionary);
    const { values, nulls } = decodeIds(stored, rows, table);
    if (table instanceof Int32Array) return { values, nulls, tail: null, pool };
    const codes = new Uint32Array(values.buffer, values.byteOffset, values.length);
    if (nulls) for (let row = 0; row < nulls.length; row++) if (nulls[row]) codes[row] = table[0];
    return { values: zeroNulls(ranksOf(dictionary, codes), nulls), nulls, tail: null, pool };
  }

  #addresses(rows: Int32Array | RowSpan): Float64Array {
    const addresses = temporary(Float64Array, rows.length);
    const first = this.unit.segmentIndex * MAX_SEGMENT_ROWS;
    for (let index = 0; index < addresses.length; index++)
      addresses[index] = first + (rows instanceof Int32Array ? rows[index] : rows.start + index);
    return addresses;
  }
}
