// One column of one row group: for text a dictionary page in string order, then one data page of version 1, which
// every reader knows. The library's own column writer needs a JavaScript value for each row, so only its parts
// are used: headers, run-length encoding and Snappy.
import type { ColumnChunk, SchemaElement } from 'hyparquet';
import { ByteWriter } from 'hyparquet-writer/src/bytewriter.js';
import { writePageHeader } from 'hyparquet-writer/src/datapage.js';
import { writeRleBitPackedHybrid } from 'hyparquet-writer/src/encoding.js';
import { snappyCompress } from 'hyparquet-writer/src/snappy.js';
import type { Statistics } from 'hyparquet/src/types.js';
import type { DataType } from '../../base/data-type.js';
import { LexicolError } from '../../base/errors.js';
import { type PackedStrings, stringCount } from '../../base/packed-strings.js';
import { quoted } from '../../base/printable.js';
import { copyBytes } from '../../base/shared-memory.js';
import { bytesOf } from '../../base/typed-arrays.js';
import type { Column } from '../../column/column.js';
import { exactAt } from '../../column/exact.js';
import type { Vector } from '../../column/vector.js';
import { packBits, toWords } from '../arrow/write.js';
import { pickRows } from '../cells/pick-rows.js';
import { ownIds } from '../cells/pick-strings.js';
import { MAX_PAGE_BYTES } from './limits.js';

const WIDE_DECIMAL_BYTES = 16;

function typeFields(type: DataType): Omit<SchemaElement, 'name'> {
  switch (type.kind) {
    case 'text':
      return { type: 'BYTE_ARRAY', converted_type: 'UTF8', logical_type: { type: 'STRING' } };
    case 'boolean':
      return { type: 'BOOLEAN' };
    case 'integer':
      return { type: 'INT32' };
    case 'bigint':
      return { type: 'INT64' };
    case 'double':
      return { type: 'DOUBLE' };
    case 'date':
      return { type: 'INT32', converted_type: 'DATE', logical_type: { type: 'DATE' } };
    case 'timestamp':
      return {
        type: 'INT64',
        converted_type: 'TIMESTAMP_MICROS',
        logical_type: { type: 'TIMESTAMP', isAdjustedToUTC: false, unit: 'MICROS' },
      };
    case 'decimal': {
      const digits = { precision: type.precision, scale: type.scale };
      const logical = {
        ...digits,
        converted_type: 'DECIMAL',
        logical_type: { type: 'DECIMAL', ...digits },
      } as const;
      if (type.precision > 18)
        return { ...logical, type: 'FIXED_LEN_BYTE_ARRAY', type_length: WIDE_DECIMAL_BYTES };
      return { ...logical, type: type.precision > 9 ? 'INT64' : 'INT32' };
    }
  }
}

export function elementOf(name: string, type: DataType): SchemaElement {
  return { name, repetition_type: 'OPTIONAL', ...typeFields(type) };
}

function plainStrings(name: string, { bytes, offsets }: PackedStrings): Uint8Array {
  const count = offsets.length - 1;
  const byteLength = 4 * count + offsets[count] - offsets[0];
  if (byteLength > MAX_PAGE_BYTES)
    throw new LexicolError(
      'LIMIT_EXCEEDED',
      `Column ${quoted(name)} has over 1 GiB of text in one row group.`,
    );
  const page = new Uint8Array(byteLength);
  const view = new DataView(page.buffer);
  for (let index = 0, at = 0; index < count; index++) {
    const length = offsets[index + 1] - offsets[index];
    view.setUint32(at, length, true);
    copyBytes(bytes, offsets[index], offsets[index + 1], page, at + 4);
    at += 4 + length;
  }
  return page;
}

function plainValues(vector: Vector, { type }: SchemaElement): Uint8Array {
  const { values } = vector;
  if (type === 'BOOLEAN') return packBits(values, 1).subarray(0, Math.ceil(values.length / 8));
  if (type === 'DOUBLE') return bytesOf(values);
  if (type === 'INT32') return bytesOf(new Int32Array(values));
  if (type === 'INT64') return bytesOf(toWords(vector, 2));
  // Reversing all bytes makes each value big-endian, but reverses the rows too.
  const backwards = pickRows(vector, ownIds(values.length).toReversed());
  return bytesOf(toWords(backwards, WIDE_DECIMAL_BYTES / 4)).reverse();
}

