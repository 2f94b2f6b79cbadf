import { readFileSync } from 'node:fs';
import { gzipSync } from 'node:zlib';
import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { nodeInputHost } from '../../src/node/input-host.js';
import { bytes, loaded, newStore, once, scratchFiles } from '../support/load.js';
import { hardString } from '../support/strings.js';

const file = scratchFiles();
const failure = (code, message, place = {}) => ({
  code,
  message: expect.stringContaining(message),
  ...place,
});

describe('a first bulk', () => {
  it('infers all eight types, each with NULL', async () => {
    const csv =
      'zip,ok,n,big,x,exact,day,at\n' +
      '00501,true,-7,9223372036854775807,0.25,12345678901234567.89,2024-02-29,9999-12-31 23:59:59.999999\n' +
      ',,,,,,,\n';
    expect(await loaded(csv)).toEqual({
      columns: [
        'zip text',
        'ok boolean',
        'n integer',
        'big bigint',
        'x double',
        'exact decimal(38,2)',
        'day date',
        'at timestamp',
      ],
      rows: [
        [
          '00501',
          true,
          -7,
          '9223372036854775807',
          0.25,
          '12345678901234567.89',
          '2024-02-29',
          '9999-12-31T23:59:59.999999Z',
        ],
        Array(8).fill(null),
      ],
    });
  });

  it('keeps empty and quoted-empty apart in text, and reads both as NULL in numbers', async () => {
    expect((await loaded('s,n\n,1\n"",""\nNA,NA\n')).rows).toEqual([
      [null, 1],
      ['', null],
      ['NA', null],
    ]);
  });

  it('gives any strings back, from CSV and from objects', async () => {
    const quote = (text) => (text === null ? '' : `"${text.replaceAll('"', '""')}"`);
    const cell = fc.option(fc.oneof(hardString, fc.constantFrom('"', ',', '\r', '\n', '\r\n', '";"')));
    await fc.assert(
      fc.asyncProperty(fc.array(cell, { minLength: 1 }), async (cells) => {
        const expected = cells.map((text, id) => [id, text]);
        expect(
          (await loaded(`id,s\n${cells.map((text, id) => `${id},${quote(text)}\n`).join('')}`)).rows,
        ).toEqual(expected);
        expect((await loaded(cells.map((s, id) => ({ id, s })))).rows).toEqual(expected);
      }),
      { numRuns: 40 },
    );
  });

  it('makes a table of a header alone, or of declared types alone', async () => {
    expect(await loaded('a,b\n')).toEqual({ columns: ['a text', 'b text'], rows: [] });
    expect(await loaded([], { types: { a: 'date' } })).toEqual({ columns: ['a date'], rows: [] });
    await expect(loaded('')).rejects.toMatchObject(failure('INVALID_INPUT', 'empty'));
  });

  it('treats __proto__ as any other name', async () => {
    const types = JSON.parse('{"__proto__":"text"}');
    expect((await loaded('__proto__,constructor\n1,2\n', { types })).columns).toEqual([
      '__proto__ text',
      'constructor integer',
    ]);
    expect(await loaded([JSON.parse('{"__proto__":1}'), {}])).toEqual({
      columns: ['__proto__ integer'],
      rows: [[1], [null]],
    });
  });
});

