import { spawn } from 'node:child_process';
import { once } from 'node:events';
import fs from 'node:fs';
import os from 'node:os';
import path from 'node:path';
import { afterAll, expect, test } from 'vitest';
import { openDirectory } from '../../src/node/directory.js';
import { Store } from '../../src/storage/store.js';
import { appendRows, numberColumn, readStore, readTables, textColumn } from '../support/store.js';

const root = fs.mkdtempSync(path.join(os.tmpdir(), 'lexicol-directory-'));
afterAll(() => fs.rmSync(root, { recursive: true }));

const inRoot = (...names) => path.join(root, ...names);
const open = async (name, options = {}) => Store.open(await openDirectory(inRoot(name), options), options);
const lockOf = (name) =>
  inRoot(
    name,
    fs.readdirSync(inRoot(name)).find((file) => file.includes('.lock.')),
  );
const createTable = (draft, rows) => {
  draft.createTable('t', [textColumn('s'), numberColumn('n')]);
  return appendRows(draft, 't', rows);
};

/** Another process, which holds the lock of a store once this resolves. */
async function startWriter(name) {
  const module = (file) => JSON.stringify(new URL(`../../dist/${file}.js`, import.meta.url).href);
  const script = `
    import { openDirectory } from ${module('node/directory')};
    await (await openDirectory(process.argv[1])).lock();
    console.log('locked');
    process.stdin.resume();`;
  const child = spawn(process.execPath, ['--input-type=module', '-e', script, inRoot(name)]);
  const [output] = await Promise.race([once(child.stdout, 'data'), once(child.stderr, 'data')]);
  expect(String(output)).toBe('locked\n');
  return child;
}

test('a reader keeps its snapshot after the writer has removed its files, and then sees the new commit', async () => {
  const writer = await open('nested/store');
  const rows = Array.from({ length: 400_000 }, (_, index) => [`s${index % 50}`, index / 3]);
  await writer.write((draft) => createTable(draft, rows));
  const reader = await open('nested/store', { readOnly: true });
  const snapshot = await reader.snapshot();
  await writer.write(async (draft) => draft.dropTable('t'));
  await writer.close();
  expect(fs.readdirSync(inRoot('nested/store'))).toEqual(['lexicol.manifest']);
  expect(await readStore(reader)).toEqual({});
  const { t: seen } = await readTables(snapshot);
  expect([
    seen.length,
    seen.findIndex(([s, n], index) => s !== rows[index][0] || n !== rows[index][1]),
  ]).toEqual([rows.length, -1]);
  await reader.close();
});

test('what is not a store is refused and never written to', async () => {
  fs.mkdirSync(inRoot('foreign'));
  fs.writeFileSync(inRoot('foreign', 'notes.txt'), 'mine');
  fs.utimesSync(inRoot('foreign'), 1, 1);
  const refusal = (message) => ({ code: 'NOT_A_STORE', message: expect.stringContaining(message) });
  await expect(open('foreign')).rejects.toMatchObject(refusal('notes.txt'));
  await expect(open('foreign/notes.txt')).rejects.toMatchObject(refusal('it is a file'));
  await expect(open('foreign/absent', { readOnly: true })).rejects.toMatchObject(
    refusal('no such directory'),
  );
  const store = await Store.open(undefined);
  await expect(store.backup(await openDirectory(inRoot('foreign')))).rejects.toThrow('not empty');
  expect(fs.statSync(inRoot('foreign')).mtimeMs).toBe(1000);
});

test('of writers that open at once, one wins', async () => {
  const outcomes = await Promise.allSettled([open('raced'), open('raced'), open('raced')]);
  expect(outcomes.map((outcome) => outcome.reason?.code ?? 'open').sort()).toEqual([
    'LOCKED',
    'LOCKED',
    'open',
  ]);
  await outcomes.find((outcome) => outcome.value).value.close();
  await (await open('raced')).close();
});

test('the lock of another process holds while it lives, but not in a copy, and falls when it is killed', async () => {
  await (await open('locked')).close();
  const child = await startWriter('locked');
  try {
    const refusal = { code: 'LOCKED', message: expect.stringContaining(`process ${child.pid}`) };
    await expect(open('locked')).rejects.toMatchObject(refusal);
    await (await open('locked', { readOnly: true })).close();
    fs.cpSync(inRoot('locked'), inRoot('copy'), { recursive: true });
    await (await open('copy')).close();
  } finally {
    child.kill('SIGKILL');
  }
  await once(child, 'exit');
  await (await open('locked')).close();
  expect(fs.readdirSync(inRoot('locked'))).toEqual(['lexicol.manifest']);
});

test('a process that exits without closing leaves no lock', async () => {
  const child = await startWriter('exited');
  child.stdin.end();
  await once(child, 'exit');
  expect(fs.readdirSync(inRoot('exited'))).toEqual([]);
});

test.runIf(process.platform === 'linux')(
  'a lock does not pass to a later process with the same id',
  async () => {
    const first = await open('reused');
    fs.renameSync(lockOf('reused'), lockOf('reused').replace(/\.\w+(\.\w+)$/, '.earlier$1'));
    await (await open('reused')).close();
    await first.close();
  },
);

test('the lock of another machine lapses with its heartbeat, and its old holder can then change nothing', async () => {
  const old = await open('lapsed');
  fs.renameSync(lockOf('lapsed'), inRoot('lapsed', 'lexicol.lock.1.elsewhere.1.0.nonce'));
  await expect(open('lapsed')).rejects.toMatchObject({
    code: 'LOCKED',
    message: expect.stringContaining('machine'),
  });
  fs.utimesSync(lockOf('lapsed'), 1, 1);
  const store = await open('lapsed');
  await store.write((draft) => createTable(draft, [['new', 1]]));
  await expect(old.write((draft) => createTable(draft, [['old', 0]]))).rejects.toMatchObject({
    code: 'LOCKED',
  });
  await Promise.all([old.close(), store.close()]);
  const reopened = await open('lapsed');
  expect(await readStore(reopened)).toEqual({ t: [['new', 1]] });
  await reopened.close();
});

test('a large read gives the bytes asked for, up to where the file ends', async () => {
  const content = Buffer.from(Uint32Array.from({ length: 1_300_001 }, (_, index) => index).buffer);
  const files = await openDirectory(inRoot('large'));
  fs.writeFileSync(inRoot('large', 'file'), content);
  const reader = await files.open('file');
  for (const [offset, length, isShared] of [
    [3, 5_000_000, true],
    [1, 20_000_000, false],
    [content.length - 2 ** 21, 2 ** 23, false],
  ]) {
    const room = isShared ? new Uint8Array(new SharedArrayBuffer(length + 9)) : undefined;
    const bytes = await reader.read(offset, length, room);
    expect([
      content.subarray(offset, offset + length).equals(bytes),
      bytes.buffer instanceof SharedArrayBuffer,
    ]).toEqual([true, isShared]);
  }
  await reader.close();
});
