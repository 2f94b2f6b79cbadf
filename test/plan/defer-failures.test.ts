import { afterAll, beforeAll, expect, test } from 'vitest';
import { Database } from '../../src/index.js';

const NUMBERS =
  'with n as (select kind, raw::int as value, coalesce(100 / length(raw), 0) as share from readings)';

let db;
beforeAll(async () => {
  db = await Database.open();
  await db.exec(`
    create table readings (kind text, raw text);
    insert into readings values ('age', '34'), ('city', 'Oslo'), ('size', '7');
    create table kinds (kind text);
    insert into kinds values ('AGE'), ('SIZE'), ('WEIGHT')`);
});
afterAll(() => db.close());

test.each([
  ['select value from n join kinds k on upper(n.kind) = k.kind', [[7], [34]]],
  ['select value from n, kinds j, kinds k where upper(n.kind) = k.kind and j.kind = k.kind', [[7], [34]]],
  ['select value from n where upper(kind) in (select kind from kinds)', [[7], [34]]],
  [
    'select value, share from kinds k left join n on upper(n.kind) = k.kind',
    [
      [7, 100],
      [34, 50],
      [null, null],
    ],
  ],
])("a subquery's column is not computed for rows that a join drops: %s", async (sql, expected) => {
  expect((await db.query(`${NUMBERS} ${sql} order by 1`)).toArrays()).toEqual(expected);
});

test('it still fails for a row that is kept', async () => {
  await expect(
    db.query(`${NUMBERS} select value from n left join kinds k on upper(n.kind) = k.kind`),
  ).rejects.toMatchObject({ code: 'INVALID_VALUE' });
});
