// Tables of several segments on disk: keys, replacing, compaction, and what readers see meanwhile.
import fs from 'node:fs';
import os from 'node:os';
import path from 'node:path';
import { tableFromArrays } from 'apache-arrow';
import { afterAll, describe, expect, onTestFinished, test } from 'vitest';
import { Database } from '../../src/index.js';

const root = fs.mkdtempSync(path.join(os.tmpdir(), 'lexicol-warehouse-'));
afterAll(() => fs.rmSync(root, { recursive: true }));

const MIB = 2 ** 20;
const ROWS = 200_000;
const arrays = async (db, sql) => (await db.query(sql)).toArrays();
const withCode = (code, words = '') => ({ code, message: expect.stringContaining(words) });

async function open(name, options) {
  const db = await Database.open(name && path.join(root, name), options);
  onTestFinished(() => db.close());
  return db;
}

/** `id` counts up, `mixed` is a permutation of it, and `word` repeats. */
function rowsFrom(start, count) {
  const lines = Array.from({ length: count }, (_, index) => {
    const id = start + index;
    return `${id},${(id * 7919) % 1_000_003},${id % 11 === 0 ? '' : `w${id % 1000}`}\n`;
  });
  return new TextEncoder().encode(`id,mixed,word\n${lines.join('')}`);
}
const BULK = rowsFrom(0, ROWS);

test('the cache leaves room to a load, and gives way to what a query holds', async () => {
  const db = await open('yielding', { memoryLimit: 16 * MIB });
  const cachedMib = async () => (await db.info()).cachedBytes / MIB;
  const doubles = Float64Array.from({ length: 2 ** 21 }, (_, row) => Math.sin(row));
  await db.load('t', tableFromArrays({ x: doubles }));
  expect(await cachedMib()).toBeLessThan(3);
  const fill = async () => (await db.query('select sum(x) from t'), cachedMib());
  expect(await fill()).toBeGreaterThan(7);
  await db.query('select x from t limit 700000');
  expect(await cachedMib()).toBeLessThan(3);
  expect(await fill()).toBeGreaterThan(7);
});

describe('a load', () => {
  test('keeps keys unique, also when they outgrow the memory limit', async () => {
    const db = await open(undefined, { memoryLimit: 8 * MIB });
    await db.exec('create table t (id int primary key, mixed int unique, word varchar(4))');
    const repeat = new TextEncoder().encode(`${ROWS},7919,w\n`);
    await expect(db.load('t', Buffer.concat([BULK, repeat]))).rejects.toMatchObject(
      withCode('CONSTRAINT_VIOLATION', `line ${ROWS + 2}: Two rows of table "t" would have "mixed" = 7919`),
    );
    await db.load('t', BULK);
    await expect(db.load('t', rowsFrom(ROWS - 1, 5))).rejects.toThrow(`"id" = ${ROWS - 1}`);
    await expect(db.load('t', [{ id: -1, word: 'longer' }])).rejects.toThrow('varchar(4)');
    expect((await db.info()).tables).toMatchObject([{ rowCount: ROWS, bulkCount: 1 }]);
  });

  test('of ascending keys reads no earlier segment', async () => {
    const writer = await open('ascending');
    await writer.exec('create table t (id int primary key, mixed int, word text)');
    await writer.load('t', BULK);
    await writer.close();
    const cachedBytesAfter = async (id) => {
      const db = await open('ascending');
      await db.load('t', [{ id }], { replaceBy: ['id'] });
      const { cachedBytes } = await db.info();
      await db.close();
      return cachedBytes;
    };
    expect(await cachedBytesAfter(ROWS)).toBeLessThan(65_536);
    expect(await cachedBytesAfter(5)).toBeGreaterThan(65_536);
  });

  test('with replaceBy deletes the rows of its keys, NULL among them, and keeps all of its own', async () => {
    const db = await open();
    const rows = (...items) => items.map(([Day, shop, n]) => ({ Day, shop, n }));
    const options = { replaceBy: ['day', 'shop'] };
    await db.load('t', rows([1, 'a', 1], [1, 'a', 2], [1, 'b', 3], [2, 'a', 4], [1, null, 5]), options);
    const bulk = rows([1, 'a', 6], [1, 'a', 7], [1, 'a', 8], [1, null, 9], [3, 'A', 10]);
    for (const replaced of [3, 5]) {
      expect(await db.load('t', bulk, options)).toMatchObject({ rows: 5, replaced });
      expect((await arrays(db, 'select n from t order by n')).flat()).toEqual([3, 4, 6, 7, 8, 9, 10]);
    }
    await expect(db.load('t', bulk, { replaceBy: ['shap'] })).rejects.toMatchObject(
      withCode('UNKNOWN_COLUMN', '"shop"'),
    );
  });

  test('with replaceBy works across segments, and under a primary key', async () => {
    const db = await open(undefined, { memoryLimit: 8 * MIB });
    await db.exec('create table t (id int primary key, mixed int, word text)');
    await db.load('t', BULK);
    expect(await db.load('t', rowsFrom(50_000, ROWS), { replaceBy: ['mixed'] })).toMatchObject({
      replaced: 150_000,
    });
    await expect(db.load('t', [{ id: 1 }, { id: 1 }], { replaceBy: ['id'] })).rejects.toThrow('PRIMARY KEY');
    expect(await arrays(db, 'select count(mixed), sum(id) from t')).toEqual([
      [250_000, (250_000 * 249_999) / 2],
    ]);
  });

  test("cannot take a view's name or break a view", async () => {
    const db = await open();
    await db.load('t', [{ n: 1 }]);
    await db.exec('create view v as select n + 1 as next from t');
    await expect(db.load('V', [{ n: 1 }])).rejects.toThrow('is a view');
    await expect(db.load('t', [{ n: 'text' }])).rejects.toMatchObject(withCode('IN_USE', 'view "v"'));
    await db.load('t', [{ n: 1.5, more: 1 }], { addColumns: true });
    expect(await arrays(db, 'select * from v order by 1')).toEqual([[2], [2.5]]);
  });
});

