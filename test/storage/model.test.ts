// Any history of changes leaves a store, and every snapshot taken on the way, equal to plain arrays of rows.
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { unpackStrings } from '../../src/base/packed-strings.js';
import { MemoryFiles } from '../support/memory-files.js';
import { Store } from '../../src/storage/store.js';
import {
  appendRows,
  columnOf,
  deleteWhere,
  numberColumn,
  readStore,
  readTables,
  textColumn,
} from '../support/store.js';

// Strings that crowd into few gaps of a small code space, so that most bulks relabel.
const crowded = fc.nat(60).map((length) => `${'m'.repeat(length)}${length % 3 === 0 ? '😀' : ''}`);
const text = fc.option(
  fc.oneof({ weight: 9, arbitrary: crowded }, fc.constantFrom('\0', '\uFFFF', '\u{10FFFF}')),
);
const rows = fc.array(fc.tuple(text, text, fc.option(fc.nat(9))), { maxLength: 12 });
const table = fc.constantFrom('a', 'b');
const step = (kind, fields = {}) => fc.record({ kind: fc.constant(kind), ...fields });

const simpleChange = fc.oneof(
  { weight: 8, arbitrary: step('load', { table, rows }) },
  { weight: 2, arbitrary: step('delete', { table, below: fc.nat(10) }) },
  { weight: 2, arbitrary: step('update', { table, number: fc.nat(9), text }) },
  step('replaceColumn', { table }),
  step('retype', { table }),
  step('truncate', { table }),
  step('compact'),
);
const change = fc.oneof({ weight: 6, arbitrary: simpleChange }, step('undone', { change: simpleChange }));
const action = fc.oneof(
  { weight: 10, arbitrary: step('write', { changes: fc.array(change, { maxLength: 3 }) }) },
  { weight: 2, arbitrary: step('snapshot', { remote: fc.boolean() }) },
  { weight: 2, arbitrary: step('read') },
  step('fail', { change }),
  step('reopen'),
  step('restore'),
);

const sharedId = (draft) => draft.catalog.dictionaries.find(({ name }) => name === 'shared').id;
const shorten = (cell) => cell && [...cell].slice(1).join('');

/** Changes the draft, and returns the model with the same change. */
async function apply(draft, model, change) {
  const name = change.table;
  const withRows = (changed) => ({ ...model, [name]: changed });
  switch (change.kind) {
    case 'load':
      await appendRows(draft, name, change.rows);
      return withRows([...model[name], ...change.rows]);
    case 'delete': {
      const doomed = (row) => (row[2] ?? 0) < change.below;
      await deleteWhere(draft, name, doomed);
      return withRows(model[name].filter((row) => !doomed(row)));
    }
    case 'update': {
      const matches = (row) => row[2] === change.number;
      const frozen = draft.snapshot();
      await deleteWhere(draft, name, matches);
      const updated = model[name].filter(matches).map((row) => row.with(0, change.text));
      await appendRows(draft, name, updated);
      expect(await readTables(frozen)).toEqual(model);
      return withRows([...model[name].filter((row) => !matches(row)), ...updated]);
    }
    case 'replaceColumn':
      draft.dropColumn(name, 2);
      draft.addColumn(name, numberColumn('n'));
      return withRows(model[name].map((row) => row.with(2, null)));
    case 'retype':
      await draft.retypeColumn(name, 1, textColumn('t', sharedId(draft)), (old) => {
        const strings = unpackStrings(old.strings);
        const { values, nulls } = old.vector;
        return columnOf(
          old,
          Array.from(values, (id: number, row) => (nulls?.[row] ? null : shorten(strings[id]))),
        );
      });
      return withRows(model[name].map((row) => row.with(1, shorten(row[1]))));
    case 'truncate':
      draft.truncate(name);
      return withRows([]);
    case 'compact':
      await draft.compact();
      return model;
    case 'undone': {
      const undo = draft.savepoint();
      const undone = await apply(draft, model, change.change);
      expect(await readTables(draft)).toEqual(undone);
      undo();
      return model;
    }
  }
}

async function createTables(draft) {
  const shared = draft.createDictionary('shared', { codeSpace: 160, leafBytes: 128 });
  draft.createTable('a', [textColumn('s', shared), textColumn('t', shared), numberColumn('n')]);
  draft.createTable('b', [textColumn('s', shared), textColumn('t'), numberColumn('n')]);
}

/** Plays a history, and returns how often the shared dictionary relabelled. */
async function play(actions, files, memoryLimit) {
  let store = await Store.open(files, { memoryLimit });
  await store.write(createTables);
  let remote = files && (await Store.open(files, { readOnly: true, memoryLimit }));
  let model = { a: [], b: [] };
  let held = [];
  async function checkHeld(owners) {
    for (const { snapshot, expected } of held.filter(({ owner }) => owners.includes(owner))) {
      expect(await readTables(snapshot)).toEqual(expected);
      snapshot.release();
    }
    held = held.filter(({ owner }) => !owners.includes(owner));
  }

  for (const action of actions) {
    if (action.kind === 'write') {
      await store.write(async (draft) => {
        for (const change of action.changes) model = await apply(draft, model, change);
      });
    } else if (action.kind === 'fail') {
      const failing = store.write((draft) =>
        apply(draft, model, action.change).then(() => Promise.reject('failed')),
      );
      await expect(failing).rejects.toBe('failed');
    } else if (action.kind === 'snapshot') {
      const owner = (action.remote && remote) || store;
      held.push({ owner, snapshot: await owner.snapshot(), expected: model });
    } else if (action.kind === 'read') {
      for (const owner of [store, remote ?? store]) expect(await readStore(owner)).toEqual(model);
    } else if (action.kind === 'reopen' && files) {
      await checkHeld([store]);
      await store.close();
      store = await Store.open(files, { memoryLimit });
    } else if (action.kind === 'restore' && files) {
      await checkHeld([store, remote]);
      await store.backup((files = new MemoryFiles()));
      await Promise.all([store.close(), remote.close()]);
      store = await Store.open(files, { memoryLimit });
      remote = await Store.open(files, { readOnly: true, memoryLimit });
    }
  }

  expect(await readStore(store)).toEqual(model);
  await checkHeld([store, remote]);
  expect((await store.verify()).problems).toEqual([]);
  const copy = new MemoryFiles();
  await store.backup(copy);
  expect(await readStore(await Store.open(copy))).toEqual(model);
  const { fileCount, dictionaries } = await store.info();
  await store.close();
  if (files) expect(await files.list()).toHaveLength(fileCount + 1);
  return dictionaries[0].relabelCount;
}

test.each([
  ['in memory', () => undefined],
  ['in files', () => new MemoryFiles()],
])('a store %s follows the model', async (_, newFiles) => {
  let relabelCount = 0;
  const history = fc.array(action, { maxLength: 40, size: 'max' });
  await fc.assert(
    fc.asyncProperty(history, fc.constantFrom(1, 20_000, 2 ** 30), async (actions, memoryLimit) => {
      relabelCount += await play(actions, newFiles(), memoryLimit);
    }),
    { numRuns: Number(process.env.LEXICOL_RUNS ?? 30) },
  );
  expect(relabelCount).toBeGreaterThan(10);
});
