// Queries that are large enough for real worker threads, and for a sort in parts. The oracle is a loop over plain rows.
import { afterAll, beforeAll, expect, test } from 'vitest';
import { isStopped } from '../../src/execute/pipeline/shift.js';
import { Database } from '../../src/index.js';

const SIDE = 780;
const ROWS = SIDE * SIDE;
const MODULUS = 100_003;
const words = Array.from({ length: 5000 }, (_, n) => `w${n}`);

/** The same rows as the SQL below makes. */
const rows = Array.from({ length: ROWS }, (_, id) => {
  const mixed = (id * 7919) % MODULUS;
  return {
    id,
    mixed,
    word: id % 17 === 0 ? null : words[mixed % 5000],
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
    from (select id, id::bigint * 7919 % ${MODULUS} as mixed from (select a.n * ${SIDE} + b.n as id from side a, side b order by 1) ids) mixes`);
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

function groupsOf(keyOf, list) {
  const groups = new Map();
  for (const row of list) (groups.get(keyOf(row)) ?? groups.set(keyOf(row), []).get(keyOf(row))).push(row);
  return [...groups];
}
const total = (list, column) => list.reduce((sum, row) => sum + row[column], 0);
const lines = (answer) => answer.map(String).sort().join(';');

async function withHelp(check) {
  const before = helpedCount;
  await check();
  expect(helpedCount).toBeGreaterThan(before);
}

/** For each key: the count, the sum and the greatest of the ids, and how many values of `heavy` there are. */
function totalsBy(keyOf) {
  const groups = new Map();
  const seen = new Set();
  for (const row of rows) {
    const { id, heavy } = row;
    const key = keyOf(row);
    let group = groups.get(key);
    if (!group)
      groups.set(key, (group = { first: id, count: 0, sum: 0, max: 0, distinct: 0, hasFive: false }));
    group.count++;
    group.sum += id;
    group.max = id;
    // Most rows hold 5, and need no set.
    const isNew = heavy === 5 ? !group.hasFive : seen.size < seen.add(group.first * MODULUS + heavy).size;
    group.hasFive ||= heavy === 5;
    if (isNew) group.distinct++;
  }
  return groups;
}

const masked = new Map(words.map((word) => [word, word.replace(/[1-8]/g, 'x')]));

test.each([
  ['word', (row) => row.word],
  ['mixed', (row) => row.mixed],
  ['sparse * 1000003::bigint', (row) => row.sparse && row.sparse * 1_000_003],
  ["regexp_replace(word, '[1-8]', 'x', 'g')", (row) => masked.get(row.word) ?? null],
])('workers group by %s', async (key, keyOf) => {
  const unseen = totalsBy(keyOf);
  const isRight = ([value, count, sum, max, distinct]) => {
    const group = unseen.get(value);
    return (
      unseen.delete(value) &&
      group.count === count &&
      group.sum === sum &&
      group.max === max &&
      group.distinct === distinct
    );
  };
  const sql = `select ${key}, count(*), sum(id), max(id), count(distinct heavy) from t group by 1`;
  await withHelp(async () => expect((await arrays(sql)).find((row) => !isRight(row))).toBeUndefined());
  expect(unseen.size).toBe(0);
});

test('totals that fit 32 bits on each thread need not fit together', async () => {
  await db.exec(`create table amounts as
    select case when id % 2 = 0 then mixed else 0 end as key, id % 9 as few, 7100 + id % 9 as amount from t`);
  const expected = groupsOf((row) => (row.id % 2 ? 0 : row.mixed), rows).map(([key, list]) => {
    const few = list.reduce((sum, { id }) => sum + (id % 9), 0);
    return [key, few, 7100 * list.length + few];
  });
  const sql = 'select key, sum(few), sum(amount) from amounts group by 1';
  await withHelp(async () => expect(lines(await arrays(sql))).toBe(lines(expected)));
});

test.each([
  ['kind', (row) => `k${row.id % 3}`],
  ['label', (row) => `l${row.mixed % 700}`],
])('whole segments are summed by %s as they are stored', async (key, keyOf) => {
  const expected = groupsOf(keyOf, rows).map(([value, list]) => [
    value,
    list.length,
    total(list, 'id'),
    -1000 * total(list, 'mixed'),
    total(list, 'heavy') / list.length,
  ]);
  await db.exec(`create table if not exists named as
    select 'k' || id % 3 as kind, 'l' || mixed % 700 as label, id, heavy, -1000 * mixed as debt from t`);
  const answer = await arrays(
    `select ${key}, count(*), sum(id), sum(debt), avg(heavy) from named group by 1`,
  );
  expect(lines(answer)).toBe(lines(expected));
});

test.each([
  ['unique', 'id < 100003', (row) => row.id < 100_003],
  ['repeated', 'id < 150000 and mixed > 9', (row) => row.id < 150_000 && row.mixed > 9],
])('a large build side with %s keys is packed for its probes', async (_, condition, keep) => {
  const partners = new Map(groupsOf((row) => row.mixed, rows.filter(keep)));
  const expected = [0, 0, 0, 0, 0];
  for (const { mixed } of rows) {
    for (const { id, heavy, sparse, word } of partners.get(mixed) ?? []) {
      [id * (mixed % 7), id % 200, heavy % 40_000, sparse ?? 0, +(word === `w${mixed % 5000}`)].forEach(
        (value, at) => (expected[at] += value),
      );
    }
  }
  const sql = `select sum(b.id * (a.mixed % 7)), sum(tiny), sum(small), sum(b.sparse), count(*) filter (where b.text = 'w' || a.mixed % 5000)
    from t a join (select mixed, max(id) as id, max(id % 200) as tiny, max(heavy % 40000) as small, max(sparse) as sparse,
      max(coalesce(word, '')) as text from t where ${condition} group by mixed, t.id) b on a.mixed = b.mixed`;
  expect(await arrays(sql)).toEqual([expected]);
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

test('an error on a worker stops the other threads', async () => {
  const { enlist } = pool;
  let stopped;
  pool.enlist = (...args) => {
    const helpers = enlist(...args);
    const { shift } = args[1];
    for (let tries = 0; !isStopped(shift) && tries < 1000; tries++) Atomics.wait(shift.control, 1, 0, 10);
    stopped = isStopped(shift);
    return helpers;
  };
  const failed = arrays('select sum(1000000 / id) from t').finally(() => (pool.enlist = enlist));
  await expect(failed).rejects.toMatchObject({ code: 'DIVISION_BY_ZERO' });
  expect(stopped).toBe(true);
});

test('merging groups needs no more memory than one thread does', async () => {
  // These keys nearly fill a hash table, so room for a long step of further keys would make it grow.
  const sql = `select count(*) from
    (select (id % 160000)::float8, count(mixed + heavy + sparse) as n from t group by 1) totals where n < 5`;
  const { budget } = db.session.settings;
  const peakOf = async (threadCount) => {
    const [{ onUse }, { count }] = [budget, pool];
    let peak = 0;
    budget.onUse = (bytes) => (peak = Math.max(peak, bytes));
    pool.count = threadCount;
    const answer = await arrays(sql).finally(() => ([budget.onUse, pool.count] = [onUse, count]));
    expect(answer).toEqual([[160_000]]);
    return peak;
  };
  const alone = await peakOf(1);
  await withHelp(async () => expect(await peakOf(3)).toBeLessThan(1.25 * alone));
});

test('a cancelled join stops its workers, and progress ends at all rows', async () => {
  const controller = new AbortController();
  setTimeout(() => controller.abort(), 100);
  const endless = 'select count(*) from t a, t b where a.id + b.mixed < 0';
  await expect(arrays(endless, { signal: controller.signal })).rejects.toMatchObject({ code: 'CANCELLED' });
  let last;
  const onProgress = (progress) => (last = progress);
  await withHelp(async () =>
    expect(await arrays('select sum(id + 1) from t', { onProgress })).toEqual([[(ROWS * (ROWS + 1)) / 2]]),
  );
  expect(last).toEqual({ rows: ROWS, totalRows: ROWS });
});

test('a sum of stored entries asks no worker, and its progress ends at all rows', async () => {
  const before = helpedCount;
  let last;
  const onProgress = (progress) => (last = progress);
  expect(await arrays('select sum(id) from t', { onProgress })).toEqual([[(ROWS * (ROWS - 1)) / 2]]);
  expect([helpedCount, last]).toEqual([before, { rows: ROWS, totalRows: ROWS }]);
});

const wordRanks = new Map(words.toSorted().map((word, rank) => [word, rank]));
/** Each order as one number for a row. NULL and NaN are greater than any value. */
test.each([
  ['word desc, mixed', (row) => row.mixed - MODULUS * (wordRanks.get(row.word) ?? words.length)],
  ['real desc', (row) => (Number.isNaN(row.real) ? -Infinity : -row.real)],
  ['heavy, mixed desc', (row) => MODULUS * row.heavy - row.mixed],
  ['sparse nulls first, heavy', (row) => MODULUS * (row.sparse ?? -1) + row.heavy],
])('a large sort by %s is stable', async (order, keyOf) => {
  const keys = new Float64Array(ROWS);
  for (const row of rows) keys[row.id] = keyOf(row);
  const isBefore = (a, b) => keys[a] < keys[b] || (keys[a] === keys[b] && a < b);
  const answer = await arrays(`select id, sparse from t order by ${order}`);
  expect(answer.length).toBe(ROWS);
  // Ties fall to the id, so an order without a wrong neighbour has no row twice.
  expect(
    answer.findIndex(
      (row, at) => row[1] !== rows[row[0]].sparse || (at > 0 && !isBefore(answer[at - 1][0], row[0])),
    ),
  ).toBe(-1);
});

test('hash tables that grow with pauses keep all keys', async () => {
  // Most keys come twice, and there are enough of them for a large table to grow.
  const keys = '(select (id + n * 150000)::float8 as key from t, side where n < 2) keys';
  const count = ROWS + 150_000;
  const groups = `select key, count(*) as n from ${keys} group by 1`;
  const sql = `select count(*), sum(n), count(distinct key) from (${groups}) totals join ${keys} using (key)`;
  const twice = 2 * ROWS - count;
  await withHelp(async () => expect(await arrays(sql)).toEqual([[2 * ROWS, 2 * ROWS + 2 * twice, count]]));
});