describe('objects', () => {
  it('have the types of their values, and strings stay text', async () => {
    const row = {
      s: '12',
      b: false,
      i: 3,
      l: 2 ** 40,
      n: -(2n ** 63n),
      w: 10n ** 30n,
      x: NaN,
      d: new Date('9000-01-01T00:00:00.001Z'),
    };
    expect(await loaded([row, { late: 1 }])).toEqual({
      columns: [
        's text',
        'b boolean',
        'i integer',
        'l bigint',
        'n bigint',
        'w decimal(38,0)',
        'x double',
        'd timestamp',
        'late integer',
      ],
      rows: [
        [
          '12',
          false,
          3,
          '1099511627776',
          '-9223372036854775808',
          `1${'0'.repeat(30)}`,
          NaN,
          '9000-01-01T00:00:00.001Z',
          null,
        ],
        [...Array(8).fill(null), 1],
      ],
    });
  });

  it('take declared types exactly', async () => {
    const types = { price: 'decimal(6,2)', day: 'date', zip: 'text' };
    const rows = [
      { price: 19.9, day: new Date('2024-02-29'), zip: 501 },
      { price: '0.10', day: '2024-03-01', zip: '00501' },
    ];
    expect((await loaded(rows, { types })).rows).toEqual([
      ['19.90', '2024-02-29', '501'],
      ['0.10', '2024-03-01', '00501'],
    ]);
    await expect(
      loaded([{ price: 1 }, { price: 0.1 + 0.2 }], { types: { price: 'decimal(6,2)' } }),
    ).rejects.toMatchObject(failure('OUT_OF_RANGE', '0.30000000000000004', { line: 2, column: 1 }));
  });

  it('may be one object that a generator reuses', async () => {
    function* reusing() {
      const row = { n: 0, at: new Date(0) };
      for (; row.n < 2; row.n++, row.at.setTime(1000)) yield row;
    }
    expect((await loaded(reusing())).rows).toEqual([
      [0, '1970-01-01T00:00:00.000Z'],
      [1, '1970-01-01T00:00:01.000Z'],
    ]);
  });

  it.each([
    [{ a: 1, b: '\uD800' }, failure('INVALID_STRING', 'lone surrogate', { line: 2, column: 2 })],
    [{ a: [1] }, failure('INVALID_VALUE', '"a" is of type Array', { line: 2, column: 1 })],
    [{ a: new Date(NaN) }, failure('INVALID_VALUE', 'invalid Date')],
    [[1, 2], failure('INVALID_INPUT', 'row 2')],
    [null, failure('INVALID_INPUT', 'Null')],
  ])('refuses %o', async (row, error) => {
    await expect(loaded([{ a: 1 }, row])).rejects.toMatchObject(error);
  });
});

describe('a late value', () => {
  const count = 100;
  const inPieces = () => newStore(nodeInputHost, { pieceBytes: 64 });
  const csvWith = (early, late) => bytes(`id,v\n${`1,${early}\n`.repeat(count)}2,${late}\n`);

  it.each([
    ['7', '3.5', 'double', 7, 3.5],
    ['1.50', '007', 'text', '1.50', '007'],
    ['123', '3000000000', 'bigint', '123', '3000000000'],
    ['9007199254740993', '0.5', 'decimal(38,1)', '9007199254740993.0', '0.5'],
    ['2024-01-02', '2024-01-02 10:00', 'timestamp', '2024-01-02T00:00:00.000Z', '2024-01-02T10:00:00.000Z'],
    ['01/02/2024', '01/13/2024', 'date', '2024-01-02', '2024-01-13'],
    ['TRUE', 'maybe', 'text', 'TRUE', 'maybe'],
    ['1.250', '"2,5"', 'double', 1250, 2.5],
    ['NA', '5', 'integer', null, 5],
    ['   ', 'x', 'text', '   ', 'x'],
  ])('%s, then %s, makes %s', async (early, late, type, first, last) => {
    const { load, read } = await inPieces();
    await load(once([csvWith(early, late)]));
    const { columns, rows } = await read();
    expect([columns[1], rows.length, rows[0][1], rows[count][1]]).toEqual([
      `v ${type}`,
      count + 1,
      first,
      last,
    ]);
  });

  it('undoes rows that were already appended, and replays a stream from a temporary file', async () => {
    let spills = 0;
    const createTemporary = () => (spills++, nodeInputHost.createTemporary());
    const { load, store } = await newStore({ ...nodeInputHost, createTemporary });
    const chunk = bytes('a long string to fill the spool,1.50\n'.repeat(100_000));
    const report = await load(once([bytes('s,v\n'), ...Array(11).fill(chunk), bytes('end,x\n')]));
    expect([report.rows, report.newStrings, spills]).toEqual([1_100_001, 4, 1]);
    const { catalog } = await store.snapshot();
    expect(catalog.dictionaries.map((dictionary) => dictionary.stringCount)).toEqual([2, 2]);
    expect(catalog.tables[0].rowCount).toBe(1_100_001);
  });

  it('refuses a file that is another at its second reading', async () => {
    const path = file('changing.csv', csvWith('1', 'x'));
    const onProgress = ({ rows }) => rows > count && file('changing.csv', 'id,v\n1,x\n');
    await expect((await inPieces()).load(path, { onProgress })).rejects.toThrow(/input changed/);
  });

  it('widens objects that come only once', async () => {
    function* rows() {
      for (let n = 0; n < 70_000; n++) yield { v: n + 0.5 };
      yield { v: 'last', more: true };
    }
    const table = await loaded(rows());
    expect([table.columns, table.rows[1], table.rows.at(-1)]).toEqual([
      ['v text', 'more boolean'],
      ['1.5', null],
      ['last', true],
    ]);
  });
});

