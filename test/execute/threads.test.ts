// Queries that are large enough for real worker threads, and for the sample sort. The oracle is a loop over plain rows.
import { afterAll, beforeAll, expect, test } from 'vitest';
import { Database } from '../../src/index.js';

const SIDE = 780;
const ROWS = SIDE * SIDE;

/** The same rows as the SQL below makes. */
const rows = Array.from({ length: ROWS }, (_, id) => {
  const mixed = (id * 7919) % 100_003;
  return {
    id,
    mixed,
    word: id % 17 === 0 ? null : `w${mixed % 5000}`,
    heavy: id % 9 === 0 ? mixed : 5,
    real: id % 101 === 0 ? NaN : (mixed - 50_000) / 8,
    sparse: id % 10 === 0 ? mixed : null,
  };
});

let db;
let pool;
/** How many outputs of workers have held rows or groups. */
let helpedCount = 0;

beforeAll(async () => {
  db = await Database.open(undefined, { threads: 3 });
  await db.load(
    'side',
    Array.from({ length: SIDE }, (_, n) => ({ n })),
  );
  await db.exec(`
    create table t as
    select id, mixed, case when id % 17 <> 0 then 'w' || mixed % 5000 end as word,
      case when id % 9 = 0 then mixed else 5 end as heavy,
      case when id % 101 = 0 then 'NaN'::float8 else (mixed - 50000)::float8 / 8 end as real,
      case when id % 10 = 0 then mixed end as sparse
    from (select id, id::bigint * 7919 % 100003 as mixed from (select a.n * ${SIDE} + b.n as id from side a, side b order by 1) ids) mixes`);
  pool = db.session.settings.threads;
  const enlist = pool.enlist.bind(pool);
  pool.enlist = (...args) => {
    const helpers = enlist(...args);
    // The calling thread would otherwise finish before a worker has loaded its code.
    const { control } = args[1].shift;
    for (let tries = 0; args[2] > 0 && control[0] === 0 && tries < 5000; tries++)
      Atomics.wait(control, 0, 0, 10);
    const count = (outputs) => {
      helpedCount += outputs.filter(({ groups, rows }) => groups ?? rows?.size).length;
      return outputs;
    };
    return { finish: () => helpers.finish().then(count) };
  };
  await pool.start();
});
afterAll(() => db.close());

const arrays = async (sql, options) => (await db.query(sql, [], options)).toArrays();

async function withHelp(check) {
  const before = helpedCount;
  await check();
  expect(helpedCount).toBeGreaterThan(before);
}

function groupsOf(keyOf, list = rows) {
  const groups = new Map();
  for (const row of list) {
    const key = keyOf(row);
    if (groups.has(key)) groups.get(key).push(row);
    else groups.set(key, [row]);
  }
  return [...groups];
}
const total = (list, column) => list.reduce((sum, row) => sum + row[column], 0);
const lines = (answer) => answer.map(String).sort().join(';');

test.each([
  ['word', (row) => row.word],
  ['mixed', (row) => row.mixed],
  ['sparse * 1000003::bigint', (row) => row.sparse && row.sparse * 1_000_003],
  ["regexp_replace(word, '[1-8]', 'x', 'g')", (row) => row.word?.replace(/[1-8]/g, 'x') ?? null],
])('workers group by %s', async (key, keyOf) => {
  const expected = lines(
    groupsOf(keyOf).map(([value, list]) => [
      value,
      list.length,
      total(list, 'id'),
      list.at(-1).id,
      new Set(list.map(({ heavy }) => heavy)).size,
    ]),
  );
  const sql = `select ${key}, count(*), sum(id), max(id), count(distinct heavy) from t group by 1`;
  await withHelp(async () => expect(lines(await arrays(sql))).toBe(expected));
});

test('the rows that workers filter and join keep their order', async () => {
  const expected = rows
    .filter(({ mixed }) => mixed < SIDE && mixed % 3 === 0)
    .map(({ id, word }) => [id, word])
    .join();
  await withHelp(async () =>
    expect((await arrays('select id, word from t join side on mixed = n where n % 3 = 0')).join()).toBe(
      expected,
    ),
  );
});

test('a row is without a partner only if no thread has found it one', async () => {
  const found = new Set(rows.filter(({ id }) => id % 1000 === 0).map(({ mixed }) => mixed % 1000));
  const lonely = Array.from({ length: SIDE }, (_, n) => n).filter((n) => !found.has(n));
  const sql = `select count(*) filter (where id is null) from side
    left join (select id, mixed % 1000 as m from t where id % 1000 = 0) kept on m = n`;
  expect(lonely.length).toBeGreaterThan(0);
  await withHelp(async () => expect(await arrays(sql)).toEqual([[lonely.length]]));
});

test('an error in a late segment fails the query, but not one that stops before it', async () => {
  const quotient = `1000000 / (id - ${ROWS - 5})`;
  await expect(arrays(`select sum(${quotient}) from t`)).rejects.toMatchObject({ code: 'DIVISION_BY_ZERO' });
  await expect(arrays(`select ${quotient} from t`)).rejects.toMatchObject({ code: 'DIVISION_BY_ZERO' });
  expect(await arrays(`select id from t where ${quotient} < 0 limit 1 offset 500000`)).toEqual([[500_000]]);
});

test('a cancelled join stops its workers, and progress ends at all rows', async () => {
  const controller = new AbortController();
  setTimeout(() => controller.abort(), 100);
  const endless = 'select count(*) from t a, t b where a.id + b.mixed < 0';
  await expect(arrays(endless, { signal: controller.signal })).rejects.toMatchObject({ code: 'CANCELLED' });
  let last;
  const onProgress = (progress) => (last = progress);
  await withHelp(async () =>
    expect(await arrays('select sum(id) from t', { onProgress })).toEqual([[total(rows, 'id')]]),
  );
  expect(last).toEqual({ rows: ROWS, totalRows: ROWS });
});

const rank = (value) => (value === null || Number.isNaN(value) ? 1e9 : value);
test.each([
  ['word desc, mixed', (row) => [row.word === null ? -1 : 0, row.word, row.mixed], [1, -1, 1]],
  ['real desc', (row) => [rank(row.real)], [-1]],
  ['heavy, mixed desc', (row) => [row.heavy, row.mixed], [1, -1]],
  ['sparse nulls first, heavy', (row) => [row.sparse ?? -1, row.heavy], [1, 1]],
])('a large sort by %s is stable', async (order, keysOf, signs) => {
  const keys = rows.map(keysOf);
  const compare = (a, b) => {
    for (let at = 0; at < signs.length; at++)
      if (keys[a][at] !== keys[b][at]) return keys[a][at] < keys[b][at] ? -signs[at] : signs[at];
    return a - b;
  };
  const answer = await arrays(`select id, sparse from t order by ${order}`);
  expect(answer.length).toBe(ROWS);
  // Ties fall to the id, so an order without a wrong neighbour has no row twice.
  expect(
    answer.findIndex(
      ([id, sparse], at) => sparse !== rows[id].sparse || (at > 0 && compare(answer[at - 1][0], id) >= 0),
    ),
  ).toBe(-1);
});
