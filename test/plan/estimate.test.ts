// Estimates of joins, against the rows that they turn out to have.
import { afterAll, beforeAll, expect, test } from 'vitest';
import { Database } from '../../src/index.js';

const ORDERS = 40_000;
const scattered = (index) => Math.imul(index + 1, 0x9e3779b1) >>> 1;
const keysOf = (order) => ({
  gapped: order * 10,
  scattered: scattered(order),
  customer: (scattered(order) % 3000) * 1000,
  day: order % 200,
  slot: Math.floor(order / 200),
});

let db;
beforeAll(async () => {
  db = await Database.open();
  const load = (table, length, row) =>
    db.load(
      table,
      Array.from({ length }, (_, index) => row(index)),
    );
  await load('orders', ORDERS, keysOf);
  await load('items', 4 * ORDERS, (index) => keysOf(index >> 2));
  await load('customers', 9000, (index) => ({ customer: index * 1000, kind: index % 10 }));
});
afterAll(() => db.close());

test.each([
  ['ascending keys with gaps', 'orders o join items i using (gapped) where o.day < 20'],
  ['scattered keys whose rows lie together', 'orders o join items i using (scattered) where o.day < 20'],
  ['a sparse key in no order', 'customers c join orders o using (customer) where kind = 1'],
  ['a composite key', 'orders o join items i using (day, slot, gapped) where o.customer < 500000'],
  [
    'three equal columns',
    'orders o, items i, orders p where o.gapped = i.gapped and i.gapped = p.gapped and p.gapped = o.gapped',
  ],
  ['a semi join', 'customers where customer in (select customer from items)'],
  ['an anti join', 'customers c where not exists (select from items where customer = c.customer)'],
])('%s', async (_, from) => {
  const plan = (await db.query(`explain analyze select count(*) from ${from}`)).toArrays().join('\n');
  const [estimated, rows] = /join .*estimated (\d+), rows (\d+)/i.exec(plan).slice(1).map(Number);
  expect(Math.max(estimated / rows, rows / estimated), plan).toBeLessThan(1.3);
});
