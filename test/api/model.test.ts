// Any history of changes, beside a plain array of rows. Snapshots are streams that have read their first part.
import fs from 'node:fs';
import os from 'node:os';
import path from 'node:path';
import fc from 'fast-check';
import { afterAll, expect, test } from 'vitest';
import { Database } from '../../src/index.js';
import { compareUtf8, hardString } from '../support/strings.js';

const root = fs.mkdtempSync(path.join(os.tmpdir(), 'lexicol-model-'));
afterAll(() => fs.rmSync(root, { recursive: true }));

const text = fc.option(hardString);
const row = fc.record({ id: fc.nat(40), s: text }, { noNullPrototype: true });
const change = fc.oneof(
  fc.record({
    kind: fc.constantFrom('load', 'replace'),
    rows: fc.array(row, { minLength: 1, maxLength: 6 }),
  }),
  fc.record({ kind: fc.constantFrom('insert', 'crowd'), row }),
  fc.record({ kind: fc.constantFrom('update', 'delete'), from: hardString, row }),
  fc.record({ kind: fc.constant('shift'), by: fc.integer({ min: -3, max: 3 }), below: fc.nat(40) }),
);
const action = fc.oneof(
  { weight: 5, arbitrary: change },
  {
    weight: 1,
    arbitrary: fc.record({
      kind: fc.constantFrom('commit', 'roll back'),
      changes: fc.array(change, { maxLength: 4 }),
    }),
  },
  { weight: 3, arbitrary: fc.record({ kind: fc.constantFrom('compact', 'cluster', 'reopen', 'snapshot') }) },
);

/** Bulks that close in on one gap of the shared dictionary until codes move. */
async function crowd(db, start) {
  for (let word = start, relabelled = 0; relabelled === 0; word += '150-') {
    const rows = Array.from({ length: 300 }, (_, index) => ({ s: `${word}${index}` }));
    ({ relabelled } = await db.load('crowd', rows, { dictionaries: { word: ['s'] } }));
  }
  await db.exec('drop table crowd');
}

/** The change as a call, and the rows that it should leave. */
function meaning(db, rows, { kind, row, rows: bulk, from, by, below }) {
  const isHit = ({ id, s }) => id <= row.id && s !== null && compareUtf8(s, from) >= 0;
  switch (kind) {
    case 'load':
      return [db.load('t', bulk), [...rows, ...bulk]];
    case 'replace':
      return [
        db.load('t', bulk, { replaceBy: ['s'] }),
        [...rows.filter(({ s }) => bulk.every((added) => added.s !== s)), ...bulk],
      ];
    case 'insert':
      return [db.sql`insert into t values (${row.id}, ${row.s})`, [...rows, row]];
    case 'crowd':
      return [crowd(db, (row.s ?? '').replace(/^.{9,}/su, 'a')), rows];
    case 'update':
      return [
        db.sql`update t set s = ${row.s} where id <= ${row.id} and s >= ${from}`,
        rows.map((old) => (isHit(old) ? { ...old, s: row.s } : old)),
      ];
    case 'delete':
      return [
        db.sql`delete from t where id <= ${row.id} and s >= ${from}`,
        rows.filter((old) => !isHit(old)),
      ];
    case 'shift':
      return [
        db.sql`update t set id = id + ${by} where id < ${below}`,
        rows.map((old) => (old.id < below ? { ...old, id: old.id + by } : old)),
      ];
  }
}

async function apply(db, rows, item) {
  const [call, next] = meaning(db, rows, item);
  const isAllowed = new Set(next.map(({ id }) => id)).size === next.length;
  if (isAllowed) await call;
  else await expect(call).rejects.toMatchObject({ code: 'CONSTRAINT_VIOLATION' });
  return isAllowed ? next : rows;
}

const byId = (rows) => rows.toSorted((a, b) => a.id - b.id);

/** Its first part is a row of constants, so the table is not read until the stream goes on. */
async function openSnapshot(db, rows) {
  const stream = db.stream("select -1000 as id, '' as s union all select * from t");
  expect((await stream.next()).value.rows).toEqual([{ id: -1000, s: '' }]);
  return async () => {
    const seen = [];
    for await (const part of stream) seen.push(...part.rows);
    expect(byId(seen)).toEqual(byId(rows));
  };
}

async function transact(db, rows, { kind, changes }) {
  let next = rows;
  const running = db.transaction(async (tx) => {
    for (const item of changes) next = await apply(tx, next, item);
    expect((await tx.query('select * from t order by id')).rows).toEqual(byId(next));
    if (kind === 'roll back') throw new Error('rolled back');
  });
  await (kind === 'commit' ? running : expect(running).rejects.toThrow('rolled back'));
  return kind === 'commit' ? next : rows;
}

async function runHistory(actions) {
  const folder = fs.mkdtempSync(path.join(root, 'store-'));
  let db = await Database.open(folder);
  const reader = await Database.open(folder, { readOnly: true });
  await db.exec('create domain word as text; create table t (id int primary key, s word)');
  let rows = [];
  const [own, others] = [[], []];
  for (const item of actions) {
    if (item.kind === 'snapshot') {
      own.push(await openSnapshot(db, rows));
      others.push(await openSnapshot(reader, rows));
    } else if (item.kind === 'reopen') {
      for (const check of own.splice(0)) await check();
      await db.close();
      db = await Database.open(folder);
    } else if (item.kind === 'compact' || item.kind === 'cluster') {
      await db.compact(item.kind === 'cluster' ? { clusterBy: { t: ['s'] } } : {});
      expect((await db.info()).dictionaries[0].stringCount).toBe(
        new Set(rows.flatMap(({ s }) => s ?? [])).size,
      );
    } else rows = await ('changes' in item ? transact : apply)(db, rows, item);
    expect((await db.query('select * from t order by id')).rows).toEqual(byId(rows));
  }
  for (const check of [...own, ...others]) await check();
  expect((await db.verify()).problems).toEqual([]);
  await Promise.all([db.close(), reader.close()]);
}

test('any history leaves the rows that an array would hold, and disturbs no snapshot', async () => {
  await fc.assert(fc.asyncProperty(fc.array(action, { minLength: 10, maxLength: 25 }), runHistory), {
    numRuns: 10,
  });
});
