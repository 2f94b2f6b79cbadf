import { BIGINT } from '../../base/data-type.js';
import { quoted } from '../../base/printable.js';
import { stringAt } from '../../base/packed-strings.js';
import { formatScalar } from '../../base/scalar.js';
import { decodeIds, decodeNumbers } from '../../column/decode-segment.js';
import type { SegmentColumn } from '../../column/segment.js';
import { sliceVector, type Vector, vectorOf } from '../../column/vector.js';
import type { SqlType } from '../../sql/types.js';
import type { SegmentInfo, TableInfo } from '../../storage/catalog.js';
import type { Snapshot } from '../../storage/snapshot.js';
import { allRows, anyNull, rowsWhere } from '../vectors/batch.js';
import { toScalars } from '../vectors/scalars.js';
import { take, takeInts } from '../vectors/take.js';
import { rowsWithBit } from './marked-rows.js';

/** The keys of some rows of a segment. */
export interface Keys {
  readonly vectors: readonly Vector[];
  readonly rows: Int32Array;
}

/** Rounded bounds are safe here: rounding is monotone, so equal values have overlapping bounds. */
function columnsMayMeet(left: SegmentInfo, right: SegmentInfo, index: number, nullsMatch: boolean): boolean {
  const [a, b] = [left.columns[index], right.columns[index]];
  if (nullsMatch && a.nullCount > 0 && b.nullCount > 0) return true;
  // Negated, so that bounds of NaN meet everything.
  return a.nullCount < left.rowCount && b.nullCount < right.rowCount && !(a.max < b.min || b.max < a.min);
}

function decodeKey(column: SegmentColumn, rows: Int32Array | null): Vector {
  if (column.kind === 'number') return decodeNumbers(column, rows);
  const { values, nulls } = decodeIds(column, rows, column.codes);
  return vectorOf(new Float64Array(new Uint32Array(values.buffer)), nulls);
}

/** Reads a key's columns as numbers. Text is its codes, which all segments of one snapshot share. */
export class KeyReader {
  readonly types: readonly SqlType[];
  readonly #indexes: readonly number[];

  /** Unless `nullsMatch`, a key that holds NULL equals no other, and is not read. */
  constructor(
    readonly snapshot: Snapshot,
    readonly table: TableInfo,
    columnNames: readonly string[],
    readonly nullsMatch: boolean,
  ) {
    this.#indexes = columnNames.map((name) => table.columns.findIndex((column) => column.name === name));
    this.types = this.#indexes
      .map((index) => table.columns[index].type)
      .map((type) => (type.kind === 'double' ? type : BIGINT));
  }

  /** False if the two segments' bounds show that they have no key in common. */
  mayMeet(left: SegmentInfo, right: SegmentInfo): boolean {
    return this.#indexes.every((index) => columnsMayMeet(left, right, index, this.nullsMatch));
  }

  /** Leaves out deleted rows. */
  async read(segmentIndex: number): Promise<Keys> {
    const { snapshot, table } = this;
    const { rowCount } = table.segments[segmentIndex];
    const deleted = await snapshot.deletedRows(table, segmentIndex);
    const live = deleted && rowsWithBit(deleted, rowCount, 0);
    const columns = await Promise.all(
      this.#indexes.map((index) => snapshot.column(table, segmentIndex, index)),
    );
    const vectors = columns.map((column) => decodeKey(column, live));
    const rows = live ?? allRows(rowCount);
    const nulls = this.nullsMatch ? null : anyNull(vectors);
    if (!nulls) return { vectors, rows };
    const whole = rowsWhere(nulls, 0);
    return { vectors: vectors.map((vector) => take(vector, whole)), rows: takeInts(rows, whole) };
  }

  /** For a message: `"city" = "Oslo", "year" = 2024`. The key must hold no NULL. */
  async describe({ vectors }: Keys, position: number): Promise<string> {
    const parts = this.#indexes.map(async (columnIndex, at) => {
      const { name, type, dictionary } = this.table.columns[columnIndex];
      const value = sliceVector(vectors[at], position, position + 1);
      if (dictionary === undefined)
        return `${quoted(name)} = ${formatScalar(toScalars(value, type)[0] ?? '', type)}`;
      const strings = (await this.snapshot.dictionary(dictionary)).decodeCodes(
        Uint32Array.from(value.values),
      );
      return `${quoted(name)} = ${quoted(stringAt(strings, 0))}`;
    });
    return (await Promise.all(parts)).join(', ');
  }
}
