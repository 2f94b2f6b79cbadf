// A crash or a failure at every I/O step of a commit, and damage to every byte of every file.
import CRC32 from 'crc-32';
import { beforeAll, describe, expect, test } from 'vitest';
import { MemoryFiles } from '../support/memory-files.js';
import { Store } from '../../src/storage/store.js';
import { SimulatedFiles } from '../support/simulated-files.js';
import { appendRows, copyOf, deleteWhere, numberColumn, readStore, textColumn } from '../support/store.js';

const rowsOf = (strings) => strings.map((string, index) => [string, index]);
const names = (prefix, count) =>
  Array.from({ length: count }, (_, index) => `${prefix}${index} ${Math.sin(index).toFixed(6)}`);
const NO_CACHE = { memoryLimit: 1 };

/** Several packs, with a dictionary's base, deltas and relabellings, deleted rows, and bulk ids. */
const start = new MemoryFiles();
beforeAll(async () => {
  const store = await Store.open(start);
  await store.write(async (draft) => {
    const dictionary = draft.createDictionary('d', { codeSpace: 160 });
    draft.createTable('t', [textColumn('s', dictionary), numberColumn('n')]);
    await appendRows(draft, 't', rowsOf(names('a long name ', 80)));
  });
  await store.write((draft) => appendRows(draft, 't', rowsOf(names('a long name 1.', 2))));
  await store.write(async (draft) => {
    await deleteWhere(draft, 't', ([, number]) => number === 3);
    draft.countBulk('t', 'first');
  });
  expect((await store.info()).dictionaries[0]).toMatchObject({ deltaCount: 1, relabelCount: 1 });
  await store.close();
});

const writes = {
  'a load': (draft) => appendRows(draft, 't', rowsOf(['z', null, 'a long name 7'])),
  'a relabelling that merges segments': async (draft) => {
    const { relabelled } = await appendRows(draft, 't', rowsOf(names('a long name 5.', 30)));
    expect(relabelled).toBeGreaterThan(0);
  },
  'a compaction': (draft) => draft.compact(),
};

async function contentOf(store) {
  const { dictionaries } = await store.info();
  return JSON.stringify([await readStore(store), dictionaries.map((dictionary) => dictionary.stringCount)]);
}

const recovered = new Map();

/** Opens what a crash left, checks that it is sound and free of leftovers, and returns its content. */
function recover(image) {
  // Most steps change nothing that a crash would leave, so most images have been seen before.
  const key = [...image.byName]
    .map(([name, { bytes }]) => `${name} ${bytes.length} ${CRC32.buf(bytes)}`)
    .join();
  if (!recovered.has(key)) recovered.set(key, recoverAnew(image));
  return recovered.get(key);
}

async function recoverAnew(image) {
  const seen = await contentOf(await Store.open(image, { readOnly: true }));
  const store = await Store.open(image);
  const { problems, fileCount } = await store.verify();
  expect([problems, image.byName.size, await contentOf(store)]).toEqual([[], fileCount + 1, seen]);
  await store.write(writes['a load']);
  return seen;
}

describe.each(Object.entries(writes))('%s', (_, write) => {
  async function prepare() {
    const files = new SimulatedFiles(copyOf(start));
    const store = await Store.open(files, NO_CACHE);
    files.steps = [];
    return { files, store };
  }
  let before, after, stepCount;
  beforeAll(async () => {
    const { files, store } = await prepare();
    before = await recover(copyOf(start));
    await store.write(write);
    stepCount = files.steps.length;
    after = await contentOf(store);
    expect(after).not.toBe(before);
  });

  test('is whole or absent after a crash at any step, and whole once it has resolved', async () => {
    const { files, store } = await prepare();
    const images = [];
    files.onStep = () => void images.push(...files.crashImages());
    await store.write(write);
    const outcomes = new Set();
    for (const image of images) outcomes.add(await recover(image));
    expect(outcomes).toEqual(new Set([before, after]));
    for (const image of files.crashImages()) expect(await recover(image)).toBe(after);
  });

  test.each(['before', 'after'])('leaves no trace when any one step fails %s taking effect', async (when) => {
    for (let failing = 0; failing < stepCount; failing++) {
      const { files, store } = await prepare();
      files.onStep = (index) => (index === failing ? when : undefined);
      const error = await store.write(write).then(
        () => undefined,
        (reason) => reason,
      );
      const expected = error ? before : after;
      if (error) expect(error.code).toBe('IO_ERROR');
      else expect(files.steps[failing]).toMatch(/^remove|^create lexicol.manifest.next/);
      expect(await contentOf(store)).toBe(expected);
      for (const image of files.crashImages()) expect(await recover(image)).toBe(expected);
      if (error) {
        expect(await files.list()).toEqual(expect.arrayContaining(await start.list()));
        expect(await files.list()).toHaveLength(start.byName.size);
        await store.write(write);
      }
      await store.close();
      expect(files.openCount).toBe(0);
      expect(await recover(files.crashImages()[2])).toBe(after);
    }
  });

  test('is whole or absent when the disk fails for good at any step, and says if it cannot tell which', async () => {
    for (let failing = 0; failing < stepCount; failing++) {
      const { files, store } = await prepare();
      files.onStep = (index) => (index >= failing ? 'before' : undefined);
      const error = await store.write(write).then(
        () => undefined,
        (reason) => reason,
      );
      const allowed = error ? [before, ...(/taken back/.test(error.message) ? [after] : [])] : [after];
      for (const image of files.crashImages()) expect(allowed).toContain(await recover(image));
      files.onStep = () => undefined;
      if (error) await store.write(write);
      expect(await recover(files.crashImages()[2])).toBe(after);
    }
  });
});

