// Sorts of every kind of column, large enough for parts, buckets and further digits. The oracle is a stable sort of
// plain rows.
import { afterAll, beforeAll, expect, test } from 'vitest';
import { Database } from '../../src/index.js';

const SIDE = 380;
const ROWS = SIDE * SIDE;
const ODD_DOUBLES = [NaN, -0, 0, Infinity, -Infinity, 5e-324, -5e-324, Number.MAX_VALUE];
const mixedOf = (id) => (id * 7919) % 100_003;

/** For each column, its SQL and the same value in JavaScript. */
const COLUMNS = {
  id: ['id', (id) => BigInt(id)],
  word: [
    "case when id % 17 <> 0 then 'w' || mixed % 5000 end",
    (id) => (id % 17 ? `w${mixedOf(id) % 5000}` : null),
  ],
  flag: ['case when id % 5 <> 0 then mixed % 2 = 0 end', (id) => (id % 5 ? mixedOf(id) % 2 === 0 : null)],
  // With NULL, 256 values need nine bits.
  byte: [
    'case when id % 7 <> 0 then mixed % 256 - 128 end',
    (id) => (id % 7 ? BigInt((mixedOf(id) % 256) - 128) : null),
  ],
  same: ['7::bigint', () => 7n],
  // One far value leaves all others in one value of the first digits.
  stray: [
    'case when id = 9 then -4000000000000000 else mixed end',
    (id) => BigInt(id === 9 ? -4e15 : mixedOf(id)),
  ],
  huge: [
    'case when id % 11 <> 0 then (mixed % 3 - 1) * 9000000000000000000 + mixed % 1000 end',
    (id) => (id % 11 ? BigInt((mixedOf(id) % 3) - 1) * 9n * 10n ** 18n + BigInt(mixedOf(id) % 1000) : null),
  ],
  real: [
    `case ${ODD_DOUBLES.map((value, at) => `when id % 40 = ${at} then '${Object.is(value, -0) ? '-0' : value}'::float8`).join(' ')}
      when id % 40 < 39 then (mixed % 9000 - 4500)::float8 / 7 end`,
    (id) => ODD_DOUBLES[id % 40] ?? (id % 40 < 39 ? ((mixedOf(id) % 9000) - 4500) / 7 : null),
  ],
};
const rows = Array.from({ length: ROWS }, (_, id) => {
  const row = {};
  for (const name in COLUMNS) row[name] = COLUMNS[name][1](id);
  return row;
});

let db;
beforeAll(async () => {
  db = await Database.open(undefined, { threads: 2, int64: 'bigint' });
  await db.load(
    'side',
    Array.from({ length: SIDE }, (_, n) => ({ n })),
  );
  await db.exec(`create table t as select ${Object.entries(COLUMNS)
    .map(([name, [sql]]) => `${sql} as ${name}`)
    .join()}
    from (select id, id * 7919 % 100003 as mixed
      from (select a.n::bigint * ${SIDE} + b.n as id from side a, side b order by 1) ids) mixes`);
});
afterAll(() => db.close());

/** NaN is above all numbers, and -0 is 0. */
function compareValues(a, b) {
  if (Number.isNaN(a) || Number.isNaN(b)) return Number.isNaN(a) - Number.isNaN(b);
  return a < b ? -1 : a > b ? 1 : 0;
}

function sorted(list, order) {
  const keys = order.split(', ').map((key) => {
    const sign = key.includes(' desc') ? -1 : 1;
    return {
      name: key.split(' ')[0],
      sign,
      nullSign: key.includes('first') ? -1 : key.includes('last') ? 1 : sign,
    };
  });
  return list.toSorted((one, other) => {
    for (const { name, sign, nullSign } of keys) {
      const a = one[name];
      const b = other[name];
      const result =
        a === null || b === null ? nullSign * ((a === null) - (b === null)) : sign * compareValues(a, b);
      if (result !== 0) return result;
    }
    return 0;
  });
}

function expectRows(answer, expected) {
  const names = Object.keys(answer[0]);
  expect(answer.length).toBe(expected.length);
  const wrong = answer.findIndex((row, at) =>
    names.some((name) => !Object.is(row[name], expected[at][name])),
  );
  expect(answer[wrong]).toEqual(expected[wrong]);
}

