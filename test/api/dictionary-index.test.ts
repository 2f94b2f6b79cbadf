import fs from 'node:fs';
import { expect, test } from 'vitest';
import { Database } from '../../src/index.js';
import { openDirectory } from '../../src/node/directory.js';
import { Store } from '../../src/storage/store.js';
import { workspace } from '../support/command.js';

test('a dictionary keeps the index that was chosen when it was made', async () => {
  const path = workspace().at('store');
  let db = await Database.open(path, { dictionaryIndex: 'array-trie' });
  await db.load('a', [{ own: 'x', shared: 'y', empty: null }], { dictionaries: { word: ['shared'] } });
  await db.exec('alter table a add column added text');
  await db.load('a', [{ own: 'x', shared: 'y', empty: 'filled', added: 'z' }]);
  await db.close();

  db = await Database.open(path);
  await db.load('b', [{ own: 'x', shared: 'z' }], { dictionaries: { word: ['shared'] } });
  await db.compact();
  const expected = ['array-trie', 'array-trie', 'array-trie', 'array-trie', 'prefix-tree'];
  expect((await db.info()).dictionaries.map(({ index }) => index)).toEqual(expected);
  await db.close();

  const store = await Store.open(await openDirectory(path, { readOnly: true }), { readOnly: true });
  const snapshot = await store.snapshot();
  const loaded = await Promise.all(snapshot.catalog.dictionaries.map(({ id }) => snapshot.dictionary(id)));
  expect(loaded.map((dictionary) => dictionary.share().encodeIndex.kind)).toEqual(expected);
  snapshot.release();
  await store.close();
});

test('an unknown index is refused', async () => {
  await expect(Database.open(undefined, { dictionaryIndex: 'b-tree' })).rejects.toThrow(
    "dictionaryIndex option must be 'array-trie' or 'prefix-tree'",
  );
});

test('lexicol load takes the index as a flag, and info shows it', async () => {
  const { at, lexicol } = workspace();
  fs.writeFileSync(at('fruit.csv'), 'name\npear\nfig\n');
  await lexicol('load', 'store', 'fruit', 'fruit.csv', '--dictionary-index', 'array-trie');
  expect((await lexicol('info', 'store')).stdout).toMatch(/fruit\.name\W+array-trie/);
});
