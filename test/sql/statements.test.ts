// Runs each file of statements/ from top to bottom on an empty database, beside PostgreSQL. After a statement
// that changes rows, their count and the whole table are compared. `-- error CODE` and `-- refused CODE` mean
// what they do in scripts.test.ts, and the statement must then have changed nothing.
import fs from 'node:fs';
import { describe, expect, onTestFinished, test } from 'vitest';
import { Database } from '../../src/index.js';
import { Twins } from '../support/oracle.js';

const FOLDER = new URL('statements/', import.meta.url);
const TARGET = /\b(?:insert into|update|delete from|create table(?= \w+(?: \([\w, ]+\))? as ))\s+(\w+)/i;

async function expectSameEffect(twins, sql) {
  const [, outcome, code] = /^-- (error|refused) (\w+)$/m.exec(sql) ?? [];
  const [, table] = TARGET.exec(sql) ?? [];
  if (outcome) {
    const before = await twins.db.info();
    if (outcome === 'error') await twins.expectBothFail(sql, code);
    else await expect(twins.db.query(sql), sql).rejects.toMatchObject({ code });
    expect((await twins.db.info()).tables, sql).toEqual(before.tables);
  } else if (/^select/m.test(sql)) {
    await twins.expectSame(sql);
  } else {
    const [{ rowCount }, { affectedRows }] = [await twins.db.query(sql), await twins.ask(sql)];
    if (table && !/create table/.test(sql)) expect(rowCount, sql).toBe(affectedRows);
    if (table) await twins.expectSame(`select * from ${table}`);
  }
}

test.each(fs.readdirSync(FOLDER))('%s', async (file) => {
  const twins = await Twins.open();
  onTestFinished(() => twins.close());
  for (const text of fs.readFileSync(new URL(file, FOLDER), 'utf8').split(/;\n/)) {
    if (text.trim()) await expectSameEffect(twins, text.trim());
  }
  expect((await twins.db.verify()).problems).toEqual([]);
});

test("information_schema describes tables and views in PostgreSQL's words", async () => {
  const twins = await Twins.open();
  for (const sql of [
    'create domain code as text',
    `create table t (a int primary key, b bigint, c varchar(7) not null, d decimal(9,2), e float8, f date,
      g timestamp, h boolean, i code, j text)`,
    'create view v (first) as select a, d, j from t',
  ]) {
    await Promise.all([twins.db.query(sql), twins.ask(sql)]);
  }
  for (const [table, columns] of [
    ['tables', 'table_name, table_type'],
    [
      'columns',
      `table_name, column_name, ordinal_position, is_nullable, data_type, character_maximum_length,
      numeric_precision, numeric_scale, domain_name, column_default`,
    ],
  ]) {
    const sql = `select ${columns} from information_schema.${table} where table_schema = $1 order by 1, 2`;
    const theirs = await twins.postgres.query(sql, [twins.schema]);
    expect((await twins.db.query(sql, ['public'])).rows).toEqual(theirs.rows);
  }
});

