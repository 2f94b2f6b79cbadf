import fs from 'node:fs';
import { tmpdir } from 'node:os';
import path from 'node:path';
import { tableFromIPC } from 'apache-arrow';
import fc from 'fast-check';
import { parquetMetadata, parquetReadObjects } from 'hyparquet';
import { describe, expect, onTestFinished, test } from 'vitest';
import { Database } from '../../src/index.js';

const EXACT = { int64: 'bigint', decimal: 'string' };

async function setUp(options = (folder) => ({ allowedDirectories: [folder] })) {
  const folder = fs.mkdtempSync(path.join(tmpdir(), 'lexicol-export-'));
  onTestFinished(() => fs.rmSync(folder, { recursive: true }));
  const at = (name) => `${folder}/${name}`;
  const db = await Database.open(undefined, { ...EXACT, ...options(folder) });
  const files = (name = '') =>
    fs
      .readdirSync(at(name), { recursive: true })
      .filter((each) => fs.statSync(`${at(name)}/${each}`).isFile())
      .sort();
  const arrays = async (sql) => (await db.query(sql)).toArrays();
  return { db, at, folder, files, arrays, text: (name) => fs.readFileSync(at(name), 'utf8') };
}

const bufferOf = (file) => new Uint8Array(fs.readFileSync(file)).buffer;
const readParquet = (file) => parquetReadObjects({ file: bufferOf(file) });

test('every format gives back every value', async () => {
  const { db, at, arrays } = await setUp();
  const columns =
    's text, b boolean, i integer, l bigint, x float8, m decimal(9,2), w decimal(38,20), d date, t timestamp';
  const decimals = (digits, scale) =>
    fc
      .oneof(fc.bigInt(-999n, 999n), fc.bigInt(1n - 10n ** digits, 10n ** digits - 1n))
      .map((value) => `${value}e-${scale}`);
  const moments = (from, to) =>
    fc
      .date({ min: new Date(from), max: new Date(to), noInvalidDate: true })
      .map((date) => date.toISOString());
  const hard = fc.constantFrom(
    '',
    ' ',
    'NULL',
    '\\N',
    '"',
    '\r',
    '\n',
    '\0',
    '\uFEFF',
    'sep=;',
    '007',
    '=1',
    ',',
    '\t',
    '😀',
    '\\',
  );
  const values = [
    fc.oneof(fc.string({ unit: hard, maxLength: 3 }), fc.string({ unit: 'binary' })),
    fc.boolean(),
    fc.integer(),
    fc.oneof(fc.bigInt(-(2n ** 63n), 2n ** 63n - 1n), fc.maxSafeInteger().map(BigInt)),
    fc.double(),
    decimals(9n, 2),
    decimals(38n, 20),
    moments('0001-01-01', '9999-12-31').map((iso) => iso.slice(0, 10)),
    fc
      .tuple(
        fc.oneof(moments('0001-01-01', '9999-12-31'), moments('1900-01-01', '2100-01-01')),
        fc.constantFrom('Z', '007Z'),
      )
      .map(([iso, end]) => iso.replace('Z', end)),
  ];
  const rows = fc.array(fc.tuple(...values.map((each) => fc.option(each, { freq: 3 }))), { maxLength: 6 });
  await db.exec(`create table t (${columns}); create table back (${columns})`);
  await fc.assert(
    fc.asyncProperty(rows, async (rows) => {
      await db.exec('truncate t');
      for (const row of rows)
        await db.query(`insert into t values (${row.map((_, index) => `$${index + 1}`)})`, row);
      for (const name of ['a.csv', 'a.tsv.gz', 'a.json', 'a.jsonl', 'a.arrow', 'a.arrows', 'a.parquet']) {
        await db.exec(`truncate back; copy t to '${at(name)}'; copy back from '${at(name)}'`);
        expect([name, await arrays('table back')]).toEqual([name, await arrays('table t')]);
      }
    }),
    { numRuns: 12 },
  );
}, 60_000);

