// Tables of several segments, where skipping, each kernel width, growing key tables and top rows come into play.
// The oracle is a loop over the plain rows.
import { afterAll, beforeAll, expect, test } from 'vitest';
import { Database } from '../../src/index.js';

const ROWS = 150_001;

/** `id` ascends; the other columns are scattered, and each needs another width. */
const rows = Array.from({ length: ROWS }, (_, id) => {
  const bits = Math.imul(id + 1, 0x9e3779b1) >>> 0;
  return {
    id,
    tiny: (bits % 200) - 100,
    small: id % 11 === 0 ? null : bits % 60_000,
    wide: bits,
    real: (bits % 1000) / 8 - 50,
    word: id % 13 === 0 ? null : `w${bits % 40_000}`,
    kind: `k${bits % 37}`,
    day: `d${String(id >> 10).padStart(3, '0')}`,
  };
});
const list = (count, item) => Array.from({ length: count }, (_, index) => item(index));

let db;
beforeAll(async () => {
  db = await Database.open();
  await db.load('t', rows, { dictionaries: { words: ['word'] } });
  await db.load(
    'w',
    list(30_000, (index) => ({ word: `w${index * 2}`, tier: index % 4 })),
    { dictionaries: { words: ['word'] } },
  );
});
afterAll(() => db.close());

const arrays = async (sql, parameters) => (await db.query(sql, parameters)).toArrays();
const compareText = (left, right) => (left < right ? -1 : left > right ? 1 : 0);

test.each([
  ['id between 65530 and 65540', (row) => row.id >= 65_530 && row.id <= 65_540],
  ['tiny >= -3 and tiny < 99', (row) => row.tiny >= -3 && row.tiny < 99],
  ['small < 100 or small is null', (row) => row.small === null || row.small < 100],
  ['not small > 33000', (row) => row.small !== null && row.small <= 33_000],
  ['wide > 2147483648 and real <= -0.125', (row) => row.wide > 2 ** 31 && row.real <= -0.125],
  ["word like 'w39%' or kind = 'k5'", (row) => row.word?.startsWith('w39') || row.kind === 'k5'],
  ["word not like '%7_'", (row) => row.word !== null && row.word.at(-2) !== '7'],
  ["day = 'd064' and tiny % 2 = 0", (row) => row.day === 'd064' && row.tiny % 2 === 0],
])('where %s', async (condition, keep) => {
  const kept = rows.filter(keep);
  expect(await arrays(`select count(*) from t where ${condition}`)).toEqual([[kept.length]]);
  expect((await arrays(`select id, word, small from t where ${condition}`)).join()).toBe(
    kept.map(({ id, word, small }) => [id, word, small]).join(),
  );
});

test.each(
  ['tiny', 'small', 'wide', 'real', 'word', 'kind'].flatMap((column) =>
    [3, 18, 300].map((count) => [column, count]),
  ),
)('%s in a list of %i', async (column, count) => {
  const wanted = list(count, (index) => rows[index * 97 + 1][column]).filter((value) => value !== null);
  const set = new Set(wanted);
  const total = rows.reduce((sum, row) => sum + (set.has(row[column]) ? row.id : 0), 0);
  expect(await arrays(`select sum(id) from t where ${column} = any($1)`, [wanted])).toEqual([[total]]);
});

test.each([['word'], ['id'], ['small'], ['wide'], ['real'], ['day', 'kind'], ['word', 'tiny']])(
  'group by %s %s',
  async (...columns) => {
    const groups = new Map();
    for (const row of rows) {
      const key = columns.map((column) => row[column]).join();
      const [count, sum] = groups.get(key) ?? [0, 0];
      groups.set(key, [count + 1, sum + row.tiny]);
    }
    const answer = await arrays(`select ${columns}, count(*), sum(tiny) from t group by ${columns}`);
    expect(answer.map(String).sort().join(';')).toBe([...groups].map(String).sort().join(';'));
  },
);

test.each([
  ['word, id', (a, b) => (a.word === null) - (b.word === null) || compareText(a.word ?? '', b.word ?? '')],
  ['small desc, id', (a, b) => (b.small ?? Infinity) - (a.small ?? Infinity) || 0],
  ['real, kind desc, wide', (a, b) => a.real - b.real || compareText(b.kind, a.kind) || a.wide - b.wide],
  ['day desc, id', (a, b) => compareText(b.day, a.day)],
])('order by %s, whole and cut', async (order, compare) => {
  const ids = rows.toSorted(compare).map(({ id }) => id);
  expect((await arrays(`select id from t order by ${order}`)).join()).toBe(ids.join());
  expect((await arrays(`select id from t order by ${order} limit 20 offset 5`)).flat()).toEqual(
    ids.slice(5, 25),
  );
});

