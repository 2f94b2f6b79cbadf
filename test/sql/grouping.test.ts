import { afterAll, beforeAll, expect, test } from 'vitest';
import { Twins } from '../support/oracle.js';

let twins;
beforeAll(async () => {
  twins = await Twins.open();
  for (const sql of [
    'create table shops (id integer primary key, name text, code integer unique)',
    'create table sales (shop integer, day integer, item text, primary key (shop, day))',
    "insert into shops values (1, 'north', 10), (2, null, null), (3, 'east', null)",
    "insert into sales values (1, 1, 'pen'), (1, 2, 'ink'), (2, 1, 'pen'), (9, 1, null)",
  ]) {
    await twins.ask(sql);
    await twins.db.exec(sql);
  }
});
afterAll(() => twins.close());

test.each([
  'select s.*, count(item) from shops s left join sales on shop = id group by id',
  "select upper(name), count(*) from shops full join sales on shop = id group by id having name is distinct from 'east' order by code, 2",
  'select item, max(item), rank() over (order by item) from sales group by day, shop',
  'select name, day, count(*) from shops, sales group by id, rollup (day)',
  "select id, (select count(*) from sales where item < name) from shops where name <> 'x' group by id",
  "select * from (select id, name from shops group by id) s where name like 'n%'",
])('a grouped primary key brings its table: %s', (sql) => twins.expectSame(sql));

test.each([
  'select item from sales group by shop',
  'select name from shops group by code',
  'select name from shops group by rollup (id)',
  'select name from shops group by id + 0',
  'select b.name from shops a, shops b group by a.id',
  'select name from (select * from shops) s group by id',
])('nothing else does: %s', (sql) => twins.expectBothFail(sql, 'INVALID_QUERY'));

test('grouping sets inside grouping sets count towards the limit on tables', async () => {
  const cube = `group by cube (${Array(7).fill('id')})`;
  const sql = `select id from (select id from shops ${cube}) s ${cube}`;
  await expect(twins.db.query(sql)).rejects.toMatchObject({ code: 'LIMIT_EXCEEDED' });
});
