import { describe, expect, test } from 'vitest';
import { INTEGER } from '../../src/base/data-type.js';
import { Pacer } from '../../src/base/pacer.js';
import { vectorOf } from '../../src/column/vector.js';
import { MemoryFiles } from '../support/memory-files.js';
import { Store } from '../../src/storage/store.js';
import { SimulatedFiles } from '../support/simulated-files.js';
import {
  appendRows,
  bytesIn,
  columnOf,
  deleteWhere,
  numberColumn,
  readStore,
  readTables,
  textColumn,
} from '../support/store.js';

const range = (count, item = (index) => index) => Array.from({ length: count }, (_, index) => item(index));
const scattered = (index) => (Math.imul(index + 1, 0x9e3779b1) >>> 0).toString(36);
const load = (store, rows) => store.write((draft) => appendRows(draft, 't', rows));
const failure = (code, message = '') => ({ code, message: expect.stringContaining(message) });

async function storeWithTable(files?, dictionaryOptions?, options?) {
  const store = await Store.open(files, options);
  await store.write(async (draft) => {
    draft.createTable('t', [
      textColumn('s', draft.createDictionary('d', dictionaryOptions)),
      numberColumn('n'),
    ]);
  });
  return store;
}

describe('writes', () => {
  test('queue, and one that fails holds up none', async () => {
    const store = await storeWithTable(new MemoryFiles());
    const writes = range(6).map((index) =>
      store.write(async (draft) => {
        await appendRows(draft, 't', [[`s${index}`, draft.table('t').rowCount]]);
        if (index === 2) throw new Error('no');
      }),
    );
    await Promise.allSettled(writes);
    expect((await readStore(store)).t).toEqual([
      ['s0', 0],
      ['s1', 1],
      ['s3', 2],
      ['s4', 3],
      ['s5', 4],
    ]);
    expect((await store.info()).dictionaries[0].stringCount).toBe(5);
  });

  test('that change nothing touch no file', async () => {
    const files = new SimulatedFiles();
    const store = await storeWithTable(files);
    files.steps = [];
    await load(store, []);
    expect(files.steps).toEqual([]);
  });

  test('do not hold up readers', async () => {
    const store = await storeWithTable(new MemoryFiles());
    await store.write(async (draft) => {
      await appendRows(draft, 't', [['a', 1]]);
      expect(await readStore(store)).toEqual({ t: [] });
    });
  });

  test('are refused when read-only, closed, ended or cancelled', async () => {
    const files = new MemoryFiles();
    const store = await storeWithTable(files);
    await expect(load(await Store.open(files, { readOnly: true }), [])).rejects.toMatchObject(
      failure('READ_ONLY'),
    );
    const ended = await store.write(async (draft) => draft);
    await expect(appendRows(ended, 't', [['a', 1]])).rejects.toMatchObject(failure('CLOSED'));
    const cancelled = store.write((draft) =>
      appendRows(draft, 't', [['a', 1]], new Pacer(AbortSignal.abort())),
    );
    await expect(cancelled).rejects.toMatchObject(failure('CANCELLED'));
    const queued = load(store, [['b', 2]]);
    await Promise.all([store.close(), queued]);
    await expect(load(store, [])).rejects.toMatchObject(failure('CLOSED'));
    expect(await readStore(await Store.open(files))).toEqual({ t: [['b', 2]] });
  });

  test('leave out a change that nobody awaited', async () => {
    const store = await storeWithTable(new MemoryFiles());
    let stray;
    await store.write(async (draft) => {
      draft.countBulk('t');
      stray = appendRows(draft, 't', [['a', 1]]).catch((error) => error);
    });
    expect(await stray).toMatchObject(failure('CLOSED'));
    expect([await readStore(store), (await store.verify()).problems]).toEqual([{ t: [] }, []]);
  });

  test('keep nothing of the arrays that they were given', async () => {
    const files = new MemoryFiles();
    const store = await storeWithTable(files);
    await load(
      store,
      range(500, (index) => [scattered(index), index]),
    );
    await store.write(async (draft) => {
      const columns = [columnOf(textColumn('s'), ['new']), columnOf(numberColumn('n'), [0.5])];
      await draft.append('t', columns);
      columns[0].strings.bytes.fill(65);
      columns[1].vector.values.fill(7);
    });
    expect((await readStore(await Store.open(files, { readOnly: true }))).t.at(-1)).toEqual(['new', 0.5]);
  });
});

