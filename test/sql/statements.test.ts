import { expect, test } from 'vitest';
import { Database } from '../../src/index.js';

test('creates, fills, changes and reads a table', async () => {
  const db = await Database.open();
  await db.exec(`create table t (a int primary key, b varchar(5)); insert into t values (1, 'x'), (2, 'y'), (3, null);
    update t set b = b || 'z' where a = 2; delete from t where a = 1; create view v as select * from t`);
  await db.compact({ clusterBy: { t: ['b'] } });
  expect((await db.query('select * from v')).toArrays()).toEqual([
    [2, 'yz'],
    [3, null],
  ]);
});
