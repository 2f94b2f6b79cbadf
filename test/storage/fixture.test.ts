// Stores that an earlier build wrote, with fixture/write.js.
import fs from 'node:fs';
import path from 'node:path';
import { expect, onTestFinished, test } from 'vitest';
import { Database } from '../../src/index.js';
import { workspace } from '../support/command.js';
import { EXACT, isDeleted, ROWS, TAGS, VISITS } from './fixture/content.js';

async function openCopy(name) {
  const copy = workspace().at('store');
  fs.cpSync(path.join(import.meta.dirname, 'fixture', name), copy, { recursive: true });
  const db = await Database.open(copy, EXACT);
  onTestFinished(() => db.close());
  return db;
}

test.each(['format-1'])('a store of %s opens with every value, and takes changes', async (name) => {
  const db = await openCopy(name);
  const rowsOf = async (sql) => (await db.query(sql)).rows;
  const live = ROWS.filter((row) => !isDeleted(row));

  const { dictionaries } = await db.info();
  const place = dictionaries.find((dictionary) => dictionary.name === 'place');
  expect([place.users.length, place.deltaCount > 1, place.relabelCount > 0]).toEqual([2, true, true]);
  expect(dictionaries.at(-1).index).toBe('array-trie');
  expect((await db.query('select * from everything')).columns.map(({ type }) => type).join(' ')).toBe(
    'integer integer integer text text text boolean integer integer bigint bigint double double ' +
      'decimal(10,2) decimal(38,10) date timestamp timestamp double double text',
  );

  expect(await rowsOf('select * from everything')).toEqual(live);
  expect(await rowsOf('select * from visits')).toEqual(VISITS);
  expect(await rowsOf('select * from tags')).toEqual(TAGS);
  expect(await rowsOf('select * from flagged')).toEqual(
    live.filter(({ flag }) => flag).map(({ id, place }) => ({ id, place })),
  );
  const conditions = {
    'reading > 12.3': ({ reading }) => reading > 12.3 || Number.isNaN(reading),
    'reading = 0': ({ reading }) => reading === 0,
    'cents <= 0.29': ({ cents }) => cents !== null && cents <= 0.29,
    'huge > 1990': ({ huge }) => huge > 1990n,
    "second >= '2023-11-20 00:00:00.5'": ({ second }) => second >= '2023-11-20T00:00:00.5',
    "label <> 'bulk 1' and run in (1, 7) and not flag": ({ label, run, flag }) =>
      label !== null && label !== 'bulk 1' && [1, 7].includes(run) && flag === false,
  };
  for (const [condition, passes] of Object.entries(conditions)) {
    const expected = live.filter(passes).map(({ id }) => ({ id }));
    expect(await rowsOf(`select id from everything where ${condition}`), condition).toEqual(expected);
  }
  expect((await db.verify()).problems).toEqual([]);

  expect(await db.load('everything', ROWS, { bulkId: 'first' })).toMatchObject({ skipped: true });
  await expect(db.load('everything', [ROWS[0]])).rejects.toMatchObject({ code: 'CONSTRAINT_VIOLATION' });
  await db.load('everything', ROWS.filter(isDeleted));
  await db.compact();
  expect(await rowsOf('select * from everything order by id')).toEqual(ROWS);
});
