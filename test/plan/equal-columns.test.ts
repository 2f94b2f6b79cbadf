// Joins whose equalities imply others, or each other, beside PostgreSQL.
import fc from 'fast-check';
import { test } from 'vitest';
import { Twins } from '../support/oracle.js';

const SIZES = [3, 7, 12, 20];
const TYPES = { a: 'integer', b: 'integer', s: 'text' };

const joins = fc.array(fc.nat(SIZES.length - 1), { minLength: 3, maxLength: 5 }).chain((tables) => {
  const alias = fc.nat(tables.length - 1).map((index) => `r${index}`);
  const columns = fc.constantFrom('aa', 'aa', 'ab', 'bb', 'ss');
  const condition = fc
    .tuple(alias, alias, columns, fc.constantFrom('=', '=', '=', '=', '=', '<=', 'is not distinct from'))
    .map(([left, right, [first, second], operator]) => `${left}.${first} ${operator} ${right}.${second}`);
  return fc.array(condition, { minLength: tables.length, maxLength: 7 }).map((conditions) => {
    const sums = tables.map((_, index) => `sum(r${index}.a * 7 + r${index}.b) as total${index}`);
    const from = tables.map((table, index) => `t${table} r${index}`);
    return `select count(*), ${sums} from ${from} where ${conditions.join(' and ')}`;
  });
});

test('every stated equality holds, whichever of them the joins use', async () => {
  const twins = await Twins.open();
  const value = fc.constantFrom(null, 0, 1, 1, 2, 3);
  const row = fc.tuple(value, value, fc.constantFrom(null, 'x', 'y', 'z'));
  for (const [index, size] of SIZES.entries())
    await twins.load(`t${index}`, TYPES, fc.sample(row, { numRuns: size, seed: index }));
  await fc.assert(
    fc.asyncProperty(joins, async (sql) => void (await twins.expectSame(sql))),
    { numRuns: 40 },
  );
  await twins.close();
});
