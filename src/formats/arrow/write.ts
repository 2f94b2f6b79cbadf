import type { Data, Dictionary, RecordBatch, Table } from 'apache-arrow';
import { assert, LexicolError } from '../../base/errors.js';
import { type PackedStrings, stringCount } from '../../base/packed-strings.js';
import { quoted } from '../../base/printable.js';
import type { Column } from '../../column/column.js';
import { exactAt } from '../../column/exact.js';
import type { Vector } from '../../column/vector.js';
import { pickStrings } from '../cells/pick-strings.js';
import { withSuffixes } from '../column-names.js';

type Arrow = typeof import('apache-arrow');
type TextLayout = 'dictionary' | 'plain';

/** Sets the bit of each row whose value is `wanted`. */
export function packBits(values: ArrayLike<number>, wanted: number): Uint8Array {
  const bitmap = new Uint8Array(8 * Math.ceil(values.length / 64));
  for (let row = 0; row < values.length; row++)
    bitmap[row >> 3] |= Number(values[row] === wanted) << (row & 7);
  return bitmap;
}

/** Exact values as two's complement integers of `wordCount` 32-bit words, the lowest first. */
export function toWords(vector: Vector, wordCount: number): Uint32Array<ArrayBuffer> {
  const { values } = vector;
  const words = new Uint32Array(values.length * wordCount);
  for (let row = 0, at = 0; row < values.length; row++, at += wordCount) {
    const value = values[row];
    if (Number.isSafeInteger(value)) {
      words[at] = value;
      words[at + 1] = Math.floor(value / 2 ** 32);
      if (value < 0) words.fill(0xffffffff, at + 2, at + wordCount);
    } else {
      let exact = exactAt(vector, row);
      for (let word = 0; word < wordCount; word++, exact >>= 32n)
        words[at + word] = Number(BigInt.asUintN(32, exact));
    }
  }
  return words;
}

function utf8Data(
  arrow: Arrow,
  name: string,
  strings: PackedStrings,
  nulls: { nullCount: number; nullBitmap?: Uint8Array },
): Data {
  const [first] = strings.offsets;
  const bytes = strings.bytes.subarray(first, strings.offsets[stringCount(strings)]);
  if (bytes.length >= 2 ** 31) {
    throw new LexicolError(
      'LIMIT_EXCEEDED',
      `Column ${quoted(name)} has 2 GiB of text or more. Stream the result instead.`,
    );
  }
  const valueOffsets = new Int32Array(strings.offsets.map((offset) => offset - first));
  const length = stringCount(strings);
  return arrow.makeData({
    type: new arrow.Utf8(),
    length,
    ...nulls,
    valueOffsets,
    data: new Uint8Array(bytes),
  });
}

function toData(arrow: Arrow, { name, type, vector, strings }: Column, textLayout: TextLayout): Data {
  const { values, nulls } = vector;
  const { makeData } = arrow;
  const nullCount = nulls?.reduce((sum, isNull) => sum + isNull, 0) ?? 0;
  const shape = {
    length: values.length,
    nullCount,
    nullBitmap: nulls && nullCount > 0 ? packBits(nulls, 0) : undefined,
  };
  const longs = (): BigInt64Array => new BigInt64Array(toWords(vector, 2).buffer);
  switch (type.kind) {
    case 'text': {
      assert(strings, 'a text column has strings');
      if (textLayout === 'plain') return utf8Data(arrow, name, pickStrings(strings, values, nulls), shape);
      const ordered = new arrow.Dictionary(new arrow.Utf8(), new arrow.Int32(), undefined, true);
      const dictionary = new arrow.Vector([utf8Data(arrow, name, strings, { nullCount: 0 })]);
      return makeData<Dictionary>({ ...shape, type: ordered, data: new Int32Array(values), dictionary });
    }
    case 'boolean':
      return makeData({ ...shape, type: new arrow.Bool(), data: packBits(values, 1) });
    case 'integer':
      return makeData({ ...shape, type: new arrow.Int32(), data: new Int32Array(values) });
    case 'bigint':
      return makeData({ ...shape, type: new arrow.Int64(), data: longs() });
    case 'double':
      return makeData({ ...shape, type: new arrow.Float64(), data: new Float64Array(values) });
    case 'decimal':
      return makeData({
        ...shape,
        type: new arrow.Decimal(type.scale, type.precision, 128),
        data: toWords(vector, 4),
      });
    case 'date':
      return makeData({ ...shape, type: new arrow.DateDay(), data: new Int32Array(values) });
    case 'timestamp':
      return makeData({ ...shape, type: new arrow.TimestampMicrosecond(), data: longs() });
  }
}

export function toRecordBatch(arrow: Arrow, columns: readonly Column[], textLayout: TextLayout): RecordBatch {
  const children = columns.map((column) => toData(arrow, column, textLayout));
  // The library confuses fields of one name, so a repeated name gets a suffix.
  const names = withSuffixes(columns.map((column) => column.name));
  const fields = children.map((data, at) => new arrow.Field(names[at], data.type, true));
  const length = children[0]?.length ?? 0;
  const rows = arrow.makeData({ type: new arrow.Struct(fields), length, nullCount: 0, children });
  return new arrow.RecordBatch(new arrow.Schema(fields), rows);
}

/**
 * The columns as an Arrow table that shares no memory with them. Text becomes an ordered dictionary vector, so
 * its `strings` must be distinct and in order, as a result's are.
 */
export async function toArrowTable(columns: readonly Column[]): Promise<Table> {
  const arrow = await import('apache-arrow');
  return new arrow.Table(toRecordBatch(arrow, columns, 'dictionary'));
}
