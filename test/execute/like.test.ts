// LIKE over a dictionary that is compressed and takes several units of work. The oracle is a regular expression.
import { afterAll, beforeAll, expect, test } from 'vitest';
import { Database } from '../../src/index.js';

const PIECES = ['a', 'ab', 'aab', 'plug', 'in', 'plugin', '-', 'é', '😀', '\0', 'the-longer-piece', '/', 'b'];
const STEMS = ['', '', 'p', 'plu', 'x'.repeat(61), 'stem/'.repeat(30)];

let seed = 1;
const below = (limit) => (seed = (seed * 48_271) % 2_147_483_647) % limit;
/** A rare character gets no symbol. */
const piece = () => (below(60) === 0 ? String.fromCodePoint(33 + below(3000)) : PIECES[below(PIECES.length)]);
const texts = Array.from({ length: 80_000 }, () =>
  Array.from({ length: below(12) }, piece).reduce((text, next) => text + next, STEMS[below(STEMS.length)]),
);

let db;
beforeAll(async () => {
  db = await Database.open(undefined, { threads: 1 });
  const rows = texts.map((text, id) => ({ id, text }));
  // The second bulk makes the codes' gaps and the leaves' blocks uneven.
  for (const part of [rows.slice(0, 78_000), rows.slice(78_000)])
    await db.load('t', part, { types: { text: 'text' } });
});
afterAll(() => db.close());

test.each([
  '%plugin%',
  '%a%',
  '%aaab%',
  '%ugi%',
  '%é😀%',
  '%\0-%',
  '%Z%',
  '%ѐ%',
  '%xxa%',
  '%/stem/a%',
  '%absent%',
  '%longer-piecethe-longer-pieceplug%',
  `%${'x'.repeat(61)}-%`,
  '%plugin',
  'plu%in%',
  'stem/%b_',
  '%ab_b%in%',
  '%___',
])('%j', async (pattern) => {
  const expression = new RegExp(`^${pattern.replaceAll('_', '.').replaceAll('%', '.*')}$`, 'su');
  const matches = texts.map((text) => expression.test(text));
  for (const isWanted of [true, false]) {
    const ids = [...matches.keys()].filter((id) => matches[id] === isWanted);
    const sql = `select count(*), coalesce(sum(id), 0) from t where text ${isWanted ? '' : 'not'} like $1`;
    expect((await db.query(sql, [pattern])).toArrays()).toEqual([
      [ids.length, ids.reduce((sum, id) => sum + id, 0)],
    ]);
  }
});