test('a commit syncs its data, then the manifest, then the directory, and little else', async () => {
  const files = new SimulatedFiles(copyOf(start));
  const store = await Store.open(files);
  files.steps = [];
  await store.write(writes['a load']);
  expect(files.steps.filter((step) => /^(sync|rename)/.test(step))).toEqual([
    expect.stringMatching(/^sync \d+\.lxpack$/),
    'sync names',
    'sync lexicol.manifest.next',
    'rename lexicol.manifest.next',
    'sync names',
  ]);
});

test('a crash while a store is being made leaves a folder that becomes an empty store', async () => {
  const files = new SimulatedFiles();
  const images = [];
  files.onStep = () => void images.push(...files.crashImages());
  await Store.open(files);
  for (const image of images) expect(await readStore(await Store.open(image))).toEqual({});
});

test('a backup that is cut off is never taken for a store with less in it', async () => {
  const store = await Store.open(copyOf(start));
  const expected = await contentOf(store);
  const target = new SimulatedFiles();
  const images = [];
  target.onStep = () => void images.push(...target.crashImages());
  await store.backup(target);
  const outcomes = new Set();
  for (const image of images) outcomes.add(await recover(image).catch((error) => error.code));
  expect(outcomes).toEqual(new Set(['NOT_A_STORE', 'CORRUPT', expected]));
  for (const image of target.crashImages()) expect(await recover(image)).toBe(expected);
});

describe('damage', () => {
  async function expectDetected(name, damage, expected) {
    const files = copyOf(start);
    const store = await Store.open(files, { readOnly: true });
    damage(files.byName.get(name), files.byName);
    const outcome = await Store.open(files, { readOnly: true })
      .then(contentOf)
      .catch((error) => error);
    if (outcome !== expected)
      expect([outcome.code, outcome.message]).toEqual(['CORRUPT', expect.stringContaining(name)]);
    expect((await store.verify()).problems.join()).toContain(name);
  }

  test('a flipped bit in any byte of any file is reported by name, and never changes an answer', async () => {
    const expected = await recover(copyOf(start));
    expect(start.byName.size).toBeGreaterThan(2);
    for (const [name, { bytes }] of start.byName) {
      for (const at of bytes.keys())
        await expectDetected(name, (file) => (file.bytes[at] ^= 1 << (at % 8)), expected);
    }
  });

  test('so is a file that is cut short, longer, empty or missing', async () => {
    const expected = await recover(copyOf(start));
    for (const name of start.byName.keys()) {
      await expectDetected(name, (file) => (file.bytes = file.bytes.slice(0, -1)), expected);
      await expectDetected(name, (file) => (file.bytes = Uint8Array.of(...file.bytes, 0)), expected);
      await expectDetected(name, (file) => (file.bytes = new Uint8Array(0)), expected);
      await expectDetected(name, (_, byName) => byName.delete(name), expected);
    }
  });

  test('a writer removes nothing from a store whose manifest is missing', async () => {
    const files = copyOf(start);
    await files.remove('lexicol.manifest');
    await expect(Store.open(files)).rejects.toMatchObject({ code: 'CORRUPT' });
    expect(files.byName.size).toBe(start.byName.size - 1);
  });

  test('a newer format is refused by its version, untouched', async () => {
    const files = new SimulatedFiles(copyOf(start));
    const manifest = Buffer.from(files.memory.byName.get('lexicol.manifest').bytes.buffer);
    manifest.writeUInt32LE(2, 12);
    manifest.writeInt32LE(CRC32.buf(manifest.subarray(12)), 8);
    const refusal = { code: 'NEWER_FORMAT', message: expect.stringContaining('version 2') };
    await expect(Store.open(files)).rejects.toMatchObject(refusal);
    expect(files.steps.filter((step) => !/^(open|read)/.test(step))).toEqual([]);
  });
});
