import { beforeEach, describe, expect, test } from 'vitest';
import { Database } from '../../src/index.js';

let db;
beforeEach(async () => {
  db = await Database.open();
  await db.exec('create table t (n int primary key)');
});

const numbers = async (from = db) => (await from.query('select n from t order by n')).toArrays().flat();
const withCode = (code, words = '') => ({ code, message: expect.stringContaining(words) });

function gate() {
  let open;
  return Object.assign(new Promise((resolve) => (open = resolve)), { open: () => open() });
}

describe('a transaction', () => {
  test('reads its own writes, hides them until it commits, and returns its value', async () => {
    const value = await db.transaction(async (tx) => {
      await tx.sql`insert into t values (${1})`;
      await tx.load('t', [{ n: 2 }]);
      await tx.exec('update t set n = n * 10');
      for await (const part of tx.stream('select n from t'))
        await tx.query('insert into t values ($1)', [part.rowCount]);
      expect(await numbers()).toEqual([]);
      return numbers(tx);
    });
    expect([value, await numbers()]).toEqual([
      [2, 10, 20],
      [2, 10, 20],
    ]);
  });

  test('that throws leaves nothing, in tables or dictionaries', async () => {
    const failure = new Error('mine');
    const running = db.transaction(async (tx) => {
      await tx.load('words', [{ s: 'a' }], { dictionaries: { word: ['s'] } });
      void tx.exec('insert into t values (1)');
      void tx.exec('drop table t');
      throw failure;
    });
    await expect(running).rejects.toBe(failure);
    expect(await db.info()).toMatchObject({ tables: [{ name: 't', rowCount: 0 }], dictionaries: [] });
  });

  test('goes on after a failure that it has caught, without any part of that call', async () => {
    await db.transaction(async (tx) => {
      await tx.exec('insert into t values (1)');
      await expect(tx.exec('insert into t values (2); insert into t values (3), (1)')).rejects.toThrow(
        'PRIMARY KEY',
      );
      await expect(tx.load('t', [{ n: 4 }, { n: 1 }])).rejects.toThrow('"n" = 1');
      await tx.exec('insert into t values (5)');
    });
    expect(await numbers()).toEqual([1, 5]);
  });

  test('runs calls that are not awaited in their order, and waits for them', async () => {
    let seen;
    await db.transaction((tx) => {
      void tx.load('t', [{ n: 1 }]);
      void tx.exec('update t set n = n + 1');
      seen = numbers(tx);
      void tx.exec('insert into t values (1)').then(() => tx.exec('insert into t values (3)'));
    });
    expect([await seen, await numbers()]).toEqual([[2], [1, 2, 3]]);
  });

  test('rolls back when a call fails and nobody notices', async () => {
    const running = db.transaction(async (tx) => {
      void tx.exec('insert into t values (null)');
      await tx.exec('insert into t values (1)');
    });
    await expect(running).rejects.toMatchObject(withCode('CONSTRAINT_VIOLATION'));
    expect(await numbers()).toEqual([]);
  });

  test('cannot be used after its end, though its results can', async () => {
    const [tx, result, stream] = await db.transaction(async (tx) => {
      const stream = tx.stream('select 1');
      await stream.next();
      return [tx, await tx.query('select 7 as n'), stream];
    });
    for (const call of [() => numbers(tx), () => tx.load('t', [{ n: 1 }]), () => stream.next()]) {
      await expect(call()).rejects.toMatchObject(withCode('CLOSED', 'transaction has ended'));
    }
    expect(result.rows).toEqual([{ n: 7 }]);
  });

  test('refuses changes through the database from inside, and lets other callers wait their turn', async () => {
    const [inside, finish, committed] = [gate(), gate(), gate()];
    let scheduled;
    const running = db.transaction(async (tx) => {
      await tx.exec('insert into t values (1)');
      for (const call of [
        () => db.exec('insert into t values (9)'),
        () => db.load('t', [{ n: 9 }]),
        () => db.transaction(() => undefined),
        () => db.compact(),
        () => db.close(),
      ]) {
        await expect(call()).rejects.toMatchObject(
          withCode('INVALID_TRANSACTION', 'inside its own transaction'),
        );
      }
      scheduled = committed.then(() => db.transaction((later) => later.exec('insert into t values (3)')));
      inside.open();
      await finish;
    });
    await inside;
    const waiting = db.exec('update t set n = 2');
    const controller = new AbortController();
    const impatient = db.exec('drop table t', { signal: controller.signal });
    expect(await numbers()).toEqual([]);
    controller.abort();
    await expect(impatient).rejects.toMatchObject(withCode('CANCELLED'));
    finish.open();
    await Promise.all([running, waiting]);
    committed.open();
    await scheduled;
    expect(await numbers()).toEqual([2, 3]);
  });
});

