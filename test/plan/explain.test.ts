// Recorded plans, one file for each rewrite. After a deliberate change, record again with `npx vitest run -u`.
import { afterAll, beforeAll, expect, test } from 'vitest';
import { Database } from '../../src/index.js';

const list = (count, item) => Array.from({ length: count }, (_, index) => item(index));
const CITIES = ['Bergen', 'Osaka', 'Oslo', 'Ottawa', 'Paris', 'Porto', 'Rome'];

let db;
beforeAll(async () => {
  db = await Database.open();
  const place = { dictionaries: { place: ['city'] } };
  await db.load(
    'cities',
    CITIES.map((city, index) => ({ city, country: `c${index % 3}` })),
    place,
  );
  await db.load(
    'people',
    list(100, (id) => ({ id, city: CITIES[id % 7], age: id % 50 })),
    place,
  );
  await db.load(
    'orders',
    list(1000, (id) => ({ id, person: id % 100, amount: id % 20 })),
  );
  await db.load(
    'days',
    list(30, (index) => ({ day: `2024-0${1 + (index % 3)}-15` })),
    { types: { day: 'date' } },
  );
});
afterAll(() => db.close());

const PLANS = {
  'code-ranges': [
    "select id from people where city like 'Os%'",
    "select id from people where city not like 'Os%' or city is null",
    "select id from people where city between 'C' and 'P' and city <> 'Oslo' and age < 10",
    "select id from people where city in ('Bergen', 'Lima', 'Paris', 'Porto')",
    "select id from people where city = 'Lima'",
    "select id from people where city like 'O%a'",
    "select id from people where starts_with(city, 'Po') or left(city, 3) = 'Ber'",
  ],
  'prefix-tests': [
    "select id from people where city ~ '^Os'",
    "select id from people where city !~ '^Os.*$'",
    "select id from people where city ~ ('^' || 'Os+l?o')",
    "select id from people where city ~ '^Osl?'",
    "select id from people where city ~ '^(Ber|Rome$)|^Po[rs]'",
    "select id from people where city similar to 'P(a|o)%'",
    "select id from people where city !~ '^O.a'",
    "select id from people where city ~ '^Os|me'",
    "select id from people where city ~* '^os' or regexp_like(city, '^Os', 'n')",
    "select id from people where substring(city from 1 for 2) in ('Os', 'Ro') and city ^@ 'O'",
  ],
  'date-ranges': ["select day from days where day <= date '2024-03-31' - interval '1' month"],
  'constant-folding': [
    "select id from people where 1 + 2 < age and city = 'Os' || 'lo' and (true or age = 1)",
  ],
  contradictions: [
    "select * from people join cities using (city) where people.city > 'P' and people.city < 'O'",
    'select count(*) from people where age = null',
  ],
  pushdown: [
    "select * from (select city, count(*) as n from people group by city) g where n > 1 and city > 'P'",
    'select p.id from people p left join orders o on o.person = p.id where o.amount > 18 and p.age = 3',
    'select p.id from people p join orders o on o.person = p.id where 100 / o.amount > 20',
  ],
  'implied-conditions': ["select id from people p join cities c on p.city = c.city where c.city like 'P%'"],
  'common-factors': [
    'select o.id from people p, orders o where (o.person = p.id and p.age = 1 and o.amount = 1) or (o.person = p.id and p.age = 2 and o.amount = 2)',
  ],
  'column-pruning': ['select n from (select *, age + 1 as n, age * 2 as unused from people) p'],
  subqueries: [
    'select id from people where id in (select person from orders where amount = 3)',
    'select id from people p where not exists (select 1 from orders where person = p.id and amount > p.age)',
    'select id, (select sum(amount) from orders where person = p.id) from people p',
    'with t as (select max(age) as oldest from people) select * from t a, t b',
  ],
  'top-rows': ['select id from people order by city desc, id limit 5 offset 2'],
  'needless-sorts': ['select city, count(*) from people group by city having count(*) > 1 order by city'],
  'code-tables': [
    'select min(city), count(distinct city), count(*) from people',
    'select min(city) from people where age > 1',
  ],
  'join-order': [
    "select count(*) from orders o, cities c, people p where o.person = p.id and p.city = c.city and c.country = 'c1'",
  ],
  'equal-columns': [
    "select count(*) from people p, orders o, people q where p.id = o.person and o.person = q.id and p.age < 5 and q.city = 'Oslo'",
    'select count(*) from people p, orders o, people q where p.id = o.person and o.person = q.id and q.id = p.id',
  ],
  'shared-subexpressions': [
    'select sum(amount * (id + 1)), sum(amount * (id + 1) * 2) from orders',
    'select case when amount > 0 then id / amount end, case when amount > 1 then id / amount end from orders',
  ],
};

test.each(Object.entries(PLANS))('%s', async (name, queries) => {
  const plans = [];
  for (const sql of queries)
    plans.push(`> ${sql}\n${(await db.query(`explain ${sql}`)).toArrays().join('\n')}\n`);
  // Which codes a dictionary hands out is not the planner's business.
  await expect(plans.join('\n').replace(/\d{6,}/g, 'code')).toMatchFileSnapshot(`recorded/${name}.txt`);
});

test('EXPLAIN ANALYZE adds rows, time, skipped segments and decoded strings', async () => {
  const lines = (await db.query("explain analyze select lower(city) from people where city like 'Os%'"))
    .toArrays()
    .flat();
  expect(lines[1]).toMatch(/Scan people: city .*rows 29, time [\d.]+ ms, segments skipped 0 of 1/);
  expect(lines.at(-1)).toMatch(/^Total: rows 29, time [\d.]+ ms, strings decoded 2$/);
});

test('EXPLAIN alone runs nothing, and refuses options that it lacks', async () => {
  const progress = [];
  await db.query('explain select (select 1 / min(age) from people) from orders', [], {
    onProgress: (each) => progress.push(each),
  });
  expect(progress).toEqual([]);
  await expect(db.query('explain (format json) select 1')).rejects.toThrow(
    'The EXPLAIN option "format json" is not supported',
  );
});
