import { createRequire } from 'node:module';
import * as arrow from 'apache-arrow';
import fc from 'fast-check';
import lz4 from 'lz4js';
import { describe, expect, it } from 'vitest';
import {
  BIGINT,
  BOOLEAN,
  DATE,
  decimalType,
  DOUBLE,
  INTEGER,
  TEXT,
  TIMESTAMP,
} from '../../src/base/data-type.js';
import { packStrings } from '../../src/base/packed-strings.js';
import { ExactWriter } from '../../src/column/exact.js';
import { vectorOf } from '../../src/column/vector.js';
import { decompressLz4 } from '../../src/formats/arrow/lz4.js';
import { toArrowTable } from '../../src/formats/arrow/write.js';
import { loaded, newStore, once, scratchFiles, warnings } from '../support/load.js';

/** The CommonJS build is a second copy of the library, with classes of its own. */
const otherArrow = createRequire(import.meta.url)('apache-arrow');
const file = scratchFiles();
const tableOf = (data) => new arrow.Table({ v: arrow.makeVector(arrow.makeData(data)) });
const column = async (table, options = {}) => {
  const { columns, rows } = await loaded(table, options);
  return [columns[0].slice(2), ...rows.flat()];
};

function sample({
  Table,
  vectorFromArray,
  Bool,
  Dictionary,
  Float32,
  Int8,
  Int64,
  LargeUtf8,
  Utf8,
  Utf8View,
}) {
  const texts = ['é', null, 'longer than twelve bytes', '', 'é'];
  return new Table({
    plain: vectorFromArray(texts, new Utf8()),
    large: vectorFromArray(texts, new LargeUtf8()),
    view: vectorFromArray(texts, new Utf8View()),
    coded: vectorFromArray(texts, new Dictionary(new Utf8(), new Int8())),
    flag: vectorFromArray([true, null, false, true, false], new Bool()),
    big: vectorFromArray([1n, null, -(2n ** 63n), 2n ** 53n + 1n, -1n], new Int64()),
    float: vectorFromArray([0.5, null, NaN, -2, 0], new Float32()),
  });
}
const SAMPLE = {
  columns: [
    'plain text',
    'large text',
    'view text',
    'coded text',
    'flag boolean',
    'big bigint',
    'float double',
  ],
  rows: [
    [...Array(4).fill('é'), true, '1', 0.5],
    Array(7).fill(null),
    [...Array(4).fill('longer than twelve bytes'), false, '-9223372036854775808', NaN],
    [...Array(4).fill(''), true, '9007199254740993', -2],
    [...Array(4).fill('é'), false, '-1', 0],
  ],
};