describe('the catalog', () => {
  test('keeps keys, views, constraints and bulk ids through renames and reopening', async () => {
    const files = new MemoryFiles();
    const store = await storeWithTable(files);
    await store.write(async (draft) => {
      draft.addColumn('t', textColumn('own'));
      draft.setUniqueKeys('t', [
        { columns: ['s', 'n'], primary: true },
        { columns: ['own'], primary: false },
      ]);
      draft.renameColumn('t', 0, '__proto__');
      draft.dropColumn('t', 2);
      await draft.setNotNull('t', 1, true);
      for (const day of range(600)) draft.countBulk('t', `day ${day}`);
      draft.renameTable('t', '../T');
      draft.setViews([{ name: 'v', sql: 'select 1', columnNames: ['one'] }]);
    });
    await store.close();
    await (
      await Store.open(files)
    ).write(async (draft) => {
      expect(draft.catalog).toMatchObject({
        tables: [
          {
            name: '../T',
            bulkCount: 600,
            columns: [{ name: '__proto__' }, { name: 'n', notNull: true }],
            uniqueKeys: [{ columns: ['__proto__', 'n'], primary: true }],
          },
        ],
        dictionaries: [{ name: 'd' }],
        views: [{ name: 'v', sql: 'select 1', columnNames: ['one'] }],
      });
      expect(range(601).filter((day) => !draft.hasBulk('../T', `day ${day}`))).toEqual([600]);
      expect(draft.hasBulk('t', 'day 0')).toBe(false);
    });
  });

  test('refuses what would break it', async () => {
    const store = await storeWithTable();
    await load(store, [
      ['a', null],
      ['b', 1],
    ]);
    const refused = (change, ...reason) =>
      expect(store.write(async (draft) => change(draft))).rejects.toMatchObject(failure(...reason));
    await refused((draft) => draft.createTable('t', [numberColumn('n')]), 'INVALID_ARGUMENT', 'already');
    await refused((draft) => draft.renameColumn('t', 0, 'n'), 'INVALID_ARGUMENT', 'already');
    await refused((draft) => draft.renameTable('t', '\uD800'), 'INVALID_STRING');
    await refused(
      (draft) => draft.dropDictionary(draft.catalog.dictionaries[0].id),
      'INVALID_ARGUMENT',
      '"s"',
    );
    await refused((draft) => draft.truncate('T'), 'UNKNOWN_TABLE');
    await refused(
      (draft) => draft.addColumn('t', { ...numberColumn('m'), notNull: true }),
      'CONSTRAINT_VIOLATION',
    );
    await refused((draft) => draft.setNotNull('t', 1, true), 'CONSTRAINT_VIOLATION', '"n"');
    await store.write(async (draft) => {
      await deleteWhere(draft, 't', ([, number]) => number === null);
      await draft.setNotNull('t', 1, true);
    });
    await refused((draft) => appendRows(draft, 't', [['c', null]]), 'CONSTRAINT_VIOLATION', '"n"');
  });

  test('gives a column of NULLs its type without converting, and converts no deleted row', async () => {
    const store = await storeWithTable();
    await load(store, [
      ['12', null],
      ['twelve', null],
      ['7', null],
    ]);
    await store.write(async (draft) => {
      await draft.retypeColumn('t', 1, textColumn('n'), () => expect.unreachable());
      await deleteWhere(draft, 't', ([string]) => string === 'twelve');
      await draft.retypeColumn('t', 0, numberColumn('s'), ({ vector }) => {
        expect([...vector.nulls]).toEqual([0, 1, 0]);
        return columnOf(numberColumn('s'), [12, null, 7]);
      });
    });
    expect(await readStore(store)).toEqual({
      t: [
        [12, null],
        [7, null],
      ],
    });
  });
});

