// What the SQL scripts cannot ask PostgreSQL: result types, departures, and every day and padding length.
import { createHash } from 'node:crypto';
import { afterAll, beforeAll, expect, test } from 'vitest';
import { FIRST_DAY, LAST_DAY } from '../../src/base/calendar.js';
import { civilOf, dayOf } from '../../src/execute/functions/civil.js';
import { md5 } from '../../src/execute/functions/md5.js';
import { Database } from '../../src/index.js';

let db;
beforeAll(async () => {
  db = await Database.open();
});
afterAll(() => db.close());

test.each([
  ['round(2.345, 2)', 'decimal(4,2)', 2.35],
  ['round(2 / 3.0, 2)', 'decimal(38,2)', 0.67],
  ['round(1.005::float8, 2)', 'double', 1.01],
  ['floor(7)', 'double', 7],
  ['7::bigint & 3', 'bigint', 3],
  ['exp(-1000::float8)', 'double', 0],
  ["strpos('😀a', 'a')", 'integer', 2],
  ["upper('straße é')", 'text', 'STRAßE É'],
  ["regexp_replace('a' || $1 || 'b', '\\0', '-')", 'text', 'a-b'],
  ["extract(second from timestamp '2024-01-01 00:00:01.5')", 'decimal(21,6)', 1.5],
  ["date_part('year', date '2024-01-01')", 'double', 2024],
  ["date '2024-01-31' + interval '1' month", 'timestamp', '2024-02-29T00:00:00.000Z'],
  ["interval '26 hours' + '1 day'", 'interval', '1 day 26:00:00'],
])('%s is a %s', async (expression, type, value) => {
  const { columns, rows } = await db.query(
    `select ${expression} as x`,
    expression.includes('$1') ? ['\0'] : [],
  );
  expect([columns[0].type, rows[0].x]).toEqual([type, value]);
});

test('an interval is text in Arrow, and no table takes one', async () => {
  const result = await db.query("select * from (values (interval '-1 mon'), (null)) v (gap)");
  expect([...(await result.toArrow()).getChild('gap')]).toEqual(['-1 mons', null]);
  for (const sql of ['create table t (gap interval)', "create table t as select interval '1 day' as gap"]) {
    await expect(db.exec(sql)).rejects.toMatchObject({ code: 'UNSUPPORTED' });
  }
});

test('a pattern that makes a backtracking engine hang is matched', async () => {
  const sql =
    "select repeat('a', 100000) || '!' ~ '^(a|aa)+$' as x, regexp_count(repeat('ab ', 20000), '\\m(\\w+)+\\M') as n";
  expect((await db.query(sql)).rows).toEqual([{ x: false, n: 20000 }]);
});

test('the calendar agrees with Date over a whole cycle of 400 years, and at both ends', () => {
  const days = [FIRST_DAY, LAST_DAY, ...Array.from({ length: 146_097 }, (_, index) => index - 70_000)];
  const wrong = days.filter((count) => {
    const date = new Date(count * 86_400_000);
    const { year, month, day } = civilOf(count);
    const same =
      year === date.getUTCFullYear() && month === date.getUTCMonth() + 1 && day === date.getUTCDate();
    return !same || dayOf(year, month, day) !== count;
  });
  expect(wrong).toEqual([]);
});

test('md5 agrees with Node for every length of padding', () => {
  const texts = Array.from({ length: 130 }, (_, length) => `é${'x'.repeat(length)}`);
  expect(texts.map(md5)).toEqual(texts.map((text) => createHash('md5').update(text).digest('hex')));
});
