// Windows and sorted aggregates over more rows than a batch holds. The oracle is a loop over the plain rows.
import { afterAll, beforeAll, expect, test } from 'vitest';
import { Database } from '../../src/index.js';

const ROWS = 70_001;

/** In order of `id`. `part` and `step` ascend with it, and a run of each spans the end of the first batch. */
const rows = Array.from({ length: ROWS }, (_, id) => {
  const bits = Math.imul(id + 1, 0x9e3779b1) >>> 0;
  const n = id % 7 === 0 ? null : bits % 1000;
  return { id, part: Math.floor(id / 30_000), step: 3 * Math.floor(id / 5), n, word: `w${bits % 5000}` };
});

let db;
beforeAll(async () => {
  db = await Database.open();
  await db.load('t', rows.toReversed());
});
afterAll(() => db.close());

const arrays = async (sql) => (await db.query(sql)).toArrays();
const column = async (call) => (await arrays(`select ${call} from t order by id`)).flat();
const present = (frame) => frame.map(({ n }) => n).filter((n) => n !== null);
const sum = (values) => (values.length > 0 ? values.reduce((total, value) => total + value) : null);

function median(values) {
  const sorted = values.toSorted((left, right) => left - right);
  return sorted.length > 0 ? (sorted[(sorted.length - 1) >> 1] + sorted[sorted.length >> 1]) / 2 : null;
}

function expectColumn(actual, valueOf) {
  expect(actual).toHaveLength(ROWS);
  expect(rows.find((row) => actual[row.id] !== valueOf(row))).toBeUndefined();
}

test.each([
  [
    'order by id rows between 9 preceding and 4 following',
    (row, other) => other.id - row.id >= -9 && other.id - row.id <= 4,
  ],
  [
    'order by step range between 4 preceding and 3 following exclude group',
    (row, other) => Math.abs(other.step - row.step) === 3,
  ],
  [
    'order by step desc groups 1 preceding exclude ties',
    (row, other) => other === row || other.step === row.step + 3,
  ],
])('a sliding frame: %s', async (frame, holds) => {
  const frames = rows.map((row) =>
    rows
      .slice(Math.max(0, row.id - 10), row.id + 11)
      .filter((other) => other.part === row.part && holds(row, other)),
  );
  const over = `over (partition by part ${frame})`;
  expectColumn(await column(`sum(n) ${over}`), ({ id }) => sum(present(frames[id])));
  expectColumn(await column(`min(word) ${over}`), ({ id }) => frames[id].map(({ word }) => word).sort()[0]);
  expectColumn(await column(`median(n) ${over}`), ({ id }) => median(present(frames[id])));
});

test('running, wide and whole frames', async () => {
  const before = [0];
  for (const { n } of rows) before.push(before.at(-1) + n);
  const between = (start, end) => before[Math.min(end, ROWS)] - before[Math.max(start, 0)] || null;
  const sumOver = (window) => column(`nullif(sum(n) over (${window}), 0)`);
  expectColumn(await sumOver('order by step'), ({ step }) => between(0, (step / 3 + 1) * 5));
  expectColumn(await sumOver('order by id rows between 1 following and unbounded following'), ({ id }) =>
    between(id + 1, ROWS),
  );
  expectColumn(await sumOver('order by id range 40000 preceding'), ({ id }) => between(id - 40_000, id + 1));
  expectColumn(await sumOver('partition by part'), ({ part }) => between(part * 30_000, (part + 1) * 30_000));
});

test('ranks and neighbours', async () => {
  expectColumn(
    await column('rank() over (partition by part order by step)'),
    ({ id }) => (id % 30_000) - (id % 5) + 1,
  );
  expectColumn(
    await column("lag(word, 9000, 'none') over (order by id)"),
    ({ id }) => rows[id - 9000]?.word ?? 'none',
  );
});

test('aggregates that sort their rows', async () => {
  const parts = [0, 1, 2].map((part) => rows.filter((row) => row.part === part));
  expect(
    await arrays("select median(n), string_agg(word, ' ' order by id) from t group by part order by part"),
  ).toEqual(parts.map((part) => [median(present(part)), part.map(({ word }) => word).join(' ')]));
});

test('a large double leaves no trace in the frames after it', async () => {
  const values = '(values (1, 1e100::float8), (2, 1), (3, 2), (4, 4)) v (id, x)';
  expect(
    await arrays(
      `select sum(x) over w, var_pop(x) over w from ${values} window w as (order by id rows 1 preceding) order by id offset 2`,
    ),
  ).toEqual([
    [3, 0.25],
    [6, 1],
  ]);
});

test('the memory limit counts partial aggregates and joined strings', async () => {
  const small = await Database.open(undefined, { memoryLimit: 2 ** 22 });
  await small.load('t', rows.slice(0, 20_000));
  const sliding = (count) => Array.from({ length: count }, (_, width) => `max(s${width})`);
  const sums = (count) =>
    Array.from(
      { length: count },
      (_, width) => `sum(n) over (order by id rows ${width} preceding) as s${width}`,
    );
  const query = (count) => small.query(`select ${sliding(count)} from (select ${sums(count)} from t) s`);
  await query(1);
  await expect(query(8)).rejects.toMatchObject({ code: 'LIMIT_EXCEEDED' });
  await expect(
    small.query("select max(length(s)) from (select string_agg(word, '') over (order by id) as s from t) s"),
  ).rejects.toMatchObject({ code: 'LIMIT_EXCEEDED' });
  await small.close();
});

test('a signal cancels a window that would take minutes', async () => {
  const query = db.query('select median(n) over (order by id) from t', [], {
    signal: AbortSignal.timeout(100),
  });
  await expect(query).rejects.toMatchObject({ code: 'CANCELLED' });
});
