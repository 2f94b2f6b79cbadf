import { expect, test } from 'vitest';
import { complete } from '../../src/cli/shell/complete.js';
import { historyEntries } from '../../src/cli/shell/history.js';
import { listColumns } from '../../src/cli/shell/relations.js';
import { StoreSession } from '../../src/cli/shell/store-session.js';
import { Database } from '../../src/index.js';
import { workspace } from '../support/command.js';

test('completion offers what fits the place, as SQL must spell it', async () => {
  const db = await Database.open();
  await db.exec(
    'create table cities (city text, "city name" text, "order" int); create table zips (zip text)',
  );
  const columns = await listColumns(db);
  const offers = async (line) => (await complete(line, columns))[0];
  expect(await offers('select * from ci')).toEqual(['cities']);
  expect(await offers('select cit')).toEqual(['"city name"', 'cities', 'city']);
  expect(await offers('select zips.')).toEqual(['zip']);
  expect(await offers('select "order", "city n')).toEqual(['"city name"']);
  expect(await offers('select ord')).toEqual(['"order"', 'order']);
  expect(await offers('SEL')).toEqual(['SELECT']);
  expect(await offers('.t')).toEqual(['.tables', '.timer']);
});

test('history joins the lines of a statement unless that changes its meaning', () => {
  expect(historyEntries(["select '--'", '  from t;'])).toEqual(["select '--' from t;"]);
  expect(historyEntries(['delete from t -- old', 'where a;'])).toHaveLength(2);
  expect(historyEntries(["select 'a", "b';"])).toHaveLength(2);
});

test("a shell holds the writer's lock only while it needs it, and sees what others commit", async () => {
  const path = workspace().at('s');
  const session = new StoreSession(path, {});
  const count = async () => (await (await session.connection('read')).query('select * from t')).rowCount;
  await session.begin();
  await (await session.connection('create')).query('create table t (a int)');
  await session.releaseLock();
  await expect(Database.open(path)).rejects.toMatchObject({ code: 'LOCKED' });
  await session.end(true);
  await session.releaseLock();
  expect(await count()).toBe(0);
  const other = await Database.open(path);
  await other.load('t', [{ a: 1 }]);
  expect(await count()).toBe(1);
  await Promise.all([other.close(), session.close()]);
});