test.each([['sep=;'], ['\uFEFFa'], ['a\0b\0'], [null], ['{"a":1}']])(
  'CSV of one column gives back a first row of %j',
  async (first) => {
    const { db, at, arrays } = await setUp();
    await db.exec('create table t (s text); create table back (s text)');
    await db.query("insert into t values ($1), (''), (null), (null)", [first]);
    await db.exec(`copy t to '${at('a.csv')}'; copy back from '${at('a.csv')}'`);
    expect(await arrays('table back')).toEqual([[first], [''], [null], [null]]);
  },
);

test('the real libraries read an answer of several batches and row groups', async () => {
  const { db, at, text } = await setUp();
  const rows = Array.from({ length: 140_000 }, (_, n) => ({
    n,
    s: n % 7 ? `é${(n * 31) % 70_001}` : null,
    x: n / 4,
  }));
  const sample = (list) => JSON.stringify(list.filter((_, n) => n % 97 === 0));
  await db.load('t', rows);
  for (const name of ['t.parquet', 't.arrow', 't.jsonl'])
    expect(await db.export('T', at(name))).toEqual({
      rows: rows.length,
      files: 1,
      bytes: fs.statSync(at(name)).size,
    });
  expect(sample(await readParquet(at('t.parquet')))).toBe(sample(rows));
  expect(sample(tableFromIPC(fs.readFileSync(at('t.arrow'))).toArray())).toBe(sample(rows));
  expect(
    JSON.stringify(
      text('t.jsonl')
        .split('\n')
        .filter((_, n) => n % 97 === 0)
        .map((line) => JSON.parse(line)),
    ),
  ).toBe(sample(rows));
  const groups = parquetMetadata(bufferOf(at('t.parquet'))).row_groups;
  const strings = rows.slice(Number(groups[0].num_rows)).map(({ s }) => s);
  const sorted = strings.filter((s) => s !== null).sort();
  expect(groups[1].columns[1].meta_data.statistics).toMatchObject({
    min_value: sorted[0],
    max_value: sorted.at(-1),
    null_count: BigInt(strings.length - sorted.length),
  });
  await db.load('back', at('t.parquet'));
  expect((await db.query('table t except all table back')).rowCount).toBe(0);
}, 60_000);

test('CSV is plain unless it is for a spreadsheet', async () => {
  const { db, at, text } = await setUp();
  const sql = `select $1::text as "=a", -1 as n, '' as e, null as z, ' @x' as s, interval '1 day' as i`;
  await db.export(sql, at('a.csv'), { parameters: ['=1+1'] });
  expect(text('a.csv')).toBe('=a,n,e,z,s,i\n=1+1,-1,"",," @x",1 day\n');
  await db.export(sql, at('a.csv'), { parameters: ['=1+1'], spreadsheet: true, delimiter: ';' });
  expect(text('a.csv')).toBe(`\uFEFF'=a;n;e;z;s;i\r\n'=1+1;-1;"";;' @x;1 day\r\n`);
});

test('a failed or cancelled export leaves the earlier file and nothing else', async () => {
  const { db, at, folder, text } = await setUp();
  await db.load(
    't',
    Array.from({ length: 70_000 }, (_, n) => ({ n, k: n % 2 })),
  );
  fs.writeFileSync(at('a.csv'), 'old', { mode: 0o640 });
  const failing = 'select k, 1 / (n - 69999) from t';
  await expect(db.export(failing, at('a.csv'))).rejects.toMatchObject({ code: 'DIVISION_BY_ZERO' });
  await expect(db.export(failing, at('set'), { partitionBy: ['k'] })).rejects.toMatchObject({
    code: 'DIVISION_BY_ZERO',
  });
  const controller = new AbortController();
  const onProgress = ({ rows }) => rows === 70_000 && controller.abort();
  await expect(db.export('t', at('a.csv'), { signal: controller.signal, onProgress })).rejects.toMatchObject({
    code: 'CANCELLED',
  });
  expect([fs.readdirSync(folder), text('a.csv')]).toEqual([['a.csv'], 'old']);
  await db.export('select 1 as a', at('a.csv'));
  expect([text('a.csv'), fs.statSync(at('a.csv')).mode & 0o777]).toEqual(['a\n1\n', 0o640]);
});

