// A large commit writes its dictionary's base, and syncs its rows, while it still encodes.
import { createHash } from 'node:crypto';
import { expect, test } from 'vitest';
import { unpackStrings } from '../../src/base/packed-strings.js';
import { Store } from '../../src/storage/store.js';
import { SimulatedFiles } from '../support/simulated-files.js';
import { appendRows, columnOf, numberColumn, textColumn } from '../support/store.js';

const ROWS = 70_000;
const infos = [textColumn('s'), ...['a', 'b', 'c', 'd'].map(numberColumn)];
const noise = createHash('shake256', { outputLength: 48 * ROWS }).digest('base64');
const strings = Array.from({ length: ROWS }, (_, row) => noise.slice(64 * row, 64 * row + 64));
const numbers = strings.map((_, row) => Math.sin(row));
const columns = infos.map((info, index) => columnOf(info, index === 0 ? strings : numbers));

async function prepare() {
  const files = new SimulatedFiles();
  const store = await Store.open(files);
  await store.write(async (draft) => draft.createTable('t', infos));
  files.steps = [];
  return { files, store };
}

const packSyncs = ({ steps }) => steps.filter((step) => /^sync .*pack/.test(step));

/** The dictionary that a power cut would leave, from a store that is sound and has no file to spare. */
async function survivor(files) {
  const image = files.crashImages()[2];
  const store = await Store.open(image);
  const { problems, fileCount } = await store.verify();
  expect([problems, files.memory.byName.size]).toEqual([[], fileCount + 1]);
  const snapshot = await store.snapshot();
  const dictionary = await snapshot.dictionary(snapshot.catalog.tables[0].columns[0].dictionary);
  return unpackStrings(dictionary.decodeRange(0, dictionary.size)).join();
}

test('the base is written once, and both packs are synced before the commit begins', async () => {
  const { files, store } = await prepare();
  await store.write(async (draft) => {
    await draft.append('t', columns);
    expect(new Set(packSyncs(files)).size).toBe(2);
  });
  expect(files.steps.filter((step) => /^create .*pack/.test(step))).toHaveLength(2);
  expect(await survivor(files)).toBe(strings.toSorted().join());
});

test('a base that was written ahead gives way to later strings, and to a savepoint', async () => {
  const { files, store } = await prepare();
  const row = ['late', 1, 2, 3, 4];
  await store.write(async (draft) => {
    const goBack = draft.savepoint();
    await draft.append('t', columns);
    goBack();
    await appendRows(draft, 't', [row]);
  });
  expect(await survivor(files)).toBe('late');
  await store.write(async (draft) => {
    await draft.append('t', columns);
    await appendRows(draft, 't', [row.with(0, 'later')]);
  });
  expect(await survivor(files)).toBe([...strings, 'late', 'later'].sort().join());
});

test.each([0, 1])('early sync %i fails the commit, although a later sync would succeed', async (failing) => {
  const { files, store } = await prepare();
  files.onStep = (index) =>
    packSyncs(files).length === failing + 1 && /^sync .*pack/.test(files.steps[index]) ? 'before' : undefined;
  await expect(store.write((draft) => draft.append('t', columns))).rejects.toMatchObject({
    code: 'IO_ERROR',
  });
  expect(await survivor(files)).toBe('');
  await store.close();
  expect(files.openCount).toBe(0);
});
