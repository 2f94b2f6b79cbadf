import { afterAll, beforeAll, expect, test } from 'vitest';
import { Database } from '../../src/index.js';

const LONG_NAME = 'how satisfied were you with the service that you received on your last visit';

let db;
beforeAll(async () => {
  db = await Database.open();
  await db.load('People', [{ Name: 'Ann', x: 1, X: 2, [`${LONG_NAME} 1`]: 3, [`${LONG_NAME} 2`]: 4 }]);
});
afterAll(() => db.close());

const failure = (sql, parameters) =>
  db.query(sql, parameters).then(
    () => expect.unreachable(),
    (error) => error,
  );

test('an error has a caret, a line and a column, and suggests the nearest name', async () => {
  const error = await failure("select 1,\n  '東京é', nmae from people");
  expect(error).toMatchObject({ code: 'UNKNOWN_COLUMN', line: 2, column: 10 });
  expect(error.message.split('\n')).toEqual([
    'There is no column "nmae". Did you mean "Name"?',
    "LINE 2:   '東京é', nmae from people",
    '                   ^',
  ]);
  expect((await failure('select * from peopel')).message).toContain('Did you mean "People"?');
  expect((await failure('select lowr(name) from people')).message).toContain('Did you mean "lower"?');
  expect(await failure("select '😀' frm x y")).toMatchObject({ code: 'SYNTAX_ERROR', line: 1, column: 16 });
});

test('control characters in SQL do not reach a message', async () => {
  expect((await failure('select "\u001b[2J" from people')).message).not.toContain('\u001b');
  expect(await failure("select 'a\0'")).toMatchObject({ code: 'SYNTAX_ERROR', column: 10 });
});

test('names match in any case when one fits, and results keep their spelling', async () => {
  const { rows } = await db.query(
    'select NAME, name as FullName, 1 Total, 2 as "Q q", x, "X", count(*) as Year from PEOPLE group by 1, x, "X"',
  );
  expect(rows).toEqual([{ Name: 'Ann', FullName: 'Ann', Total: 1, 'Q q': 2, x: 1, X: 2, Year: 1 }]);
});

test("names past PostgreSQL's 63 bytes stay whole", async () => {
  const { rows } = await db.query(
    `select "${LONG_NAME} 2", people."${LONG_NAME} 1" as "${LONG_NAME} 3" from people`,
  );
  expect(rows).toEqual([{ [`${LONG_NAME} 2`]: 4, [`${LONG_NAME} 3`]: 3 }]);
});

test.each([
  ['length', `select ${' '.repeat(9 * 2 ** 20)}1`],
  ['parentheses', `select ${'('.repeat(50_000)}1${')'.repeat(50_000)}`],
  ['a chain of operators', `select ${'1+'.repeat(400)}1`],
  ['a very long chain of operators', `select ${'1+'.repeat(100_000)}1`],
  ['subqueries', `select ${'(select '.repeat(200)}1${')'.repeat(200)}`],
  ['unions', `${'select 1 union all '.repeat(400)}select 1`],
  ['an expression that doubles', `select ${'('.repeat(40)}true${' between false and true)'.repeat(40)}`],
])('SQL past a limit is refused: %s', async (_, sql) => {
  expect((await failure(sql)).code).toBe('LIMIT_EXCEEDED');
  expect((await db.query('select 1 as one')).rows).toEqual([{ one: 1 }]);
});

test('SQL just within the limits runs', async () => {
  expect((await db.query(`select ${'x+'.repeat(290)}1 as n from people`)).rows).toEqual([{ n: 291 }]);
  expect((await db.query(`${'select 1 union all '.repeat(290)}select 1`)).rowCount).toBe(291);
  const chain = Array.from(
    { length: 100 },
    (_, at) => `c${at + 1} as (select a.n + b.n - 1 as n from c${at} a, c${at} b)`,
  );
  expect((await db.query(`with c0 as (select 1 as n), ${chain} select n from c100`)).rows).toEqual([
    { n: 1 },
  ]);
});

test.each([
  ['select $2', [1], 'There is no value for $2'],
  ['select $1', [1, 2], '2 parameters were given, but the SQL uses 1'],
  ['select $1', [undefined], 'Parameter $1 is undefined'],
  ['select $1', [{}], 'Parameter $1 has no SQL value'],
  ['select 1 in ($1)', [[1]], '= any($1)'],
  ['select $1', ['\uD800'], 'lone surrogate'],
  ['select 1; select 2', [], 'several statements'],
  ['-- nothing', [], 'no statement'],
])('%s with %j is refused', async (sql, parameters, words) => {
  expect((await failure(sql, parameters)).message).toContain(words);
});