test.each([
  ['flihgts', 'a.csv', {}, /no table "flihgts".*flights/],
  ['delete from flights', 'a.csv', {}, /Only a table, a view or one query/],
  ['flights', 'a.xlsx', {}, /tells no format/],
  ['flights', 'a.json', { header: false }, /for CSV/],
  ['flights', 'a.csv', { delimiter: '.' }, /one ASCII character/],
  ['flights', 'missing/a.csv', {}, /no such file or directory/],
  ['flights', '.', { format: 'csv' }, /it is a directory/],
  ['flights', 'set', { partitionBy: ['origin', 'n'] }, /every column/],
  ['flights', 'set', { partitionBy: ['origin'] }, /cannot tell from NULL/],
  ['flights', 'lake/set', { partitionBy: ['origin'] }, /cannot tell from NULL/],
  ['select 1 as k, 2 as "K"', 'set', { partitionBy: ['k'] }, /only in case/],
  ["select repeat('é', 127) as k, 1", 'set', { partitionBy: ['k'] }, /more than 255 bytes/],
  ['table flights', 'set', { codes: true }, /needs a table/],
])('export of %s to %s with %j is refused', async (source, name, options, message) => {
  const { db, at, folder } = await setUp();
  await db.load('flights', [{ origin: '', n: 1 }]);
  await expect(db.export(source, at(name), options)).rejects.toThrow(message);
  expect(fs.readdirSync(folder)).toEqual([]);
});

test('a read-only database exports, but never into its own store', async () => {
  const { at, folder, text } = await setUp();
  const writer = await Database.open(at('store'));
  await writer.load('t', [{ a: 1 }]);
  await writer.close();
  const db = await Database.open(at('store'), { readOnly: true, allowedDirectories: [folder] });
  expect(
    (await db.query(`copy (select a + $1 as b from t) to '${at('a.csv')}' (header)`, [1])).rowCount,
  ).toBe(1);
  expect(text('a.csv')).toBe('b\n2\n');
  await expect(db.export('t', at('store/a.csv'))).rejects.toMatchObject({ code: 'NOT_ALLOWED' });
  await expect(db.export('t', at('store/new/set'), { codes: true })).rejects.toMatchObject({
    code: 'NOT_ALLOWED',
  });
  await db.close();
});

describe('data sets', () => {
  test('missing parents are made, and a load of one file warns of the column that it lacks', async () => {
    const { db, at, files } = await setUp();
    await db.export('select 7 as "Order Year", 1 as n', at('lake/raw/set'), { partitionBy: ['Order Year'] });
    expect(files()).toEqual(['lake/raw/set/Order Year=7/part-0.parquet']);
    const { guesses } = await db.load('t', files().map(at));
    expect(guesses.filter((guess) => guess.unusual)).toMatchObject([{ value: 'Order Year' }]);
  });

  test('partitions are named as Hive names them', async () => {
    const { db, at, files } = await setUp();
    const keys = ['a/b', '..', null, 'NULL', '50% é=', 'a/b'];
    await db.load(
      't',
      keys.map((k, n) => ({ k, _y: n % 5, n })),
    );
    expect((await db.export('t', at('set'), { partitionBy: ['K', '_y'] })).files).toBe(5);
    const names = [
      'k=%4EULL/%5Fy=3',
      'k=../%5Fy=1',
      'k=50%25%20é%3D/%5Fy=4',
      'k=__HIVE_DEFAULT_PARTITION__/%5Fy=2',
      'k=a%2Fb/%5Fy=0',
    ];
    expect(files('set')).toEqual(names.map((name) => `${name}/part-0.parquet`));
    expect(await readParquet(at(`set/${names[4]}/part-0.parquet`))).toEqual([{ n: 0 }, { n: 5 }]);
    await expect(db.export('t', at('set'), { partitionBy: ['k'] })).rejects.toThrow(/new or empty directory/);
  });

  test('a partition gathers its rows from many small batches', async () => {
    const { db, at } = await setUp();
    const strings = ['b', null, 'a', 'b', 'c', null, 'a'];
    const sql = strings.map((_, n) => `select 1 as k, $${n + 1}::text as s, ${n} as n`).join(' union all ');
    await db.export(sql, at('set'), { parameters: strings, partitionBy: ['k'] });
    expect(await readParquet(at('set/k=1/part-0.parquet'))).toEqual(strings.map((s, n) => ({ s, n })));
  });

  test('codes keep the order of their strings, across the columns of a dictionary', async () => {
    const { db, at, files } = await setUp();
    const dictionaries = { airport: ['from', 'to'] };
    await db.load('t', [{ from: 'SFO', to: '😀', note: 'x', year: 'a' }], { dictionaries });
    await db.load('t', [
      { from: '\uFFFF', to: null, note: null, year: 'a' },
      { from: 'AMS', to: 'SFO', note: 'w', year: 'a' },
    ]);
    await db.query(`copy t to '${at('set')}' (codes, partition_by (year))`);
    expect(files('set')).toEqual(
      ['dictionaries/airport', 'dictionaries/t.note', 'rows/year=a'].map((name) => `${name}/part-0.parquet`),
    );
    expect(await readParquet(at('set/dictionaries/airport/part-0.parquet'))).toEqual(
      ['AMS', 'SFO', '\uFFFF', '😀'].map((value, code) => ({ code, value })),
    );
    expect(await readParquet(at('set/rows/year=a/part-0.parquet'))).toEqual([
      { from: 1, to: 3, note: 1 },
      { from: 2, to: null, note: null },
      { from: 0, to: 1, note: 0 },
    ]);
  });
});

