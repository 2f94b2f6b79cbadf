import { execFileSync } from 'node:child_process';
import fc from 'fast-check';
import { afterAll, beforeAll, expect, test } from 'vitest';
import { Database } from '../../src/index.js';

const EVERY_TYPE = `select 'a' as text, true as flag, 1 as small, 3000000000 as big, 0.5::float8 as real,
  19.90 as price, date '2024-02-29' as day, timestamp '2024-02-29 13:05:00.000001' as moment, null as nothing`;

let db;
let exact;
beforeAll(async () => {
  db = await Database.open();
  exact = await Database.open(undefined, { int64: 'bigint', decimal: 'string' });
});
afterAll(() => Promise.all([db.close(), exact.close()]));

test('each type has one JavaScript form, safe for JSON by default', async () => {
  const result = await db.query(EVERY_TYPE);
  const values = ['a', true, 1, 3e9, 0.5, 19.9, '2024-02-29', '2024-02-29T13:05:00.000001Z', null];
  expect(result.toArrays()).toEqual([values]);
  expect(Object.values(JSON.parse(JSON.stringify(result.rows))[0])).toEqual(values);
  expect(result.columns.map(({ type }) => type).join(' ')).toBe(
    'text boolean integer bigint double decimal(4,2) date timestamp text',
  );
  expect((await exact.query(EVERY_TYPE)).rows[0]).toMatchObject({
    small: 1,
    big: 3_000_000_000n,
    price: '19.90',
  });
});

test('an integer past 2^53 is never rounded', async () => {
  const [big, huge] = [
    await db.query('select 9007199254740993'),
    await db.query('select 12345678901234567890123'),
  ];
  expect(() => big.rows).toThrow("{ int64: 'bigint' }");
  expect(() => huge.rows).toThrow("{ decimal: 'string' }");
  expect((await exact.query('select 9007199254740993, 12345678901234567890123')).toArrays()).toEqual([
    [9007199254740993n, '12345678901234567890123'],
  ]);
});

test('no column is lost to a repeated or special name', async () => {
  const { rows, columns } = await db.query('select 1 as id, 2 as id, 3 as id_2, 4 as "__proto__"');
  expect(columns.map(({ name }) => name)).toEqual(['id', 'id', 'id_2', '__proto__']);
  expect(Object.entries(rows[0])).toEqual([
    ['id', 1],
    ['id_3', 2],
    ['id_2', 3],
    ['__proto__', 4],
  ]);
});

test('many rows come out as few do, whatever the columns are called', async () => {
  const names = [
    '__proto__',
    'constructor',
    '7',
    'a"b\\',
    "'}; throw 1; ({'",
    '${row}`',
    'line\n\u2028*/',
    'rows',
    '😀',
  ];
  const rows = Array.from({ length: 1000 }, (_, row) =>
    names.map((_, at) => ((row + at) % 7 ? `${row} ${at}` : null)),
  );
  await db.load(
    'many',
    rows.map((values, id) => ({ id, ...Object.fromEntries(values.map((value, at) => [`c${at}`, value])) })),
  );
  const list = names.map((name, at) => `c${at} as "${name.replaceAll('"', '""')}"`);
  for (const count of [3, 1000]) {
    const result = await db.query(`select ${list} from many order by id limit ${count}`);
    const expected = rows.slice(0, count);
    expect(result.toArrays()).toEqual(expected);
    expect(
      result.rows.map((row) => names.map((name) => Object.getOwnPropertyDescriptor(row, name).value)),
    ).toEqual(expected);
    expect(new Set(result.rows.map(Object.getPrototypeOf))).toEqual(new Set([Object.prototype]));
    expect(Object.keys(result.rows[0])).toHaveLength(names.length);
  }
});

test('many rows can be read where code must not be made from strings', () => {
  const code = `const { Database } = await import(${JSON.stringify(new URL('../../dist/index.js', import.meta.url))});
    const db = await Database.open();
    await db.load('t', Array.from({ length: 5000 }, (_, n) => ({ n })));
    const result = await db.query('select n from t');
    console.log(JSON.stringify([result.rows.at(-1), result.toArrays().at(-1)]));`;
  const flags = ['--disallow-code-generation-from-strings', '--input-type=module', '-e', code];
  expect(JSON.parse(execFileSync(process.execPath, flags, { encoding: 'utf8' }))).toEqual([
    { n: 4999 },
    [4999],
  ]);
});

test('a timestamp reads as it was written, also around midnight and long before 1970', async () => {
  const moment = fc
    .tuple(
      fc.integer({ min: -104_000, max: 104_000 }),
      fc.oneof(fc.constantFrom(0, 86_399_999), fc.integer({ min: 0, max: 86_399_999 })),
      fc.constantFrom('', '001', '050', '999'),
    )
    .map(([day, ms, micros]) => new Date(day * 86_400_000 + ms).toISOString().replace('Z', `${micros}Z`));
  const moments = fc.sample(moment, { numRuns: 3000, seed: 1 });
  await db.load(
    'moments',
    moments.map((at) => ({ at })),
    { types: { at: 'timestamp' } },
  );
  expect((await db.query('select * from moments')).toArrays().flat()).toEqual(moments);
});

test('parameters and template values stay values', async () => {
  const values = ["'; drop table t; --\0", 0.1, 2n ** 40n, false, null, new Date(0), 1e300, NaN];
  const result = await db.query('select $1, $2, $3, $4, $5, $6, $7, $8', values);
  expect(result.toArrays()).toEqual([
    [values[0], 0.1, 2 ** 40, false, null, '1970-01-01T00:00:00.000Z', 1e300, NaN],
  ]);
  expect((await db.sql`select ${values[0]} as a, ${0.1} + ${0.2} as b`).rows).toEqual([
    { a: values[0], b: 0.3 },
  ]);
});

test('toArrow gives text as an ordered dictionary of the strings used', async () => {
  await db.load(
    'words',
    ['pear', 'fig', null, 'quince', 'pear'].map((word) => ({ word })),
  );
  const table = await (
    await db.query(
      "select word, coalesce(word, 'lime') as filled from words where word is distinct from 'quince'",
    )
  ).toArrow();
  expect([...table.getChild('word')]).toEqual(['pear', 'fig', null, 'pear']);
  expect([...table.getChild('filled')]).toEqual(['pear', 'fig', 'lime', 'pear']);
  expect([...table.getChild('filled').data[0].dictionary]).toEqual(['fig', 'lime', 'pear']);
  expect(table.schema.fields[0].type.isOrdered).toBe(true);
});