describe('without PostgreSQL', () => {
  const arrays = async (db, sql) => (await db.query(sql)).toArrays();

  test.each([
    ['create table u (a int default 1)', 'DEFAULT'],
    ['create table u (a int check (a > 0))', 'CHECK'],
    ['create table u (a int, check (a > 0))', 'CHECK'],
    ['create table u (a int references t)', 'FOREIGN KEY'],
    ['create table u (a int generated always as identity)', 'identity'],
    ['create table u (a int, b int generated always as (a) stored)', 'generated'],
    ['create table u (a int unique deferrable)', 'DEFERRABLE'],
    ['create table u (a int, unique (a) deferrable)', 'DEFERRABLE'],
    ['create table u (a int unique nulls not distinct)', 'NULLS NOT DISTINCT'],
    ['create table u (a serial)', 'serial'],
    ['create table u (a numeric)', 'precision'],
    ['create table u (a text collate "de_DE")', 'collation'],
    ['create table u (a int) partition by range (a)', 'PARTITION BY'],
    ['create table u (a int) inherits (t)', 'INHERITS'],
    ['create table u (a int) with (fillfactor = 50)', 'options'],
    ['create table u (like t)', 'LIKE'],
    ['create temporary table u (a int)', 'TEMPORARY'],
    ['create materialized view u as select 1', 'materialized'],
    ['create recursive view u (n) as select 1 union select n from u', 'RECURSIVE'],
    ['create view u as select * from t with check option', 'CHECK OPTION'],
    ['create domain d as int', 'text'],
    ['create domain d as text not null', 'constraint'],
    ['create unique index on t (a) where a > 0', 'partial index'],
    ['create unique index on t (abs(a))', 'expression'],
    ['create unique index on t (a) nulls not distinct', 'NULLS NOT DISTINCT'],
    ['alter table t alter a type bigint', 'ALTER COLUMN TYPE'],
    ['alter table t alter a set default 1', 'SET DEFAULT'],
    ['insert into t values (1) returning a', 'RETURNING'],
    ['insert into t values (1) on conflict do nothing', 'ON CONFLICT'],
    ['update t set a = 1 returning a', 'RETURNING'],
    ['delete from t returning a', 'RETURNING'],
    ['with gone as (delete from t) select 1', 'DELETE'],
    ['explain analyze delete from t', 'DELETE'],
    ['merge into t using t s on true when matched then delete', 'MERGE'],
    ['delete from information_schema.tables', 'information_schema'],
    ['savepoint s', 'SAVEPOINT'],
  ])('%s is refused by name', async (sql, words) => {
    const db = await Database.open();
    await db.exec('create table t (a int)');
    await expect(db.query(sql)).rejects.toMatchObject({
      code: 'UNSUPPORTED',
      message: expect.stringContaining(words),
    });
  });

  test('domains, loads and CREATE TABLE AS share one dictionary', async () => {
    const db = await Database.open();
    await db.exec(
      "create domain airport as text; create table a (code airport, own text); insert into a values ('SFO', 'x')",
    );
    await db.load('b', [{ origin: 'OSL' }, { origin: 'SFO' }], { dictionaries: { airport: ['origin'] } });
    const created =
      await db.query(`create table c as with both_ as (select code from a union select origin from b)
      select code as kept, lower(code) as computed, own, 'LHR'::airport as cast_ from both_ join a using (code)`);
    expect(created.rowCount).toBe(1);
    await db.exec('create table mixed as select code from a union all select own from a');
    const { users, stringCount } = (await db.info()).dictionaries.find(({ name }) => name === 'airport');
    expect(users.map(({ table, column }) => `${table}.${column}`)).toEqual([
      'a.code',
      'b.origin',
      'c.kept',
      'c.cast_',
    ]);
    expect(stringCount).toBe(3);
  });

  test('names from a load match without regard to case', async () => {
    const db = await Database.open();
    await db.load('Cities', [{ Name: 'Oslo', Size: 1 }]);
    await db.exec(`create table if not exists Cities (other int); create view v as select name from cities;
      insert into cities (name) values ('Rome'); update cities set size = 2 where name = 'Rome';
      alter table cities rename column name to name; alter table cities rename to cities`);
    expect((await db.query('select * from cities order by 1')).rows).toEqual([
      { name: 'Oslo', Size: 1 },
      { name: 'Rome', Size: 2 },
    ]);
    expect((await db.query('select * from v order by 1')).rows).toEqual([{ Name: 'Oslo' }, { Name: 'Rome' }]);
  });

  test('long names stay whole, and two that begin alike are never confused', async () => {
    const db = await Database.open();
    const [one, two] = [1, 2].map((number) => `${'long'.repeat(20)}${number}`);
    const create = `create table ${one} (a int); create table ${two} (a int);`;
    await expect(db.exec(`${create} drop table ${two}`)).rejects.toMatchObject({ code: 'AMBIGUOUS_NAME' });
    await db.exec(create);
    await db.exec(`drop table ${two}`);
    expect(await arrays(db, 'select table_name from information_schema.tables')).toEqual([[one]]);
  });

  test('keys are checked when the statement ends, not row by row', async () => {
    const db = await Database.open();
    await db.exec(
      'create table t (a int primary key); insert into t values (1), (2); update t set a = a + 1',
    );
    expect(await arrays(db, 'select * from t order by a')).toEqual([[2], [3]]);
  });

  test('a view may read information_schema, and may not hold a parameter or read itself', async () => {
    const db = await Database.open();
    await db.exec(`create view v as /* names */ select column_name from information_schema.columns -- all
      ; create view w as select * from v`);
    expect(await arrays(db, 'select * from w')).toEqual([['column_name'], ['column_name']]);
    await expect(db.query('create view p as select $1', [1])).rejects.toThrow('parameter');
    await expect(db.query('create or replace view v as select * from w')).rejects.toThrow(
      'would read itself',
    );
  });
});
