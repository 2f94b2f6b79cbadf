import { gzipSync } from 'node:zlib';
import fc from 'fast-check';
import { ByteWriter, parquetWriteBuffer } from 'hyparquet-writer';
import { writeRleBitPackedHybrid } from 'hyparquet-writer/src/encoding.js';
import { expect, test } from 'vitest';
import { readHybrid } from '../../src/formats/parquet/encodings.js';
import { loaded, once } from '../support/load.js';

/** A file of the library's writer. Each column is `[schema element, values, encoding]`. */
function parquet(columns, options = {}) {
  const schema = [
    { name: 'root', num_children: columns.length },
    ...columns.map(([element]) => ({ repetition_type: 'OPTIONAL', ...element })),
  ];
  const columnData = columns.map(([{ name }, data, encoding]) => ({ name, data, encoding }));
  return new Uint8Array(parquetWriteBuffer({ schema, columnData, statistics: false, ...options }));
}

const TEXT = { name: 's', type: 'BYTE_ARRAY', converted_type: 'UTF8' };
const spelled = (value) => (typeof value === 'bigint' ? String(value) : value);

test('every encoding gives the values that were written, however pages and row groups are cut', async () => {
  const row = fc.tuple(
    ...[
      fc.string({ unit: 'binary' }),
      fc.integer(),
      fc.bigInt(-(2n ** 63n), 2n ** 63n - 1n),
      fc.double(),
      fc.boolean(),
    ].map((values) => fc.option(values)),
  );
  const numbers = fc.constantFrom('PLAIN', 'RLE_DICTIONARY', 'DELTA_BINARY_PACKED', 'BYTE_STREAM_SPLIT');
  const texts = fc.constantFrom('PLAIN', 'RLE_DICTIONARY', 'DELTA_LENGTH_BYTE_ARRAY', 'DELTA_BYTE_ARRAY');
  const layout = fc.record({
    pageSize: fc.integer({ min: 8, max: 300 }),
    rowGroupSize: fc.integer({ min: 1, max: 60 }),
    codec: fc.constantFrom('UNCOMPRESSED', 'SNAPPY', 'GZIP'),
  });
  await fc.assert(
    fc.asyncProperty(
      fc.array(row, { maxLength: 60, size: 'max' }),
      texts,
      numbers,
      layout,
      async (rows, text, number, options) => {
        const values = (at) => rows.map((each) => each[at]);
        const file = parquet(
          [
            [TEXT, values(0), text],
            [{ name: 'i', type: 'INT32' }, values(1), number],
            [{ name: 'l', type: 'INT64' }, values(2), number],
            [{ name: 'x', type: 'DOUBLE' }, values(3), number === 'BYTE_STREAM_SPLIT' ? number : 'PLAIN'],
            [{ name: 'b', type: 'BOOLEAN' }, values(4)],
          ],
          { ...options, compressors: { GZIP: gzipSync } },
        );
        expect(await loaded(file)).toEqual({
          columns: ['s text', 'i integer', 'l bigint', 'x double', 'b boolean'],
          rows: rows.map((each) => each.map(spelled)),
        });
      },
    ),
    { numRuns: 30 },
  );
});

test('runs of any width read back', () => {
  fc.assert(
    fc.property(
      fc.integer({ min: 1, max: 24 }),
      fc.array(fc.tuple(fc.nat(), fc.integer({ min: 1, max: 12 }))),
      (width, runs) => {
        const values = runs.flatMap(([value, count]) => Array(count).fill(value % 2 ** width));
        const writer = new ByteWriter();
        writeRleBitPackedHybrid(writer, values, width);
        expect([...readHybrid(writer.getBytes(), width, values.length)]).toEqual(values);
      },
    ),
  );
});

test.each([
  [{ type: 'INT32', converted_type: 'UINT_32' }, 2 ** 32 - 1, 'bigint', '4294967295'],
  [{ type: 'INT64', converted_type: 'UINT_64' }, 2n ** 64n - 1n, 'decimal(20,0)', '18446744073709551615'],
  [{ type: 'INT32', converted_type: 'DATE' }, -1, 'date', '1969-12-31'],
  [{ type: 'INT64', converted_type: 'TIMESTAMP_MILLIS' }, -1n, 'timestamp', '1969-12-31T23:59:59.999Z'],
  [{ type: 'INT32', converted_type: 'DECIMAL', precision: 5, scale: 2 }, -105n, 'decimal(5,2)', '-1.05'],
  [
    { type: 'BYTE_ARRAY', converted_type: 'DECIMAL', precision: 38, scale: 1 },
    -(10n ** 30n) - 1n,
    'decimal(38,1)',
    `-1${'0'.repeat(29)}.1`,
  ],
  [
    { type: 'FIXED_LEN_BYTE_ARRAY', type_length: 20, converted_type: 'DECIMAL', precision: 9, scale: 0 },
    -129n,
    'decimal(9,0)',
    '-129',
  ],
  [{ type: 'FIXED_LEN_BYTE_ARRAY', type_length: 2, logical_type: { type: 'FLOAT16' } }, -1.5, 'double', -1.5],
  [
    { type: 'FIXED_LEN_BYTE_ARRAY', type_length: 16, logical_type: { type: 'UUID' } },
    '00112233-4455-6677-8899-aabbccddeeff',
    'text',
    '00112233-4455-6677-8899-aabbccddeeff',
  ],
])('%j keeps its value', async (element, value, type, expected) => {
  const file = parquet([[{ name: 'a', ...element }, [null, value]]]);
  expect(await loaded(file)).toEqual({ columns: [`a ${type}`], rows: [[null], [expected]] });
});

