// Functions of text are computed a slice at a time. The oracle is a loop over the plain rows.
import { afterAll, beforeAll, expect, test } from 'vitest';
import { Database } from '../../src/index.js';

const rows = Array.from({ length: 5000 }, (_, id) => ({
  id,
  s: id % 97 === 0 ? null : `w${(id * 7919) % 5000}`,
}));
const named = rows.filter(({ s }) => s !== null);

let db;
beforeAll(async () => {
  db = await Database.open();
  await db.load('t', rows);
});
afterAll(() => db.close());

test.each([
  [
    "select id from t where reverse(s) like '7%' order by id",
    named.filter(({ s }) => s.endsWith('7')).map(({ id }) => [id]),
  ],
  ['select upper(s) from t order by id', rows.map(({ s }) => [s?.toUpperCase() ?? null])],
  [
    'select upper(s) u from t order by u limit 3',
    named
      .map(({ s }) => s.toUpperCase())
      .sort()
      .slice(0, 3)
      .map((s) => [s]),
  ],
  [
    'select count(*), count(b.id) from t a full join t b on upper(a.s) = upper(b.s) and a.id::text = b.id::text',
    [[2 * rows.length - named.length, rows.length]],
  ],
  [
    "select a.id, b.id from t a left join t b on a.id = b.id and strpos(a.s || b.s, '7w') > 0 order by 1",
    rows.map(({ id, s }) => [id, s?.endsWith('7') ? id : null]),
  ],
])('%s', async (sql, expected) => {
  for (const optimise of [true, false])
    expect((await db.query(sql, [], { optimise })).toArrays()).toEqual(expected);
});

test('a stream yields rows before a function of text has seen their whole segment', async () => {
  const stream = db.stream('select chr(case when id < 4999 then 65 else -1 end) from t');
  const parts = stream[Symbol.asyncIterator]();
  expect((await parts.next()).value.toArrays()[0]).toEqual(['A']);
  await parts.return();
});

test('more computed strings than one step sorts come out in order', async () => {
  const { rows: sorted } = await db.query(
    'select a.s || b.id as joined from t a, t b where b.id between 10 and 29 and a.s is not null order by 1',
  );
  const expected = named.flatMap(({ s }) => Array.from({ length: 20 }, (_, index) => `${s}${10 + index}`));
  expect(sorted.map(({ joined }) => joined).join()).toBe(expected.sort().join());
});