describe('cost', () => {
  test('small bulks are merged in order, and leave few segments, deltas and files', async () => {
    const files = new SimulatedFiles();
    const store = await storeWithTable(files);
    const rows = range(75_000, (index) => [scattered(index % 20_011), index]);
    for (let start = 0; start < rows.length; start += 250) await load(store, rows.slice(start, start + 250));
    const { tables, dictionaries, fileCount } = await store.info();
    expect(tables[0].segmentCount).toBeLessThan(12);
    expect(dictionaries[0].deltaCount).toBeLessThan(12);
    expect(fileCount).toBeLessThan(20);
    const atOnce = new MemoryFiles();
    await load(await storeWithTable(atOnce), rows);
    expect(bytesIn(files.memory)).toBeLessThan(2 * bytesIn(atOnce));
    expect((await readStore(await Store.open(files, { readOnly: true }))).t.join()).toBe(rows.join());
  });

  test('a relabelling writes little and leaves every pack as it was', async () => {
    const files = new SimulatedFiles();
    const store = await storeWithTable(files, { codeSpace: 2 ** 22 });
    const rows = range(70_000, (index) => [scattered(index), index]);
    await load(store, rows);
    const packs = (await files.list()).filter((name) => name.endsWith('.lxpack'));
    const crowd = range(200, (index) => [`${scattered(5)}.${index}`, index]);
    files.bytesWritten = 0;
    expect((await load(store, crowd)).relabelled).toBeGreaterThan(0);
    expect(files.bytesWritten).toBeLessThan(0.02 * bytesIn(files.memory));
    expect(await files.list()).toEqual(expect.arrayContaining(packs));
    expect((await readStore(await Store.open(files, { readOnly: true }))).t.join()).toBe(
      [...rows, ...crowd].join(),
    );
  });

  test('a commit to a table of 2,000 segments writes a page of them, and opening reads just the manifest', async () => {
    const files = new SimulatedFiles();
    const store = await Store.open(files, { memoryLimit: 2 ** 20 });
    const zeros = (length) => [{ name: 'n', type: INTEGER, vector: vectorOf(new Float64Array(length)) }];
    await store.write(async (draft) => {
      draft.createTable('t', [{ name: 'n', type: INTEGER, origin: 'declared' }]);
      const run = zeros(4 * 65_536);
      for (let count = 0; count < 500; count++) await draft.append('t', run);
    });
    expect((await store.info()).cachedBytes).toBeLessThanOrEqual(2 ** 19);
    for (const change of [
      (draft) => draft.append('t', zeros(1)),
      (draft) => draft.deleteRows('t', 900, Int32Array.of(5)),
    ]) {
      files.bytesWritten = 0;
      await store.write(change);
      expect(files.bytesWritten).toBeLessThan(13_000);
    }
    await store.close();
    files.steps = [];
    const reopened = await Store.open(files);
    expect(files.steps.filter((step) => step.includes('lxpack'))).toEqual([]);
    expect((await reopened.info()).tables[0]).toMatchObject({ segmentCount: 2001, rowCount: 2000 * 65_536 });
  });

  test('many small packs are joined', async () => {
    const files = new MemoryFiles();
    const store = await Store.open(files);
    for (const index of range(100)) {
      await store.write(async (draft) => {
        draft.createTable(`t${index}`, [numberColumn('n')]);
        await appendRows(draft, `t${index}`, [[index]]);
      });
    }
    expect(files.byName.size).toBeLessThan(40);
    const tables = await readStore(await Store.open(files, { readOnly: true }));
    expect(Object.values(tables).flat(2)).toEqual(range(100));
  });
});

