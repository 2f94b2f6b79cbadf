import { assert } from '../../base/errors.js';
import { decodeBooleans, decodeIds, decodeNumbers, zeroNulls } from '../../column/decode-segment.js';
import { MAX_SEGMENT_ROWS, type SegmentColumn, type TextSegment } from '../../column/segment.js';
import { vectorOf } from '../../column/vector.js';
import type { Dictionary } from '../../dictionary/dictionary.js';
import { columnIndex } from '../../plan/ranges/scan-filter.js';
import type { ColumnId, ColumnRef } from '../../sql/expression.js';
import { ROW_ADDRESS, type Scan } from '../../sql/plan.js';
import type { Environment } from '../context.js';
import { allRows, type Batch, batchOf, type PooledVector, type Selection } from '../vectors/batch.js';
import { ranksOf } from '../../dictionary/rank-map.js';

/** Gives each row its rank, looking up whichever are fewer: the selected rows' codes, or the segment's. */
function decodeRanks(column: TextSegment, rows: Selection, dictionary: Dictionary): PooledVector {
  const { codes } = column;
  if (codes.length === 0) return decodeIds(column, rows, new Int32Array(1));
  if (!rows || rows.length >= codes.length) return decodeIds(column, rows, ranksOf(dictionary, codes));
  const { values, nulls } = decodeIds(column, rows, codes);
  const rowCodes = new Uint32Array(values.buffer);
  if (nulls) for (let row = 0; row < nulls.length; row++) if (nulls[row]) rowCodes[row] = codes[0];
  return vectorOf(zeroNulls(ranksOf(dictionary, rowCodes), nulls), nulls);
}

/** Reads the columns of one segment as a scan comes to need them, and decodes only the rows that are asked for. */
export class SegmentReader {
  readonly columns = new Map<number, SegmentColumn>();

  constructor(
    readonly scan: Scan,
    readonly segmentIndex: number,
    readonly dictionaries: ReadonlyMap<ColumnId, Dictionary>,
    readonly environment: Environment,
  ) {}

  async load(indexes: readonly number[]): Promise<void> {
    const missing = [...new Set(indexes)].filter(
      (index) => index !== ROW_ADDRESS && !this.columns.has(index),
    );
    if (missing.length === 0) return;
    const { snapshot } = this.environment;
    const loaded = await Promise.all(
      missing.map((index) => snapshot.column(this.scan.table, this.segmentIndex, index)),
    );
    missing.forEach((index, at) => this.columns.set(index, loaded[at]));
  }

  async read(columns: readonly ColumnRef[], rows: Selection, length: number): Promise<Batch> {
    await this.load(columns.map((column) => columnIndex(this.scan, column)));
    return batchOf(length, columns, (column) => this.#decode(column, rows, length));
  }

  #decode(column: ColumnRef, rows: Selection, length: number): PooledVector {
    const stored = this.columns.get(columnIndex(this.scan, column));
    if (!stored) {
      const addresses = new Float64Array(rows ?? allRows(length));
      const first = this.segmentIndex * MAX_SEGMENT_ROWS;
      for (let index = 0; index < addresses.length; index++) addresses[index] += first;
      return vectorOf(addresses);
    }
    if (stored.kind === 'number')
      return (column.type.kind === 'boolean' ? decodeBooleans : decodeNumbers)(stored, rows);
    const dictionary = this.dictionaries.get(column.id);
    assert(dictionary, 'a text column has a dictionary');
    return { ...decodeRanks(stored, rows, dictionary), pool: this.environment.poolOf(dictionary) };
  }
}
