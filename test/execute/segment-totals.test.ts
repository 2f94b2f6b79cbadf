// Sums and counts that are taken from stored entries. The oracle adds bigints over the plain rows.
import { afterAll, beforeAll, expect, test } from 'vitest';
import { Database } from '../../src/index.js';

/** Each column of numbers has another layout or width. The last segment ends inside a word of its bitmaps. */
const rows = Array.from({ length: 2 * 65_536 + 1037 }, (_, id) => {
  const bits = Math.imul(id + 1, 0x9e3779b1) >>> 0;
  return {
    id,
    pick: bits % 10_007,
    kind: `k${(bits >>> 8) % (id < 2 * 65_536 ? 37 : 5)}`,
    many: `m${bits % 1500}`,
    packed: (bits >>> 5) % 3,
    byte: 255 - ((bits >>> 3) % 256),
    short: 65_535 - (bits % 7 === 0 ? bits % 65_536 : 0),
    stepped: 1000 * (bits % 900) - 500_000,
    wide: bits,
    runs: id >> 11,
    // One segment's sum is a safe integer, and that of two is not.
    large: 2 ** 37 - 70_000 + (bits % 1000),
    huge: 2 ** 50 + (bits % 1000),
    holes: id === 70_000 ? null : bits % 50,
  };
});
const SUMMED = ['packed', 'byte', 'short', 'stepped', 'wide', 'runs', 'large', 'huge', 'holes'];
const isDeleted = (row) => row.id > 65_536 && row.pick % 9 === 0;

let db;
beforeAll(async () => {
  db = await Database.open(undefined, { decimal: 'string', int64: 'bigint' });
  await db.load('t', rows);
  await db.load('thinned', rows);
  await db.exec('delete from thinned where id > 65536 and pick % 9 = 0');
});
afterAll(() => db.close());

const lines = async (sql) => (await db.query(sql)).toArrays().map(String).sort();

function totalsOf(kept, column) {
  const values = kept.map((row) => row[column]).filter((value) => value !== null);
  const sum = values.length === 0 ? null : values.reduce((total, value) => total + BigInt(value), 0n);
  return [kept.length, sum, values.length];
}

test.each([
  ['true', () => true],
  ['pick < 0', () => false],
  ['pick < 9', (row) => row.pick < 9],
  ['pick >= 300', (row) => row.pick >= 300],
  ["many = 'm7' or kind = 'k20'", (row) => row.many === 'm7' || row.kind === 'k20'],
  ["kind = 'k20' and pick < 5000", (row) => row.kind === 'k20' && row.pick < 5000],
])('totals where %s', async (condition, keep) => {
  const kept = { t: rows.filter(keep), thinned: rows.filter((row) => keep(row) && !isDeleted(row)) };
  for (const table of ['t', 'thinned']) {
    for (const column of SUMMED) {
      const sql = `select count(*), sum(${column}), count(${column}) from ${table} where ${condition}`;
      expect(await lines(sql), sql).toEqual([String(totalsOf(kept[table], column))]);
    }
  }
});

test.each(['kind', 'many'])('totals by %s', async (key) => {
  const groups = new Map(rows.map((row) => [row[key], []]));
  for (const row of rows) groups.get(row[key]).push(row);
  for (const column of SUMMED) {
    const sql = `select ${key}, count(*), sum(${column}), count(${column}), sum(byte) from t group by 1`;
    const expected = [...groups].map(([name, kept]) =>
      String([name, ...totalsOf(kept, column), totalsOf(kept, 'byte')[1]]),
    );
    expect(await lines(sql), sql).toEqual(expected.sort());
  }
  expect(await lines(`select ${key}, count(*) from t group by 1`)).toEqual(
    [...groups].map(([name, kept]) => `${name},${kept.length}`).sort(),
  );
});

test('an average divides the total by the marked rows', async () => {
  const [count, sum] = totalsOf(
    rows.filter((row) => row.pick < 700),
    'stepped',
  );
  expect(await lines('select avg(stepped) from t where pick < 700')).toEqual([String(Number(sum) / count)]);
});