/** Of values that are not NULL. None where a NaN has no place in the order. */
function boundsOf({ type, vector, strings }: Column): Statistics {
  const { values } = vector;
  let [least, greatest] = [Infinity, -Infinity];
  for (let row = 0; row < values.length; row++) {
    least = Math.min(least, values[row]);
    greatest = Math.max(greatest, values[row]);
  }
  if (!(least <= greatest)) return {};
  if (strings) {
    const bytesAt = (id: number): Uint8Array =>
      strings.bytes.slice(strings.offsets[id], strings.offsets[id + 1]);
    return { min_value: bytesAt(least), max_value: bytesAt(greatest) };
  }
  if (type.kind === 'boolean') return { min_value: least === 1, max_value: greatest === 1 };
  if (type.kind === 'double') return { min_value: least || -0, max_value: greatest || 0 };
  if (type.kind === 'integer' || type.kind === 'date') return { min_value: least, max_value: greatest };
  if (!vector.tail) return { min_value: BigInt(least), max_value: BigInt(greatest) };
  // Rounding is monotone, so an extreme is among the rows that round to it.
  const roundingTo = (head: number): bigint[] =>
    Array.from(
      ownIds(values.length).filter((row) => values[row] === head),
      (row) => exactAt(vector, row),
    );
  return {
    min_value: roundingTo(least).reduce((a, b) => (a < b ? a : b)),
    max_value: roundingTo(greatest).reduce((a, b) => (a > b ? a : b)),
  };
}

function dataPage(present: Column, { values, nulls }: Vector, element: SchemaElement): Uint8Array {
  const page = new ByteWriter();
  page.appendUint32(0);
  const levels = nulls ? nulls.map((isNull) => 1 - isNull) : new Uint8Array(values.length).fill(1);
  const levelBytes = writeRleBitPackedHybrid(page, levels, 1);
  page.view.setUint32(0, levelBytes, true);
  if (present.strings) {
    const bitWidth = 32 - Math.clz32(Math.max(stringCount(present.strings) - 1, 1));
    page.appendUint8(bitWidth);
    writeRleBitPackedHybrid(page, present.vector.values, bitWidth);
  } else page.appendBytes(plainValues(present.vector, element));
  return page.getBytes();
}

/** A text column's strings must be distinct and in order. `offset` is where the chunk will lie in the file. */
export function writeChunk(
  column: Column,
  element: SchemaElement,
  offset: number,
): { bytes: Uint8Array; chunk: ColumnChunk } {
  const { values, nulls } = column.vector;
  const vector = nulls
    ? pickRows(
        column.vector,
        ownIds(values.length).filter((row) => !nulls[row]),
      )
    : column.vector;
  const strings = vector.values.length > 0 ? column.strings : undefined;
  const present = { ...column, vector, strings };
  const encoding = strings ? 'RLE_DICTIONARY' : 'PLAIN';
  const writer = new ByteWriter();
  let savedBytes = 0;
  const addPage = (
    page: Uint8Array,
    header: Omit<Parameters<typeof writePageHeader>[1], `${string}_page_size`>,
  ): void => {
    const compressed = snappyCompress(page);
    writePageHeader(writer, {
      ...header,
      uncompressed_page_size: page.length,
      compressed_page_size: compressed.length,
    });
    writer.appendBytes(compressed);
    savedBytes += page.length - compressed.length;
  };
  if (strings) {
    const header = { num_values: stringCount(strings), encoding: 'PLAIN' } as const;
    addPage(plainStrings(column.name, strings), { type: 'DICTIONARY_PAGE', dictionary_page_header: header });
  }
  const dataOffset = offset + writer.offset;
  addPage(dataPage(present, column.vector, element), {
    type: 'DATA_PAGE',
    data_page_header: {
      num_values: values.length,
      encoding,
      definition_level_encoding: 'RLE',
      repetition_level_encoding: 'RLE',
    },
  });
  const meta: ColumnChunk['meta_data'] = {
    type: element.type ?? 'BYTE_ARRAY',
    encodings: strings ? ['PLAIN', 'RLE', encoding] : ['PLAIN', 'RLE'],
    path_in_schema: [element.name],
    codec: 'SNAPPY',
    num_values: BigInt(values.length),
    total_compressed_size: BigInt(writer.offset),
    total_uncompressed_size: BigInt(writer.offset + savedBytes),
    data_page_offset: BigInt(dataOffset),
    dictionary_page_offset: strings && BigInt(offset),
    statistics: { ...boundsOf(present), null_count: BigInt(values.length - vector.values.length) },
  };
  return { bytes: writer.getBytes(), chunk: { file_offset: BigInt(offset), meta_data: meta } };
}