test('work that is cancelled half way leaves no trace, on disk or in dictionaries', async () => {
  const db = await open('cancelled');
  await db.load('t', BULK);
  const state = async () => [
    { ...(await db.info()), cachedBytes: 0 },
    fs.readdirSync(path.join(root, 'cancelled')),
  ];
  const before = await state();
  const cancelling = (after) => {
    const controller = new AbortController();
    return { signal: controller.signal, onProgress: ({ rows }) => rows > after && controller.abort() };
  };
  for (const call of [
    () => db.load('t', rowsFrom(ROWS, 100_000), cancelling(0)),
    () =>
      db.query(
        "insert into t select a.id, 0, a.word || '!' from t a, (values (1), (2), (3)) b",
        [],
        cancelling(150_000),
      ),
    () => db.query('delete from t where mixed > 5', [], cancelling(100_000)),
    () => db.compact({ clusterBy: { t: ['mixed'] }, signal: AbortSignal.timeout(5) }),
  ]) {
    await expect(call()).rejects.toMatchObject(withCode('CANCELLED'));
    expect(await state()).toEqual(before);
  }
});

test('a stream and an unread result keep their snapshot through loads, relabelling and compaction', async () => {
  const db = await open('snapshots', { memoryLimit: 16 * MIB });
  await db.load('t', BULK);
  const sql = "select id, word from t where word >= 'w5' and id % 50 = 1";
  const expected = await arrays(db, sql);
  const unread = await db.query(sql);
  const stream = db.stream(sql);
  const parts = [(await stream.next()).value];
  for (let word = 'w5', relabelled = 0; relabelled === 0; word += ' ') {
    const bulk = Array.from({ length: 200 }, (_, index) => ({ id: 1, word: `${word} ${index}` }));
    ({ relabelled } = await db.load('t', bulk));
  }
  await db.exec("update t set word = 'w9' where id > 190000; delete from t where id < 150000");
  await db.compact();
  await db.exec('drop table t');
  for await (const part of stream) parts.push(part);
  await db.close();
  expect(parts.length).toBeGreaterThan(2);
  expect(parts.flatMap((part) => part.toArrays())).toEqual(expected);
  expect(unread.toArrays()).toEqual(expected);
});