describe('reading Arrow', () => {
  it("takes tables, slices and batches from the user's own copy of the library", async () => {
    const table = sample(otherArrow);
    expect(otherArrow.Table).not.toBe(arrow.Table);
    expect(await loaded(table)).toEqual(SAMPLE);
    expect((await loaded(table.slice(1, 4))).rows).toEqual(SAMPLE.rows.slice(1, 4));
    expect(await loaded(table.batches[0])).toEqual(SAMPLE);
    expect(await loaded(once([...table.slice(0, 3).batches, ...table.slice(3).batches]))).toEqual(SAMPLE);
    expect(await loaded(table.slice(0, 0))).toEqual({ ...SAMPLE, rows: [] });
  });

  it('reads on past the end of a stream', async () => {
    const streams = [['a', 'b'], ['c']].map((s) => arrow.tableToIPC(arrow.tableFromArrays({ s })));
    expect((await loaded(Buffer.concat(streams))).rows).toEqual([['a'], ['b'], ['c']]);
    await expect(loaded(Buffer.concat([streams[0], Buffer.from('s\nmore,rows\n')]))).rejects.toMatchObject({
      code: 'INVALID_INPUT',
    });
  });

  it.each(['file', 'stream'])(
    'takes an IPC %s by path, as bytes and in chunks, and refuses a cut one',
    async (kind) => {
      const content = arrow.tableToIPC(sample(arrow), kind);
      const { load, read } = await newStore();
      await load(file(kind, content));
      expect(await read()).toEqual(SAMPLE);
      expect(await loaded(content, { format: 'arrow' })).toEqual(SAMPLE);
      expect(
        await loaded(once([content.subarray(0, 5), content.subarray(5, 99), content.subarray(99)])),
      ).toEqual(SAMPLE);
      await expect(loaded(content.subarray(0, content.length - 30))).rejects.toMatchObject({
        code: 'INVALID_INPUT',
      });
    },
  );

  it("uses only a dictionary's entries that rows use, with its nulls and duplicates", async () => {
    const dictionary = arrow
      .vectorFromArray(['b', 'unused', null], new arrow.Utf8())
      .concat(arrow.vectorFromArray(['x', 'y', 'b', 'a'], new arrow.Utf8()));
    const type = new arrow.Dictionary(new arrow.Utf8(), new arrow.Int64());
    const { load, read } = await newStore();
    expect(
      (await load(tableOf({ type, data: BigInt64Array.of(5n, 2n, 0n, 6n), dictionary }))).newStrings,
    ).toBe(2);
    expect((await read()).rows.flat()).toEqual(['b', null, 'b', 'a']);
    await expect(load(tableOf({ type, data: BigInt64Array.of(0n, 7n), dictionary }))).rejects.toMatchObject({
      line: 2,
    });
  });

  it('holds every width of number and time', async () => {
    const longs = (...values) => BigInt64Array.of(...values);
    expect(await column(tableOf({ type: new arrow.Uint32(), data: Uint32Array.of(2 ** 32 - 1) }))).toEqual([
      'bigint',
      '4294967295',
    ]);
    expect(
      await column(tableOf({ type: new arrow.Uint64(), data: BigUint64Array.of(2n ** 64n - 1n) })),
    ).toEqual(['decimal(20,0)', '18446744073709551615']);
    expect(await column(tableOf({ type: new arrow.Float16(), data: Uint16Array.of(0xbe00) }))).toEqual([
      'double',
      -1.5,
    ]);
    expect(await column(tableOf({ type: new arrow.DateMillisecond(), data: longs(-86_400_000n) }))).toEqual([
      'date',
      '1969-12-31',
    ]);
    expect(
      await column(tableOf({ type: new arrow.TimestampSecond(), data: longs(253_402_300_799n) })),
    ).toEqual(['timestamp', '9999-12-31T23:59:59.000Z']);
    const nanoseconds = tableOf({
      type: new arrow.TimestampNanosecond(),
      data: longs(-1000n, 1_700_000_000_123_456_789n),
    });
    await expect(loaded(nanoseconds)).rejects.toMatchObject({
      message: expect.stringContaining('nanoseconds'),
      line: 2,
    });
    expect(await column(nanoseconds, { types: { v: 'timestamp' } })).toEqual([
      'timestamp',
      '1969-12-31T23:59:59.999999Z',
      '2023-11-14T22:13:20.123457Z',
    ]);
    await expect(
      loaded(tableOf({ type: new arrow.TimestampSecond(), data: longs(2n ** 60n) })),
    ).rejects.toMatchObject({ code: 'OUT_OF_RANGE' });
  });

  it('flattens structs, and refuses other nested types by name unless they are left out', async () => {
    const table = arrow.tableFromJSON([
      { at: { x: 1.5 }, tags: [1] },
      { at: null, tags: [] },
    ]);
    await expect(loaded(table)).rejects.toThrow(/"tags".*List.*columns option/);
    expect(await loaded(table, { columns: ['at.x'] })).toEqual({
      columns: ['at.x double'],
      rows: [[1.5], [null]],
    });
  });

  it('refuses invalid UTF-8, also a character that two strings share', async () => {
    const text = (data, ...offsets) =>
      tableOf({
        type: new arrow.Utf8(),
        data: Uint8Array.from(data),
        valueOffsets: Int32Array.from(offsets),
      });
    await expect(loaded(text([0x61, 0xff], 0, 1, 2))).rejects.toMatchObject({
      code: 'INVALID_STRING',
      line: 2,
    });
    await expect(loaded(text([0xc3, 0xa9], 0, 1, 2))).rejects.toMatchObject({ code: 'INVALID_STRING' });
  });

  it.each(['stream', 'file'])('never takes a %s that is cut short for a whole one', async (kind) => {
    const [batch] = arrow.tableFromArrays({ a: Int32Array.of(1, 2) }).batches;
    const whole = arrow.tableToIPC(new arrow.Table([batch, batch]), kind);
    // With a declared column, an input without rows is no error.
    const options = { format: 'arrow', types: { a: 'integer' } };
    for (let length = 1; length < whole.length; length += kind === 'file' ? 5 : 1) {
      const said = await warnings(whole.subarray(0, length), options).catch((error) => [error.message]);
      expect(said).toEqual([expect.stringMatching(/not valid Arrow|cut short/)]);
    }
    expect(await warnings(once([whole.subarray(0, -3), whole.subarray(-3)]), options)).toEqual([]);
  });

  it('takes the end marker of older writers', async () => {
    const whole = arrow.tableToIPC(arrow.tableFromArrays({ a: Int32Array.of(1, 2) }), 'stream');
    expect(await warnings(Uint8Array.of(...whole.subarray(0, -8), 0, 0, 0, 0))).toEqual([]);
  });

  it('expands what another LZ4 library compresses', () => {
    fc.assert(
      fc.property(fc.array(fc.tuple(fc.string(), fc.nat(400))), (runs) => {
        const content = Buffer.from(runs.map(([text, count]) => text.repeat(count)).join(''));
        expect(content.equals(decompressLz4(Uint8Array.from(lz4.compress(content))))).toBe(true);
      }),
      { numRuns: 30 },
    );
  });
});