test('structs become dotted columns, and a list is refused by name unless it is left out', async () => {
  const optional = { repetition_type: 'OPTIONAL' };
  const schema = [
    { name: 'root', num_children: 2 },
    { name: 'tags', ...optional, converted_type: 'LIST', num_children: 1 },
    { name: 'list', repetition_type: 'REPEATED', num_children: 1 },
    { name: 'element', ...optional, type: 'INT32' },
    { name: 'at', ...optional, num_children: 1 },
    { name: 'x', ...optional, type: 'INT32' },
  ];
  const columnData = [
    { name: 'tags', data: [[1, 2], [], null] },
    { name: 'at', data: [null, { x: null }, { x: 7 }] },
  ];
  const file = parquetWriteBuffer({ schema, columnData });
  await expect(loaded(file)).rejects.toThrow(/"tags" has the Parquet type LIST.*columns option/);
  expect(await loaded(file, { columns: ['at.x'] })).toEqual({
    columns: ['at.x integer'],
    rows: [[null], [null], [7]],
  });
});

test('a value that no column can hold is refused with its row', async () => {
  const binary = parquet([
    [{ name: 'b', type: 'BYTE_ARRAY' }, [Uint8Array.of(65), null, Uint8Array.of(255)], 'PLAIN'],
  ]);
  await expect(loaded(binary)).rejects.toThrow(/row 3.*"b" holds invalid UTF-8.*columns option/);
  const unit = { type: 'TIMESTAMP', isAdjustedToUTC: true, unit: 'NANOS' };
  const nanos = parquet([[{ name: 't', type: 'INT64', logical_type: unit }, [1600n]]]);
  for (const types of [{}, { t: 'text' }, { t: 'date' }])
    await expect(loaded(nanos, { types })).rejects.toThrow(/"t" has nanoseconds/);
  expect((await loaded(nanos, { types: { t: 'timestamp' } })).rows).toEqual([
    ['1970-01-01T00:00:00.000002Z'],
  ]);
});

test('a stream and a gzipped file load too, and CSV that starts with PAR1 is CSV', async () => {
  const file = parquet([[TEXT, ['a', null]]]);
  for (const source of [once([file.subarray(0, 3), file.subarray(3)]), gzipSync(file)])
    expect((await loaded(source)).rows).toEqual([['a'], [null]]);
  expect((await loaded('PAR1,PAR2\n1,2\n')).rows).toEqual([[1, 2]]);
});

test('a damaged file loads or gives an error of ours, and a cut one never loads', async () => {
  const file = parquet([
    [TEXT, ['a', null, 'a', 'bc'], 'RLE_DICTIONARY'],
    [{ name: 'l', type: 'INT64' }, [1n, 5n, null, 9n], 'DELTA_BINARY_PACKED'],
  ]);
  for (let at = 0; at < file.length; at++) {
    const error = await loaded(file.with(at, file[at] ^ (at % 2 ? 0x7e : 0x81)), { format: 'parquet' }).then(
      () => undefined,
      (error) => error,
    );
    if (error) expect([at, error.name, error.code === 'INTERNAL']).toEqual([at, 'LexicolError', false]);
  }
  await expect(loaded(file.subarray(0, -1))).rejects.toThrow(/cut short/);
});

test('packed runs of every width give their values back, up to the last byte of the page', () => {
  for (let bitWidth = 1; bitWidth <= 32; bitWidth++) {
    const values = Array.from({ length: 24 }, (_, index) =>
      BigInt.asUintN(bitWidth, BigInt(index + 1) * 0x9e3779b97f4an),
    );
    const bits = values.reduceRight((sum, value) => (sum << BigInt(bitWidth)) | value, 0n);
    const packed = Array.from({ length: 3 * bitWidth }, (_, at) =>
      Number(BigInt.asUintN(8, bits >> BigInt(8 * at))),
    );
    expect([...readHybrid(Uint8Array.of((3 << 1) | 1, ...packed), bitWidth, 24)]).toEqual(
      values.map((value) => Number(value) | 0),
    );
  }
});