test('concurrent readers see whole transactions only', async () => {
  const db = await open('concurrent');
  await db.exec("create table t (owner text primary key, n int); insert into t values ('a', 100), ('b', 0)");
  let isWriting = true;
  const writing = Promise.all(
    Array.from({ length: 20 }, (_, round) =>
      round % 7 === 6
        ? db.compact()
        : db.transaction(async (tx) => {
            await tx.exec(
              "update t set n = n - 2 where owner = 'a'; update t set n = n + 1 where owner = 'b'",
            );
            await tx.load('t', [{ owner: `a${round}`, n: 1 }]);
          }),
    ),
  ).finally(() => (isWriting = false));
  const rowCounts = new Set();
  while (isWriting) {
    const [[total, rowCount]] = await arrays(db, 'select sum(n), count(*) from t');
    expect(total).toBe(100);
    rowCounts.add(rowCount);
    await new Promise((resolve) => setTimeout(resolve));
  }
  await writing;
  expect(rowCounts.size).toBeGreaterThan(1);
  expect(await arrays(db, "select n from t where owner = 'a'")).toEqual([[64]]);
});

describe('under a small memory limit', () => {
  const SUMS =
    'select count(*), sum(id), sum(id::bigint * mixed % 1009), sum(length(word) * (id % 7)) from t';

  test('a query that cannot fit fails clearly, and statements that stream go on', async () => {
    const db = await open('limited', { memoryLimit: 4 * MIB });
    await db.load('t', BULK);
    for (const sql of [
      'select * from t order by mixed',
      'create table u as select distinct id, mixed from t',
    ]) {
      await expect(db.query(sql)).rejects.toMatchObject(withCode('LIMIT_EXCEEDED', 'memoryLimit'));
    }
    expect((await db.query('insert into t select * from t')).rowCount).toBe(ROWS);
    expect((await db.query('update t set id = -id where id % 2 = 1')).rowCount).toBe(ROWS);
    expect((await db.query('delete from t where id >= 0')).rowCount).toBe(ROWS);
    expect(await arrays(db, 'select count(*), sum(id) from t')).toEqual([[ROWS, -(ROWS ** 2) / 2]]);
  });

  test.each([[['word', 'mixed']], [['same']]])(
    'compaction clusters a larger table by %j',
    async (columns) => {
      const db = await open(`clustered ${columns}`, { memoryLimit: 8 * MIB });
      await db.load('t', BULK);
      await db.exec("alter table t add same float8; delete from t where word = 'w7'");
      const sums = await arrays(db, SUMS);
      await db.compact({ clusterBy: { T: columns } });
      expect(await arrays(db, SUMS)).toEqual(sums);
      expect(await db.info()).toMatchObject({
        tables: [{ deletedCount: 0 }],
        dictionaries: [{ stringCount: 999 }],
      });
      const keys = [];
      for await (const part of db.stream(`select ${columns}, id from t`)) {
        for (const row of part.toArrays()) keys.push(row);
      }
      // "z" stands for NULL, which comes after every word.
      const isBefore = (a, b) => {
        const at = a.findIndex((value, index) => value !== b[index]);
        return (a[at] ?? 'z') < (b[at] ?? 'z');
      };
      expect(keys.findIndex((key, row) => row > 0 && !isBefore(keys[row - 1], key))).toBe(-1);
    },
  );
});

test('a backup is a store of its own, with keys and views, and verify tells a damaged one', async () => {
  const db = await open('original');
  await db.exec(`create table t (s varchar(1) primary key, gone int); insert into t values ('a');
    create view v as select s from t; alter table t rename s to r; alter table t drop gone`);
  const folder = path.join(root, 'backup');
  await db.transaction(async (tx) => {
    await tx.exec('delete from t');
    await db.backup(folder);
  });
  await expect(db.backup(folder)).rejects.toThrow('not empty');
  const backup = await open('backup');
  expect((await backup.query('select * from v')).rows).toEqual([{ s: 'a' }]);
  await expect(backup.exec("insert into t values ('a')")).rejects.toThrow('"r" = "a"');
  await expect(backup.exec("insert into t values ('ab')")).rejects.toThrow('too long');
  expect((await backup.verify()).problems).toEqual([]);
  const pack = fs.readdirSync(folder).find((name) => !/manifest|lock/.test(name));
  fs.truncateSync(path.join(folder, pack), 10);
  expect((await backup.verify()).problems.join()).toContain(pack);
});

test('a backup copies columns of many rows', async () => {
  const db = await open('long');
  const rows = Array.from({ length: 5000 }, (_, n) => ({ sine: Math.sin(n), cosine: Math.cos(n) }));
  await db.load('t', rows);
  await db.backup(path.join(root, 'long backup'));
  const backup = await open('long backup');
  expect((await backup.verify()).problems).toEqual([]);
  expect((await backup.query('select * from t')).rows).toEqual(rows);
});

