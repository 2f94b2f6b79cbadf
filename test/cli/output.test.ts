import { expect, test } from 'vitest';
import { formatBytes } from '../../src/cli/output/amounts.js';
import { encoderFor, writerFor } from '../../src/cli/output/writers.js';
import { Database } from '../../src/index.js';

async function tabled(types, pages) {
  const writer = await writerFor(types.map((type) => ({ name: 'a', type })));
  return pages.map((page) => writer.page(page)).join('') + writer.end();
}

/** Each page is one row of parameters. */
async function written(format, types, pages, isTerminal = false) {
  const db = await Database.open();
  const sql = `select ${types.map((type, at) => `$${at + 1}::${type} as a`)}`;
  const empty = (
    await db.query(
      `${sql} where false`,
      types.map(() => null),
    )
  ).toColumns();
  const encoder = encoderFor(format, empty, isTerminal);
  let text = '';
  for (const row of pages)
    for (const piece of encoder.write((await db.query(sql, row)).toColumns())) text += Buffer.from(piece);
  return text + Buffer.concat([...encoder.end()]);
}

test('a table lines up wide characters, spells control characters, and widens under a new heading', async () => {
  const first = [
    ['東京', 1],
    ['e\u0301👨‍👩‍👧', null],
  ];
  expect((await tabled(['text', 'integer'], [first, [['x', 2]], [['\x1b[2J', 3]]])).split('\n')).toEqual([
    'a    │    a',
    '─────┼─────',
    '東京 │    1',
    'e\u0301👨‍👩‍👧  │ NULL',
    'x    │    2',
    '',
    'a         │    a',
    '──────────┼─────',
    '\\u001b[2J │    3',
    '(4 rows)',
    '',
  ]);
});

test('CSV keeps NULL and the empty string apart, and changes text only for a terminal', async () => {
  const types = ['text', 'text', 'text', 'text'];
  const pages = [[null, '', 'a,"b"\n', ' \x1b']];
  expect(await written('csv', types, pages)).toBe('a,a,a,a\n,"","a,""b""\n"," \x1b"\n');
  expect(await written('csv', types, pages, true)).toBe('a,a,a,a\n,"","a,""b""\\n"," \\u001b"\n');
});

test('JSON is one array, with every column and no value lost', async () => {
  const pages = [
    [NaN, '1'],
    ['-0', null],
    [-Infinity, '\u009b'],
  ];
  expect(JSON.parse(await written('json', ['float8', 'text'], pages, true))).toEqual([
    { a: 'NaN', a_2: '1' },
    { a: -0, a_2: null },
    { a: '-Infinity', a_2: '\u009b' },
  ]);
});

test.each([
  ['table', 'a\n─\n(0 rows)\n'],
  ['csv', 'a\n'],
  ['json', '[]\n'],
  ['jsonl', ''],
])('an empty answer as %s', async (format, text) => {
  expect(await (format === 'table' ? tabled(['text'], [[]]) : written(format, ['text'], []))).toBe(text);
});

test('sizes round up into the next unit', () => {
  expect([0, 999, 1000, 999_999].map(formatBytes)).toEqual(['0 B', '999 B', '1.0 kB', '1.0 MB']);
});
