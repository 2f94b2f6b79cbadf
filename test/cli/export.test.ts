import fs from 'node:fs';
import { expect, test } from 'vitest';
import { Database } from '../../src/index.js';
import { workspace } from '../support/command.js';

test('export and COPY write files from the command line', async () => {
  const { at, lexicol } = workspace();
  const db = await Database.open(at('s'));
  await db.load('t', [
    { name: '=pear', n: 1 },
    { name: 'fig', n: 2 },
  ]);
  // The writer is still open, and neither command needs its lock.
  const flags = ['-p', '2', '--spreadsheet', '--no-header', '--delimiter', 'tab'];
  const [exported, copied, misused] = await Promise.all([
    lexicol('export', 's', 'select * from t where n < $1', 'a.csv', ...flags),
    lexicol('query', 's', "copy t to 'b.jsonl'"),
    lexicol('export', 's', 't', 'c.csv', '--partition-by', 'n'),
  ]);
  await db.close();
  expect(exported).toMatchObject({ status: 0, stdout: expect.stringMatching(/^Exported 1 row to a.csv/) });
  expect(fs.readFileSync(at('a.csv'), 'utf8')).toBe("\uFEFF'=pear\t1\r\n");
  expect(copied).toMatchObject({ status: 0, stderr: 'Copied 2 rows.\n' });
  expect(fs.readFileSync(at('b.jsonl'), 'utf8')).toBe('{"name":"=pear","n":1}\n{"name":"fig","n":2}\n');
  expect(misused).toMatchObject({ status: 2, stderr: expect.stringContaining('--partition-by') });
}, 60_000);