test.each([
  // One word, which the pipeline packs.
  ['id, word, byte', 'word, byte desc'],
  ['id, byte, flag', 'flag desc nulls last, byte nulls first'],
  ['id, word', 'same'],
  // Several words.
  ['id, real, stray', 'real desc'],
  ['id, real, word', 'same, stray desc, real nulls first'],
  ['id, real', 'flag, real, word desc nulls last, real desc'],
  // A column without known bounds, so the rows are held first.
  ['*', 'huge desc, flag'],
  ['id, huge', 'byte, huge nulls first'],
])('%s by %s', async (columns, order) => {
  const expected = sorted(rows, order);
  expectRows((await db.query(`select ${columns} from t order by ${order}`)).rows, expected);
  for (const top of [2, 70]) {
    const { rows: first } = await db.query(`select ${columns} from t order by ${order} limit ${top}`);
    expectRows(first, expected.slice(0, top));
  }
  const few = await db.query(`select ${columns} from t where id < 3000 order by ${order}`);
  expectRows(
    few.rows,
    expected.filter(({ id }) => id < 3000),
  );
});

test('rows that tie in many wide keys are cut until a later key parts them', async () => {
  // The keys are alike in all rows but one, so some parts move for a digit and others stay.
  const keys = Array.from(
    { length: 12 },
    (_, at) => `case when id = ${10_000 * at} then -1 else 0.1 end::float8`,
  );
  const isEarly = ({ id }) => id % 10_000n === 0n && id < 120_000;
  const expected = [...rows.filter(isEarly), ...sorted(rows, 'byte desc').filter((row) => !isEarly(row))];
  expectRows((await db.query(`select id, real from t order by ${keys.join()}, byte desc`)).rows, expected);
});

test('the bounds of segments bar rows from the top before any is read, unless rows are deleted', async () => {
  await db.exec('create table u as select id, word from t');
  const plan = await db.query('explain analyze select id from u order by id desc limit 1');
  expect(plan.toArrays().join()).toMatch(/Scan u.*, rows 1, .*skipped 2 of 3/);
  await db.exec(`delete from u where id = ${ROWS - 1} or word in ('w0', 'w1')`);
  const top = async (order) =>
    (await db.query(`select ${order.split(' ')[0]} from u order by ${order} limit 1`)).toArrays();
  expect([await top('id desc'), await top('word')]).toEqual([[[BigInt(ROWS - 2)]], [['w10']]]);
});

test('computed text is sorted by its strings, and a window numbers the rows alike', async () => {
  const turned = rows.map(({ id, word, real }) => ({ id, real, word: word && [...word].reverse().join('') }));
  const expected = sorted(turned, 'word desc, real');
  expectRows(
    (await db.query('select id, reverse(word) as word from t order by 2 desc, real')).rows,
    expected,
  );
  const { rows: numbered } = await db.query(
    'select id, row_number() over (order by reverse(word) desc, real) as place from t order by 2',
  );
  expectRows(
    numbered,
    expected.map(({ id }, at) => ({ id, place: BigInt(at + 1) })),
  );
});

test('a stream gets more rows than were expected, with the NULLs of an outer join', async () => {
  const joined = rows
    .filter(({ id }) => id % 10n !== 0n)
    .map(({ id, byte }) => ({ id, n: byte === null || byte < 0 ? null : Number(byte) }));
  const sql = `select id, n from t left join (select n::integer from side) s on n = byte where id % 10 <> 0 order by n desc, id`;
  const parts = [];
  for await (const part of db.stream(sql)) parts.push(part.rows);
  expectRows(parts.flat(), sorted(joined, 'n desc, id'));
});

test('the few rows of each of many batches keep their order, and take little memory', async () => {
  const { budget } = db.session.settings;
  const { limitBytes } = budget;
  const from = 'select id, real, n from t, side where n < 100 and (id + 40 * n) % 4001 < 1';
  const expected = sorted((await db.query(from)).rows, 'real desc');
  // Over 200 batches of pairs leave some 16 rows each.
  budget.limitBytes = 2 ** 20;
  const { rows: answer } = await db
    .query(`${from} order by real desc`)
    .finally(() => (budget.limitBytes = limitBytes));
  expect(answer.length).toBeGreaterThan(3000);
  expectRows(answer, expected);
});

test('a sort counts its parts and its rows against the limit, and gives all back', async () => {
  const { budget } = db.session.settings;
  const { limitBytes } = budget;
  const sql = 'select id, word from t order by word';
  // A row is one word, and twelve bytes and a flag in the result.
  budget.limitBytes = 20 * ROWS;
  await expect(db.query(sql)).rejects.toMatchObject({ code: 'LIMIT_EXCEEDED' });
  budget.limitBytes = 24 * ROWS;
  const { rowCount } = await db.query(sql).finally(() => (budget.limitBytes = limitBytes));
  expect([rowCount, budget.usedBytes]).toEqual([ROWS, 0]);
});