test("a load's source may read the database or transaction, but not change it", async () => {
  async function* shifted(from) {
    await expect(from.exec('delete from t')).rejects.toMatchObject(withCode('INVALID_TRANSACTION'));
    for await (const part of from.stream('select n + (select count(*) from t) as n from t')) yield* part.rows;
  }
  await db.exec('insert into t values (1)');
  await db.load('t', shifted(db));
  await db.transaction((tx) => tx.load('t', shifted(tx)));
  expect(await numbers()).toEqual([1, 2, 3, 4]);
});

test('changes that overlap happen in the order of their calls, and close waits for them', async () => {
  const append = (digit) => `update t set n = n * 10 + ${digit}`;
  const prepared = await db.prepare(append('$1'));
  await Promise.all([
    db.query('insert into t values (1)', [], { signal: new AbortController().signal }),
    db.exec(append(2)),
    prepared.query([3]),
    db.transaction((tx) => tx.exec(append(4))),
    db.load('t', [{ n: 0 }]),
    db.query(append(5)),
  ]);
  expect(await numbers()).toEqual([5, 12345]);
  const last = db.transaction(async (tx) => (await tx.query('delete from t')).rowCount);
  await db.close();
  expect(await last).toBe(2);
});

describe('a script', () => {
  test('is kept whole or not at all', async () => {
    const script =
      'create table u (a int); begin; insert into t values (1); commit; select 1 / (n - 1) from t';
    await expect(db.exec(script)).rejects.toMatchObject(withCode('DIVISION_BY_ZERO'));
    expect((await db.info()).tables).toMatchObject([{ name: 't', rowCount: 0 }]);
  });

  test('rolls a block back to its BEGIN', async () => {
    await db.exec(`insert into t values (1); begin; insert into t values (2); drop table t; rollback;
      start transaction; insert into t values (3); end; insert into t values (4)`);
    expect(await numbers()).toEqual([1, 3, 4]);
  });

  test.each([
    'begin',
    'begin; insert into t values (1)',
    'insert into t values (1); commit',
    'rollback',
    'begin; begin; commit',
  ])('refuses %s', async (script) => {
    await expect(db.exec(script)).rejects.toMatchObject(withCode('INVALID_TRANSACTION', 'db.transaction'));
    expect(await numbers()).toEqual([]);
  });

  test('is the only place for BEGIN, COMMIT and ROLLBACK', async () => {
    for (const sql of ['begin', 'commit', 'rollback']) {
      await expect(db.query(sql)).rejects.toMatchObject(withCode('INVALID_TRANSACTION', 'db.transaction'));
    }
  });

  test('of many small inserts checks every key, and can be cancelled', async () => {
    const inserts = Array.from({ length: 300 }, (_, n) => `insert into t values (${(n * 7) % 300});`).join(
      '',
    );
    await expect(db.exec(`${inserts} insert into t values (14)`)).rejects.toThrow('"n" = 14');
    await expect(db.exec(inserts.repeat(2), { signal: AbortSignal.abort() })).rejects.toMatchObject(
      withCode('CANCELLED'),
    );
    await db.exec(inserts);
    expect(await numbers()).toEqual(Array.from({ length: 300 }, (_, n) => n));
  });
});
