// Many groups, whose state changes its form as rows arrive and is read in parts. The oracle is a loop over plain rows.
import { afterAll, beforeAll, expect, test } from 'vitest';
import { Database } from '../../src/index.js';

const ROWS = 140_000;
const KEYS = 70_001;
/** Rows from here on lie in the last segment. */
const LATE = 135_000;

const rows = Array.from({ length: ROWS }, (_, id) => {
  const late = id >= LATE;
  return {
    // Every seventh key has no row.
    key: Math.floor((((id * 7919) % KEYS) * 7) / 6),
    debt: -1 - ((id * 31) % 9973),
    // One key's total leaves 32 bits bit by bit, and only in the last rows.
    hot: id % 2 ? 0 : id >> 1,
    rise: id % 2 ? 31_000 : 1,
    fall: id % 2 ? -31_000 : 1,
    // These could overflow, were they of one key.
    spread: 16_000 + (id % 7),
    leap: late ? 2 ** 52 * (id % 2 ? 1 : -1) : 1,
    real: late && id % 3 === 0 ? null : (id % 50_000) / 4,
  };
});

let db;
beforeAll(async () => {
  db = await Database.open();
  await db.load('t', rows);
});
afterAll(() => db.close());

const arrays = async (sql) => (await db.query(sql)).toArrays();
const lines = (answer) => answer.map(String).sort().join(';');

function totalsBy(keyOf, column) {
  const totals = new Map();
  for (const row of rows) totals.set(keyOf(row), (totals.get(keyOf(row)) ?? 0) + row[column]);
  return [...totals];
}

test.each([
  ['key', 'debt'],
  ['key', 'spread'],
  ['key', 'leap'],
  ['hot', 'rise'],
  ['hot', 'fall'],
])('totals by %s of %s stay exact past 32 bits', async (key, column) => {
  const expected = totalsBy((row) => row[key], column);
  expect(lines(await arrays(`select ${key}, sum(${column}) from t group by 1`))).toBe(lines(expected));
});

test('a hashed key may have its first NULL late', async () => {
  const expected = totalsBy((row) => `${row.real ?? ''},${row.key % 2}`, 'debt');
  expect(lines(await arrays('select real, key % 2, sum(debt) from t group by 1, 2'))).toBe(lines(expected));
});

// The total of a key without rows would be 0, and come first.
test.each([
  ['key', 'desc'],
  ['key', 'asc'],
  ['key::float8', 'desc'],
])('the top totals by %s, %s, are of groups that have rows', async (key, direction) => {
  const sign = direction === 'asc' ? 1 : -1;
  const expected = totalsBy((row) => row.key, 'debt').sort((a, b) => sign * (a[1] - b[1]) || b[0] - a[0]);
  const sql = `select ${key}, sum(debt) from t group by 1 order by 2 ${direction}, 1 desc limit 30`;
  expect(await arrays(sql)).toEqual(expected.slice(0, 30));
});

test('a join asks a grouping for the totals that it holds', async () => {
  const wanted = [-5000, -9001, 0];
  const expected = totalsBy((row) => row.key, 'debt').filter(([, total]) => wanted.includes(total));
  const sql = `select key, total from (select key, sum(debt) as total from t group by 1) totals
    join (values (${wanted.join('), (')})) wanted (total) using (total)`;
  expect(expected.length).toBeGreaterThan(0);
  expect(lines(await arrays(sql))).toBe(lines(expected));
});