describe('a bad row', () => {
  it.each([
    ['a,b\n1,"x\ny"\n2\n', {}, failure('INVALID_INPUT', 'bad.csv, line 4, column 2', { line: 4, column: 2 })],
    [
      'a,b\r\n1,2\r\n\r\n3,4,5\r\n',
      {},
      failure('INVALID_INPUT', '3 fields instead of 2', { line: 4, column: 3 }),
    ],
    ['a,b\n1,2\n3,"x\n4,5\n', {}, failure('INVALID_INPUT', 'never closed', { line: 3, column: 2 })],
    ['a,b\n1,2\n"x"y,2\n', {}, failure('INVALID_INPUT', 'closing quote', { line: 3, column: 1 })],
    [
      Buffer.from('a,b\n1,caf\xe9\n', 'latin1'),
      {},
      failure('INVALID_STRING', 'encoding', { line: 2, column: 2 }),
    ],
    [
      Buffer.from('a,b\n\xed\xa0\x80,1\n', 'latin1'),
      {},
      failure('INVALID_STRING', 'UTF-8', { line: 2, column: 1 }),
    ],
    [
      'a,b\n1,2\n3,x\n4\n',
      { types: { b: 'integer' } },
      failure('INVALID_VALUE', '"x"', { line: 3, column: 2 }),
    ],
    ['a,b\n1,2147483648\n', { types: { b: 'integer' } }, failure('OUT_OF_RANGE', 'integer', { line: 2 })],
    ['a,b\n1,1.005\n', { types: { b: 'decimal(5,2)' } }, failure('OUT_OF_RANGE', 'never rounded')],
    ['a,b\n1,1000\n', { types: { b: 'decimal(5,2)' } }, failure('OUT_OF_RANGE', 'decimal(5,2)')],
    ['a,b\n1,2023-02-29\n', { types: { b: 'date' } }, failure('INVALID_VALUE', 'date')],
  ])('fails the bulk at its place: %j', async (content, options, error) => {
    const { load, catalog } = await newStore();
    await load([{ s: 'kept' }], { dictionaries: { shared: ['s'] } }, 'other');
    const before = await catalog();
    await expect(
      load(file('bad.csv', content), { ...options, dictionaries: { shared: ['a'] } }),
    ).rejects.toMatchObject(error);
    expect(await catalog()).toEqual(before);
  });

  it('goes to the rejects file on request, as text that no spreadsheet runs', async () => {
    const { load, read } = await newStore();
    const rejects = file('rejects.csv');
    const report = await load(bytes('s,n\na,1\n=cmd(),x\nshort\nb,2\n'), {
      types: { n: 'integer' },
      rejects,
    });
    expect([report.rows, report.rejected, report.newStrings]).toEqual([2, 2, 2]);
    expect((await read()).rows).toEqual([
      ['a', 1],
      ['b', 2],
    ]);
    expect((await loaded(readFileSync(rejects))).rows).toEqual([
      [null, 3, 2, expect.stringContaining('"x" is not a value'), "'=cmd(),x"],
      [null, 4, 2, expect.stringContaining('1 field instead of 2'), 'short'],
    ]);
  });

  it('is not set aside when an open quote has swallowed others, nor over its own input', async () => {
    const path = file('open.csv', 'a,b\n1,"x\n2,y\n');
    const { load } = await newStore();
    await expect(load(path, { rejects: file('rejects.csv') })).rejects.toMatchObject({ line: 2 });
    await expect(load(path, { rejects: path })).rejects.toMatchObject({ code: 'INVALID_ARGUMENT' });
    expect(readFileSync(path, 'utf8')).toContain('2,y');
  });
});