describe('COPY', () => {
  test('touches no file unless its directory is allowed', async () => {
    const { db, at, files, text } = await setUp((folder) => ({ allowedDirectories: [`${folder}/in`] }));
    for (const name of ['in', 'inner', 'out/deep']) fs.mkdirSync(at(name), { recursive: true });
    fs.writeFileSync(at('out/a.csv'), '7\n');
    fs.symlinkSync(at('out/a.csv'), at('in/link.csv'));
    fs.symlinkSync(at('out/deep'), at('in/deep'));
    fs.symlinkSync(at('out/new.csv'), at('in/dangling.csv'));
    await db.exec('create table t (a integer); insert into t values (1)');
    for (const name of [
      'out/a.csv',
      'in',
      'inner/a.csv',
      'in/../out/a.csv',
      'in/link.csv',
      'in/deep/a.csv',
      'in/deep/../a.csv',
      'in/deep/new/a.csv',
      'in/new/../deep/a.csv',
      'in/new/../../out/a.csv',
    ])
      for (const way of ['to', 'from'])
        await expect(db.query(`copy t ${way} '${at(name)}' (format csv)`)).rejects.toMatchObject({
          code: 'NOT_ALLOWED',
        });
    await db.query(`copy t to '${at('in/dangling.csv')}'`);
    expect([files('out'), text('out/a.csv'), text('in/dangling.csv')]).toEqual([['a.csv'], '7\n', '1\n']);
    const closed = await Database.open();
    await expect(closed.query(`copy (select 1) to '${at('in/b.csv')}'`)).rejects.toThrow(
      /allowedDirectories/,
    );
  });

  test("takes PostgreSQL's options and column lists, and refuses the rest by name", async () => {
    const { db, at, arrays, text } = await setUp();
    fs.writeFileSync(at('a.txt'), 'x;-\n-;2\n');
    await db.exec('create table t (a integer, b text, c text)');
    expect(
      (await db.query(`copy t (b, a) from '${at('a.txt')}' (format csv, delimiter ';', null '-')`)).rowCount,
    ).toBe(2);
    expect(await arrays('table t')).toEqual([
      [null, 'x', null],
      [2, null, null],
    ]);
    await db.query(`copy t (b, a) to '${at('b.txt')}' with csv header`);
    expect(text('b.txt')).toBe('b,a\nx,\n,2\n');
    await db.query(`copy t from '${at('b.txt')}' (header true)`);
    expect(await arrays('select count(*), count(a), count(b) from t')).toEqual([[4n, 2n, 2n]]);
    await expect(db.query(`copy t to '${at('c.csv')}' (quote '!')`)).rejects.toThrow(
      /"quote" is not supported/,
    );
    await expect(db.query('copy t to stdout')).rejects.toThrow(/without a file/);
    await expect(db.query(`copy t to program 'true'`)).rejects.toThrow(/PROGRAM/);
    await expect(db.query(`copy missing from '${at('b.txt')}'`)).rejects.toMatchObject({
      code: 'UNKNOWN_TABLE',
    });
  });
});
