import { once } from 'node:events';
import fs from 'node:fs';
import { describe, expect, test } from 'vitest';
import { Database } from '../../src/index.js';
import { workspace } from '../support/command.js';

async function withDatabase(path, work) {
  const db = await Database.open(path);
  return work(db).finally(() => db.close());
}

const rowsOf = (path, sql) => withDatabase(path, async (db) => (await db.query(sql)).toArrays());
const FRUIT = [
  { name: 'pear', n: 1 },
  { name: 'fig', n: 2 },
];

async function withFruit() {
  const space = workspace();
  await withDatabase(space.at('s'), (db) => db.load('t', FRUIT, { dictionaries: { fruit: ['name'] } }));
  return space;
}

describe('load', () => {
  test('takes files and standard input, with flags, and a retry does nothing', async () => {
    const { at, lexicol, pipe } = workspace();
    fs.writeFileSync(at('a.csv'), 'Flights\n\nfrom,to,zip\nSFO,JFK,94128\n');
    const flags = ['--dictionary', 'airport=from,to', '--type', 'zip=text', '--bulk-id', 'one'];
    const first = await pipe('from,to,zip\nJFK,OSL,11430\n', 'load', 's', 't', 'a.csv', '-', ...flags);
    expect(first).toMatchObject({
      status: 0,
      stdout: expect.stringMatching(/^Loaded 2 rows into t .* 5 new strings/),
    });
    expect(first.stderr).toMatch(/^warning: .*--skip-lines.*\n$/);
    expect(JSON.parse((await lexicol('load', 's', 't', 'a.csv', '--json', ...flags)).stdout).skipped).toBe(
      true,
    );
    expect(await rowsOf(at('s'), 'select zip from t order by 1')).toEqual([['11430'], ['94128']]);
  });

  test('names the line and the flag for a bad row, and ends although its input is open', async () => {
    const { child, ended } = workspace().start('load', 's', 't', '-', '--type', 'n=integer');
    child.stdin.write(`n,m\n1,2\nx,3\n${'4,5\n'.repeat(2_000_000)}`);
    expect(await ended).toEqual({
      status: 1,
      stdout: '',
      stderr: expect.stringMatching(/line 3.*--rejects/s),
    });
  });

  test('leaves nothing when it is interrupted', async () => {
    const { at, start } = await withFruit();
    const { child, ended } = start('load', 's', 't', '-');
    // More than a pipe holds, so the load has begun when the write ends.
    await new Promise((resolve) => child.stdin.write(`name,n\n${'plum,3\n'.repeat(200_000)}`, resolve));
    child.kill('SIGINT');
    expect(await ended).toEqual({
      status: 'SIGINT',
      stdout: '',
      stderr: 'Cancelled. Nothing was changed.\n',
    });
    expect(await rowsOf(at('s'), 'select count(*) from t')).toEqual([[2]]);
  });
});

describe('query', () => {
  test('prints exact values, with parameters, beside a writer', async () => {
    const { at, lexicol } = await withFruit();
    const sql = 'select name, 9007199254740992 + n as big, 0.10 as d from t where name like $1 and n < $2';
    const answer = await withDatabase(at('s'), () =>
      lexicol('query', 's', sql, '-p', 'p%', '-p', '9', '-f', 'jsonl'),
    );
    expect(answer).toEqual({
      status: 0,
      stdout: '{"name":"pear","big":9007199254740993,"d":0.10}\n',
      stderr: '',
    });
  });

  test('runs a script as one transaction, and prints its answers', async () => {
    const { at, pipe, lexicol } = workspace();
    const script =
      "create table t (a text);\ninsert into t values ('x');\nselect * from t; explain select * from t";
    expect((await pipe(script, 'query', 's', '-')).stdout).toMatch(/^a\n─\nx\n\(1 row\)\n[^│─]*Scan[^│─]*$/);
    const failed = await lexicol('query', 's', 'delete from t;\nselect b from t');
    expect(failed).toMatchObject({ status: 1, stderr: expect.stringContaining('LINE 2: select b from t') });
    expect(await rowsOf(at('s'), 'select * from t')).toEqual([['x']]);
  });

  test('stops quietly when its reader goes, and still finishes a script', async () => {
    const { at, start } = await withFruit();
    await withDatabase(at('s'), (db) =>
      db.load(
        'u',
        Array.from({ length: 2000 }, (_, n) => ({ n })),
      ),
    );
    const endless = 'select * from u a, u b, u c';
    const { child, ended } = start('query', 's', `${endless}; ${endless}; delete from t`, '--format', 'csv');
    await once(child.stdout, 'data');
    child.stdout.destroy();
    expect(await ended).toMatchObject({ status: 0, stderr: '' });
    expect(await rowsOf(at('s'), 'select * from t')).toEqual([]);
  });
});

test('the shell runs piped input up to its first error', async () => {
  const { at, pipe } = workspace();
  const input = `-- A comment;
    create table t (a text not null); insert into t values ('one;
.two');
    begin; delete from t; rollback;
    .tables
    .format jsonl
    select * /* ;
    */ from t; -- The end
    begin;
    delete from t;
    select b from t;
    commit;`;
  const { status, stdout, stderr } = await pipe(input, 'shell', 's');
  expect([status, stdout]).toEqual([1, 't\n{"a":"one;\\n.two"}\n']);
  expect(stderr).toContain("Stopped at the input's line 11.");
  expect(await rowsOf(at('s'), 'select count(*) from t')).toEqual([[1]]);
});

test('info, compact, backup and verify look after a store', async () => {
  const { at, lexicol } = await withFruit();
  expect((await lexicol('info', 's')).stdout).toMatch(
    /^Table t: 2 rows, 1 bulk.*fruit +│ t\.name +│ prefix-tree +│ +2 │/s,
  );
  expect((await lexicol('compact', 's', '--cluster-by', 't=name')).status).toBe(0);
  expect((await lexicol('backup', 's', 'copy')).status).toBe(0);
  expect(await rowsOf(at('copy'), 'select name from t')).toEqual([['fig'], ['pear']]);
  expect(JSON.parse((await lexicol('info', 'copy', '--format', 'json')).stdout).tables[0].rowCount).toBe(2);
  expect((await lexicol('verify', 'copy')).status).toBe(0);

  const name = fs.readdirSync(at('copy')).find((each) => each.includes('pack'));
  const bytes = fs.readFileSync(at(`copy/${name}`));
  bytes[bytes.length >> 1] ^= 1;
  fs.writeFileSync(at(`copy/${name}`), bytes);
  expect(await lexicol('verify', 'copy')).toEqual({
    status: 1,
    stdout: '',
    stderr: expect.stringContaining(name),
  });
});

test.each([
  [2, 'Usage', []],
  [2, 'Did you mean query', ['qurey']],
  [2, 'table, csv, json, jsonl', ['query', 's', 'select 1', '--format', 'xml']],
  [2, 'The --date-order option', ['load', 's', 't', '-', '--date-order', 'myd']],
  [1, 'absent.csv', ['load', 's', 't', 'absent.csv']],
  [1, 'is not a store', ['query', 's', 'select 1']],
  [1, 'is not a store', ['query', 's', 'delete from t']],
  [1, 'is not a store', ['compact', 's']],
])('exits with %i, says "%s" and makes no store for %j', async (status, message, words) => {
  const { folder, lexicol } = workspace();
  expect(await lexicol(...words)).toEqual({ status, stdout: '', stderr: expect.stringContaining(message) });
  expect(fs.readdirSync(folder)).toEqual([]);
});