describe('toArrowTable', () => {
  const nulls = Uint8Array.of(0, 1, 0);
  function exact(name, type, first, last) {
    const writer = new ExactWriter(new Float64Array(3));
    writer.set(0, first);
    writer.set(2, last);
    return { name, type, vector: writer.finish(nulls) };
  }
  const columns = [
    {
      name: 's',
      type: TEXT,
      vector: vectorOf(Int32Array.of(1, 0, 0), nulls),
      strings: packStrings(['', '😀']),
    },
    { name: 'b', type: BOOLEAN, vector: vectorOf(Int32Array.of(1, 0, 0), nulls) },
    { name: 'x', type: DOUBLE, vector: vectorOf(Float64Array.of(0.5, 0, -Infinity), nulls) },
    exact('n', INTEGER, -1n, 7n),
    exact('n', BIGINT, -(2n ** 32n) - 5n, 2n ** 63n - 1n),
    exact('m', decimalType(38, 2), -150n, 1n - 10n ** 38n),
    exact('d', DATE, -1n, 19_782n),
    exact('t', TIMESTAMP, -1000n, 253_402_300_799_999_999n),
  ];

  it('gives values that the library reads, with text as an ordered dictionary', async () => {
    const table = arrow.tableFromIPC(arrow.tableToIPC(await toArrowTable(columns)));
    expect(table.schema.fields.map(String)).toEqual([
      's: Dictionary<Int32, Utf8>',
      'b: Bool',
      'x: Float64',
      'n: Int32',
      'n_2: Int64',
      'm: Decimal[38e+2]',
      'd: Date32<DAY>',
      't: Timestamp<MICROSECOND>',
    ]);
    expect(table.schema.fields[0].type.isOrdered).toBe(true);
    expect([...table.getChild('s')]).toEqual(['😀', null, '']);
    expect([...table.getChild('b')]).toEqual([true, null, false]);
    expect([...table.getChild('n_2')]).toEqual([-(2n ** 32n) - 5n, null, 2n ** 63n - 1n]);
    expect([0, 2].map((row) => String(table.getChild('m').get(row)))).toEqual(['-150', `-${'9'.repeat(38)}`]);
  });

  it('loads back exactly', async () => {
    expect((await loaded(await toArrowTable(columns))).rows).toEqual([
      ['😀', true, 0.5, -1, '-4294967301', '-1.50', '1969-12-31', '1969-12-31T23:59:59.999Z'],
      Array(8).fill(null),
      [
        '',
        false,
        -Infinity,
        7,
        '9223372036854775807',
        `-${'9'.repeat(36)}.99`,
        '2024-02-29',
        '9999-12-31T23:59:59.999999Z',
      ],
    ]);
  });
});