test('segments of many epochs all read right, and the history shrinks as they go', async () => {
  const files = new MemoryFiles();
  const store = await storeWithTable(files, { codeSpace: 3000 });
  const reader = await Store.open(files, { readOnly: true });
  const expected = { t: [] };
  const crowdIn = (draft, table, round) => {
    const rows = range(15, (index) => ['m'.repeat(15 * round + index), index]);
    expected[table] = [...(expected[table] ?? []), ...rows];
    return appendRows(draft, table, rows);
  };
  for (const round of range(40)) {
    await store.write((draft) => {
      if (round % 5 < 2) draft.createTable(`t${round}`, draft.table('t').columns);
      return crowdIn(draft, round % 5 < 2 ? `t${round}` : 't', round).then(() =>
        crowdIn(draft, 't', 80 - round),
      );
    });
    if (round % 7 === 0)
      for (const owner of [store, reader]) expect(await readStore(owner)).toEqual(expected);
  }
  expect(await readStore(await Store.open(files, { readOnly: true }))).toEqual(expected);
  const historyOf = async () => (await store.snapshot()).catalog.dictionaries[0].history;
  expect((await historyOf()).length).toBeGreaterThan(15);
  await store.write(async (draft) => {
    for (const name of Object.keys(expected)) draft.truncate(name);
    await appendRows(draft, 't', [['new', 0]]);
  });
  expect(await historyOf()).toEqual([]);
});

describe('compaction', () => {
  test('drops deleted rows and unused strings, and their files go with the last snapshot', async () => {
    const files = new MemoryFiles();
    const store = await storeWithTable(files, undefined, { memoryLimit: 1 });
    const rows = range(70_000, (index) => [scattered(index % 7000), index]);
    await load(store, rows);
    const snapshot = await store.snapshot();
    const bytesBefore = bytesIn(files);
    await store.write((draft) => deleteWhere(draft, 't', ([, number]) => number % 7 < 3));
    await store.write((draft) => draft.compact());
    expect(await store.info()).toMatchObject({
      tables: [{ rowCount: 40_000, deletedCount: 0, segmentCount: 1 }],
      dictionaries: [{ name: 'd', users: [{ table: 't', column: 's' }], stringCount: 4000 }],
    });
    expect((await readTables(snapshot)).t.join()).toBe(rows.join());
    expect(bytesIn(files)).toBeGreaterThan(bytesBefore);
    snapshot.release();
    expect((await readStore(store)).t.join()).toBe(rows.filter(([, number]) => number % 7 >= 3).join());
    expect(bytesIn(files)).toBeLessThan(0.6 * bytesBefore);
  });
});

describe('a read-only store', () => {
  test('catches up when the writer removes files between any two of its steps', async () => {
    const memory = new MemoryFiles();
    const writer = await storeWithTable(memory);
    await load(writer, [['a', 1]]);
    const files = new SimulatedFiles(memory);
    const open = files.open.bind(files);
    let compactionsLeft = 3;
    files.open = async (name) => {
      if (name.endsWith('.lxpack') && compactionsLeft-- > 0) await writer.write((draft) => draft.compact());
      return open(name);
    };
    const reader = await Store.open(files, { readOnly: true });
    expect(await readStore(reader)).toEqual({ t: [['a', 1]] });
    expect([compactionsLeft, files.openCount]).toEqual([-1, 1]);
    expect(files.steps.filter((step) => !/^(open|read)/.test(step))).toEqual([]);
  });

  test('refuses to go on when another store has taken the place of its own', async () => {
    const [files, other] = [new MemoryFiles(), new MemoryFiles()];
    await load(await storeWithTable(files), [['a', 1]]);
    await load(await storeWithTable(other), [['b', 2]]);
    const reader = await Store.open(files, { readOnly: true });
    await readStore(reader);
    for (const [name, file] of other.byName) files.byName.set(name, file);
    await expect(reader.snapshot()).rejects.toMatchObject(failure('IO_ERROR', 'replaced'));
  });
});

test('verify finds broken invariants that no checksum can', async () => {
  const store = await storeWithTable();
  await load(store, [
    ['a', 1],
    ['b', 2],
  ]);
  const snapshot = await store.snapshot();
  const [table] = snapshot.catalog.tables;
  (await snapshot.column(table, 0, 0)).codes[1]++;
  (await snapshot.column(table, 0, 1)).values.base = 9;
  expect((await store.verify()).problems).toEqual([
    'Column "s" of table "t", in segment 0, holds a code that its dictionary lacks.',
    'Column "n" of table "t", in segment 0, does not match its bounds.',
  ]);
});