test('joins on unique and on repeated keys', async () => {
  const tierOf = ({ word }) =>
    word !== null && Number(word.slice(1)) % 2 === 0 ? (Number(word.slice(1)) / 2) % 4 : null;
  const tiers = [0, 1, 2, 3, null].map((tier) => [tier, rows.filter((row) => tierOf(row) === tier).length]);
  expect(await arrays('select tier, count(*) from t left join w using (word) group by 1 order by 1')).toEqual(
    tiers,
  );
  expect(await arrays('select tier, count(*) from t join w using (word) where tier = 1 group by 1')).toEqual([
    tiers[1],
  ]);
  const pairs = rows
    .slice(0, 80)
    .reduce((sum, few) => sum + rows.filter((row) => row.kind === few.kind && row.tiny > few.tiny).length, 0);
  expect(
    await arrays('select count(*) from t a join t b on a.kind = b.kind and a.tiny > b.tiny where b.id < 80'),
  ).toEqual([[pairs]]);
});

test('a correlated subquery and a shared query span batches', async () => {
  const best = new Map();
  for (const { kind, wide } of rows) best.set(kind, Math.max(wide, best.get(kind) ?? 0));
  const ids = rows.filter(({ kind, wide }) => wide === best.get(kind)).map(({ id }) => id);
  expect(
    (
      await arrays(
        'select id from t a where wide = (select max(wide) from t where kind = a.kind) order by id',
      )
    ).flat(),
  ).toEqual(ids);
  expect(
    await arrays('with s as (select id from t) select count(*) from s a join s b on a.id = b.id + 1'),
  ).toEqual([[ROWS - 1]]);
});

async function analyze(sql) {
  const text = (await arrays(`explain analyze ${sql}`)).join('\n');
  const figure = (pattern) => [...text.matchAll(pattern)].map((match) => Number(match[1]));
  return {
    skipped: figure(/segments skipped (\d+)/g),
    decoded: figure(/strings decoded (\d+)/g)[0],
    rows: figure(/rows (\d+)/g),
  };
}

test('scans skip segments by their bounds, by a join and by the top rows', async () => {
  expect(await analyze("select id from t where day like 'd14%'")).toMatchObject({ skipped: [2], decoded: 0 });
  expect((await analyze("select id from t where word = 'absent'")).skipped).toEqual([3]);
  expect((await analyze('select 1 from t join (values (7), (9)) v (id) using (id)')).skipped).toEqual([2]);
  expect((await analyze('select id from t order by day limit 3')).skipped).toEqual([2]);
});

test('a limit stops the scan', async () => {
  expect(Math.max(...(await analyze('select id from t limit 1')).rows)).toBe(256);
});

test('joins, groups and sorts touch no string, and functions touch each once', async () => {
  const sql = 'select word, count(*), min(kind) from t join w using (word) group by word order by 3, 1';
  expect((await analyze(sql)).decoded).toBe(0);
  expect((await analyze('select upper(kind), count(*) from t group by 1')).decoded).toBe(37);
  const inRange = new Set(
    [...rows.map(({ word }) => word), ...list(30_000, (index) => `w${index * 2}`)].filter((word) =>
      word?.startsWith('w12'),
    ),
  );
  expect((await analyze("select count(*) from t where word like 'w12%3'")).decoded).toBe(inRange.size);
});

test('a few rows join whole segments on a key of many columns', async () => {
  const equalities = list(40, (index) => `a.real + ${index} = b.real + ${index}`).join(' and ');
  const sql = `select a.id from t a join (select real from t where id = 7) b on ${equalities}`;
  expect((await arrays(sql)).flat()).toEqual(
    rows.filter(({ real }) => real === rows[7].real).map(({ id }) => id),
  );
});

test('a selective scan keeps its rows when paused streams hold all arenas', async () => {
  const streams = list(12, () => db.stream('select id from t')[Symbol.asyncIterator]());
  for (const stream of streams) await stream.next();
  const answer = await arrays('select id, word, small from t where id % 1000 = 0');
  for (const stream of streams) await stream.return();
  expect(answer).toEqual(
    rows.filter(({ id }) => id % 1000 === 0).map(({ id, word, small }) => [id, word, small]),
  );
});
