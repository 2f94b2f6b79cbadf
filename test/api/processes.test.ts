// Other processes on the same store. They run the built package.
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import fs from 'node:fs';
import os from 'node:os';
import path from 'node:path';
import readline from 'node:readline';
import { setTimeout as sleep } from 'node:timers/promises';
import { afterAll, expect, onTestFinished, test } from 'vitest';
import { Database } from '../../src/index.js';

const root = fs.mkdtempSync(path.join(os.tmpdir(), 'lexicol-processes-'));
afterAll(() => fs.rmSync(root, { recursive: true }));

const BULK_ROWS = 500;

/** Runs `body` with `Database` and `folder` in scope. `line()` gives what it prints next, or undefined at its end. */
function startChild(folder, body) {
  const entry = JSON.stringify(new URL('../../dist/index.js', import.meta.url).href);
  const script = `import { Database } from ${entry}; const folder = process.argv[1]; ${body}`;
  const child = spawn(process.execPath, ['--input-type=module', '-e', script, folder], {
    stdio: ['pipe', 'pipe', 'inherit'],
  });
  onTestFinished(() => void child.kill('SIGKILL'));
  const lines = readline.createInterface(child.stdout)[Symbol.asyncIterator]();
  return { child, exited: once(child, 'exit'), line: async () => (await lines.next()).value };
}

/** Loads bulk after bulk into two tables at once, with strings that converge on one spot and force relabelling. */
const LOADER = `
  const db = await Database.open(folder);
  for (let bulk = 0; ; bulk++) {
    const rows = Array.from({ length: ${BULK_ROWS} }, (_, row) => ({ bulk, word: 'a'.repeat(bulk) + 'b' + row }));
    const options = { bulkId: 'day ' + bulk, dictionaries: { word: ['word'] } };
    const { skipped } = await db.transaction(async (tx) => {
      await tx.load('firsts', rows.slice(0, 1), options);
      return tx.load('words', rows, options);
    });
    if (skipped) continue;
    console.log(bulk);
    if (bulk % 4 === 3) await db.compact();
  }`;

test('a killed loader loses no bulk that had resolved, shows no part of another, and leaves no lock', async () => {
  const folder = path.join(root, 'killed');
  for (const delayMs of [0, 4, 12, 40]) {
    const { child, exited, line } = startChild(folder, LOADER);
    await line();
    await expect(Database.open(folder)).rejects.toMatchObject({ code: 'LOCKED' });
    let resolved = Number(await line());
    await sleep(delayMs);
    child.kill('SIGKILL');
    for (let next; (next = await line());) resolved = Number(next);
    expect(await exited).toEqual([null, 'SIGKILL']);

    const db = await Database.open(folder);
    const bulks = await db.query(`select bulk, count(*), count(distinct w.word), min(w.word), f.word
      from words w full join firsts f using (bulk) group by bulk, f.word order by bulk`);
    expect([resolved + 1, resolved + 2]).toContain(bulks.rowCount);
    const first = (bulk) => `${'a'.repeat(bulk)}b0`;
    expect(bulks.toArrays()).toEqual(
      Array.from({ length: bulks.rowCount }, (_, bulk) => [
        bulk,
        BULK_ROWS,
        BULK_ROWS,
        first(bulk),
        first(bulk),
      ]),
    );
    expect((await db.info()).dictionaries).toMatchObject([{ stringCount: bulks.rowCount * BULK_ROWS }]);
    expect((await db.verify()).problems).toEqual([]);
    await db.close();
  }
});

test('a read-only process keeps its snapshot while the writer compacts, and then sees the new state', async () => {
  const folder = path.join(root, 'shared');
  const db = await Database.open(folder);
  await db.load(
    't',
    Array.from({ length: 140_000 }, (_, n) => ({ n, word: `w${n % 100}` })),
  );
  const { child, exited, line } = startChild(
    folder,
    `const db = await Database.open(folder, { readOnly: true });
    let [parts, rows, right] = [0, 0, 0];
    for await (const part of db.stream('select n, word from t')) {
      if (parts++ === 0) {
        console.log('reading');
        for await (const _ of process.stdin);
      }
      rows += part.rowCount;
      right += part.rows.filter(({ n, word }) => word === 'w' + (n % 100)).length;
    }
    console.log(JSON.stringify([parts > 1, rows, right, (await db.query('select * from t')).rows]));`,
  );
  expect(await line()).toBe('reading');
  await db.exec("delete from t where n > 0; update t set word = 'new'");
  await db.compact();
  await db.close();
  child.stdin.end();
  expect(JSON.parse(await line())).toEqual([true, 140_000, 140_000, [{ n: 0, word: 'new' }]]);
  expect(await exited).toEqual([0, null]);
});