describe('sources', () => {
  it('loads several files as one bulk, gzipped or not, with columns in any order', async () => {
    const { load, read, catalog } = await newStore();
    const paths = [
      file('1.csv', 'a,b\n1,x\n'),
      file('2.csv.gz', gzipSync('B;A\ny;2.5\n')),
      file('3.csv', ''),
    ];
    await load(paths);
    expect(await read()).toEqual({
      columns: ['a double', 'b text'],
      rows: [
        [1, 'x'],
        [2.5, 'y'],
      ],
    });
    expect((await catalog()).tables[0].bulkCount).toBe(1);
    await expect(load([paths[0], file('4.csv', 'a,c\n1,2\n')], {}, 'u')).rejects.toMatchObject(
      failure('SCHEMA_MISMATCH', '4.csv'),
    );
  });

  it('names what it cannot read', async () => {
    const { load } = await newStore();
    await expect(load(`${file('x')}.missing`)).rejects.toMatchObject(
      failure('IO_ERROR', 'x.missing: there is no such file'),
    );
    await expect(load(gzipSync('a\n1\n'.repeat(99)).subarray(0, 20))).rejects.toMatchObject(
      failure('INVALID_INPUT', 'gzip'),
    );
    await expect(load({ a: 1 })).rejects.toMatchObject(failure('INVALID_ARGUMENT', 'type Object'));
  });

  it('passes on the error of a source, and closes a source on its own error', async () => {
    const broken = new Error('connection lost');
    async function* failing() {
      yield gzipSync('a\n1\n').subarray(0, 12);
      throw broken;
    }
    await expect(loaded(failing())).rejects.toBe(broken);
    let isClosed = false;
    async function* endless() {
      try {
        for (;;) yield { a: [] };
      } finally {
        isClosed = true;
      }
    }
    await expect(loaded(endless())).rejects.toMatchObject({ line: 1 });
    expect(isClosed).toBe(true);
  });

  it('reports progress that only rises, up to the whole', async () => {
    const content = `a,b\n${'1,some text\n'.repeat(200_000)}x,y\n`;
    const seen = [];
    await (
      await newStore()
    ).load(file('long.csv', content), { onProgress: (progress) => seen.push(progress) });
    expect(seen.at(-1)).toEqual({ rows: 200_001, bytes: content.length, totalBytes: content.length });
    expect(seen[0].bytes).toBeLessThan(content.length);
    expect(
      seen.every((now, at) => at === 0 || (now.rows >= seen[at - 1].rows && now.bytes >= seen[at - 1].bytes)),
    ).toBe(true);
  });

  it('is cancelled even while its source is stalled', async () => {
    const { load, catalog } = await newStore();
    const controller = new AbortController();
    async function* stalled() {
      yield bytes('a\n1\n');
      setTimeout(() => controller.abort());
      await new Promise(() => undefined);
    }
    await expect(load(stalled(), { signal: controller.signal })).rejects.toMatchObject({ code: 'CANCELLED' });
    expect((await catalog()).tables).toEqual([]);
  });
});

describe('options', () => {
  it('shares named dictionaries, whose columns are text', async () => {
    const { load, read, catalog } = await newStore();
    await load(bytes('From,to\n1,2\n2,3\n'), { dictionaries: { place: ['from', 'to'] } });
    const report = await load([{ code: '3' }, { code: '4' }], { dictionaries: { place: ['code'] } }, 'u');
    expect(report.newStrings).toBe(1);
    expect((await catalog()).dictionaries).toMatchObject([{ name: 'place', stringCount: 4 }]);
    expect(await read()).toEqual({
      columns: ['From text', 'to text'],
      rows: [
        ['1', '2'],
        ['2', '3'],
      ],
    });
    await expect(load([{ code: '5' }], { dictionaries: { other: ['code'] } }, 'u')).rejects.toMatchObject(
      failure('SCHEMA_MISMATCH', 'uses dictionary "place"'),
    );
  });

  it('chooses columns', async () => {
    expect(await loaded([{ a: 1, b: {}, c: 2 }], { columns: ['A', 'c'] })).toEqual({
      columns: ['a integer', 'c integer'],
      rows: [[1, 2]],
    });
  });

  it.each([
    [{ type: {} }, failure('INVALID_ARGUMENT', 'no option "type"')],
    [{ types: { a: 'money' } }, failure('INVALID_ARGUMENT', '"money"')],
    [{ types: { c: 'text' } }, failure('UNKNOWN_COLUMN', '"c"')],
    [{ columns: ['c'] }, failure('UNKNOWN_COLUMN', '"c"')],
    [{ dictionaries: { d: ['c'] } }, failure('UNKNOWN_COLUMN', '"a", "b"')],
    [{ dictionaries: { d: 'a' } }, failure('INVALID_ARGUMENT', 'dictionaries')],
    [{ dictionaries: { d: ['a'], e: ['a'] } }, failure('INVALID_ARGUMENT', 'two dictionaries')],
    [{ dictionaries: { d: ['a'] }, types: { a: 'integer' } }, failure('INVALID_ARGUMENT', 'only text')],
    [{ delimiter: '::' }, failure('INVALID_ARGUMENT', 'delimiter')],
    [{ encoding: 'klingon' }, failure('INVALID_ARGUMENT', '"klingon"')],
    [{ format: 'xls' }, failure('INVALID_ARGUMENT', "'csv'")],
  ])('refuses %j', async (options, error) => {
    await expect(loaded('a,b\n1,2\n', options)).rejects.toMatchObject(error);
  });
});