test('wrong arguments and changes to a read-only store are refused', async () => {
  const db = await open('arguments');
  await db.exec('create table t (a int)');
  for (const [call, code] of [
    [() => db.compact({ clusterBy: { nope: ['a'] } }), 'UNKNOWN_TABLE'],
    [() => db.compact({ clusterBy: { t: ['nope'] } }), 'UNKNOWN_COLUMN'],
    [() => db.compact({ clusterBy: { t: 'a' } }), 'INVALID_ARGUMENT'],
    [() => db.verify({ deep: true }), 'INVALID_ARGUMENT'],
    [() => db.backup(), 'INVALID_ARGUMENT'],
    [() => db.transaction('begin'), 'INVALID_ARGUMENT'],
    [() => db.load(7, [{ a: 1 }]), 'INVALID_ARGUMENT'],
    [() => db.load('t', [{ a: 1 }], null), 'INVALID_ARGUMENT'],
    [() => db.load('t', [{ a: 1 }], { replaceBy: [] }), 'INVALID_ARGUMENT'],
    [() => db.query('insert into t values ($1)', [1, 2]), 'INVALID_ARGUMENT'],
  ]) {
    await expect(call(), String(call)).rejects.toMatchObject({ code });
  }
  const reader = await open('arguments', { readOnly: true });
  await reader.exec('begin; select * from t; commit');
  for (const call of [
    () => reader.exec('drop table t'),
    () => reader.compact(),
    () => reader.transaction(() => 1),
  ]) {
    await expect(call()).rejects.toMatchObject({ code: 'READ_ONLY' });
  }
});

test('a load harms no text that SQL wrote to an empty column, and remembers NA across opens', async () => {
  const first = await open('origins');
  await first.load('t', Buffer.from('n,s\n1,\nNA,\n'));
  await first.exec("insert into t values (2, '1.50'), (3, '')");
  await first.close();
  const db = await open('origins');
  await db.load('t', Buffer.from('n,s\n4,6.5\n'));
  expect((await arrays(db, 'select s from t')).flat()).toEqual([null, null, '1.50', '', '6.5']);
  await expect(db.load('t', Buffer.from('n,s\nEU,x\n'))).rejects.toThrow('does not widen to text');
});

test('a load names the line that breaks a constraint', async () => {
  const db = await open();
  await db.exec("create table t (k int unique, s varchar(3) not null); insert into t values (7, 'old')");
  const load = (rows, options?) => db.load('t', Buffer.from(`k,s\n,"a\nb"\n\n1,a\n${rows}`), options);
  const at = (line) => ({ code: 'CONSTRAINT_VIOLATION', line });
  for (const row of ['2,', '2,long', '1,b', '7,b']) await expect(load(row)).rejects.toMatchObject(at(6));
  const rejects = path.join(root, 'rejects.csv');
  await expect(load('2,long\n7,b', { rejects })).rejects.toMatchObject(at(7));
  const late = Array.from({ length: 70_000 }, (_, n) => ({ k: 70_006 - n, s: 'x' }));
  await expect(db.load('t', late)).rejects.toMatchObject(at(70_000));
  expect(await load('2,long\n3,ok    ', { rejects })).toMatchObject({ rows: 3, rejected: 1 });
  await expect(db.load('t', [{ s: 'x' }], { replaceBy: ['k'] })).rejects.toThrow('no such column');
});

test('a list may be refilled while its call waits', async () => {
  const db = await open();
  const [rows, values] = [[{ n: 1 }], [2]];
  const calls = [db.load('t', rows), db.query('insert into t values ($1)', values)];
  rows.length = 0;
  values[0] = 3;
  await Promise.all(calls);
  expect(await arrays(db, 'table t')).toEqual([[1], [2]]);

  const file = path.join(root, 'refilled.csv');
  const prepared = await db.prepare('select $1 as n');
  const streams = [db.stream('select $1 as n', values), prepared.stream(values)];
  const exported = db.export('select $1 as n', file, { parameters: values });
  values[0] = 4;
  for (const stream of streams) expect((await stream.next()).value.rows).toEqual([{ n: 3 }]);
  for (const stream of streams) await stream.return();
  await exported;
  expect(fs.readFileSync(file, 'utf8')).toBe('n\n3\n');
});
