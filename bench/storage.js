// The storage layer on its own, fed with ready vectors:
//   node bench/storage.js load | bulks [segments] | memory [limit in MiB] [millions of rows]
import fs from 'node:fs';
import { createRequire } from 'node:module';
import os from 'node:os';
import path from 'node:path';
import { DOUBLE, INTEGER, TEXT } from '../dist/base/data-type.js';
import { vectorOf } from '../dist/column/vector.js';
import { openDirectory } from '../dist/node/directory.js';
import '../dist/node/kernel-files.js';
import { Store } from '../dist/storage/store.js';

const MILLION = 1_000_000;
const folder = fs.mkdtempSync(path.join(os.tmpdir(), 'lexicol-storage-'));

let seed = 2009;
function randomBelow(limit) {
  seed ^= seed << 13;
  seed ^= seed >>> 17;
  seed ^= seed << 5;
  return (seed >>> 0) % limit;
}

const open = async (name, options = {}) =>
  Store.open(await openDirectory(path.join(folder, name), options), options);
const declare = (name, type, dictionary) => ({ name, type, origin: 'declared', dictionary });
const megabytes = (bytes) => `${(bytes / 1e6).toFixed(1)} MB`;
const median = (values) => values.toSorted((a, b) => a - b)[values.length >> 1];

async function timed(work) {
  const [startMs, cpu] = [performance.now(), process.cpuUsage()];
  await work();
  const { user, system } = process.cpuUsage(cpu);
  return { ms: performance.now() - startMs, cpuMs: (user + system) / 1000 };
}

function report(label, ...times) {
  const total = (key) => times.reduce((sum, time) => sum + time[key], 0).toFixed(1);
  console.log(`${label}: ${total('ms')} ms (${total('cpuMs')} ms of CPU)`);
}

/** Two million package names, as bytes: as JavaScript strings they would slow every garbage collection. */
function shuffledNames() {
  const json = fs.readFileSync(createRequire(import.meta.url).resolve('all-the-package-names'));
  const quotes = new Uint32Array(json.length / 4);
  let count = 0;
  for (let at = 0; at < json.length; at++)
    if (json[at] === 0x22 && json[at - 1] !== 0x5c) quotes[count++] = at;
  const order = new Uint32Array(count / 2).map((_, index) => index);
  for (let index = 0; index < 2 * MILLION; index++) {
    const other = index + randomBelow(order.length - index);
    [order[index], order[other]] = [order[other], order[index]];
  }
  return (index) => json.subarray(quotes[2 * order[index]] + 1, quotes[2 * order[index] + 1]);
}

/** As a loader hands it over: each distinct string once, in the order of first sight. */
function textColumn(rowCount, keyAt, bytesOf = (key) => Buffer.from(`label ${key}`)) {
  const idByKey = new Map();
  const offsets = new Uint32Array(rowCount + 1);
  const bytes = new Uint8Array(rowCount * 64);
  const values = new Int32Array(rowCount).map((_, row) => {
    const key = keyAt(row);
    if (!idByKey.has(key)) {
      const [id, string] = [idByKey.size, bytesOf(key)];
      bytes.set(string, offsets[id]);
      offsets[id + 1] = offsets[id] + string.length;
      idByKey.set(key, id);
    }
    return idByKey.get(key);
  });
  return {
    type: TEXT,
    vector: vectorOf(values),
    strings: { bytes, offsets: offsets.subarray(0, idByKey.size + 1) },
  };
}

function integerColumn(rowCount, limit) {
  return { type: INTEGER, vector: vectorOf(new Float64Array(rowCount).map(() => randomBelow(limit))) };
}

async function readAll(store, name) {
  const snapshot = await store.snapshot();
  const table = snapshot.catalog.tables.find((candidate) => candidate.name === name);
  for (const segmentIndex of table.segments.keys()) {
    await Promise.all(table.columns.map((_, index) => snapshot.column(table, segmentIndex, index)));
  }
  snapshot.release();
}

function fileSizes(name) {
  const sizeOf = (file) => fs.statSync(path.join(folder, name, file)).size;
  return new Map(fs.readdirSync(path.join(folder, name)).map((file) => [file, sizeOf(file)]));
}

const totalSize = (sizes) => [...sizes].reduce((sum, [, size]) => sum + size, 0);

/** The standard workload: 10 M rows in ten bulks over 1 M names, and a table with one row for each name. */
async function load() {
  const names = shuffledNames();
  let store = await open('standard');
  await store.write(async (draft) => {
    const pkg = draft.createDictionary('pkg');
    draft.createTable('f', [declare('pkg', TEXT, pkg), declare('region', TEXT), declare('n', INTEGER)]);
    draft.createTable('d', [declare('pkg', TEXT, pkg), declare('tier', INTEGER)]);
  });
  const times = [];
  for (let bulk = 0; bulk < 10; bulk++) {
    const pkg = textColumn(MILLION, () => randomBelow(MILLION), names);
    const columns = [pkg, textColumn(MILLION, () => randomBelow(200)), integerColumn(MILLION, 1000)];
    times.push(await timed(() => store.write((draft) => draft.append('f', columns))));
  }
  report('Ten bulks of 1 M rows', ...times);
  await store.write((draft) =>
    draft.append('d', [textColumn(MILLION, (row) => row, names), integerColumn(MILLION, 5)]),
  );
  const before = fileSizes('standard');
  console.log(`On disk: ${megabytes(totalSize(before))} in ${before.size} files`);
  const fresh = [textColumn(1000, (row) => MILLION + row, names), integerColumn(1000, 5)];
  await store.write((draft) => draft.append('d', fresh));
  const written = [...fileSizes('standard')].filter(
    ([file]) => !before.has(file) || file.endsWith('manifest'),
  );
  console.log(`1,000 new strings then write ${(totalSize(written) / 1000).toFixed(1)} kB`);
  await store.close();

  let snapshot;
  report(
    'Open and first snapshot',
    await timed(async () => (snapshot = await (store = await open('standard')).snapshot())),
  );
  report('Load the dictionary', await timed(() => snapshot.dictionary(snapshot.catalog.dictionaries[0].id)));
  report('Load all columns of f', await timed(() => readAll(store, 'f')));
  console.log(`Cached: ${megabytes((await store.info()).cachedBytes)}`);
  snapshot.release();
  report('Verify', await timed(() => store.verify()));
  report('Compact', await timed(() => store.write((draft) => draft.compact())));
  await store.close();
}

/** 1,000 bulks of 1,000 new strings each, into a table that has some full segments already. */
async function bulks(segmentCount = '0') {
  const names = shuffledNames();
  const full = [textColumn(16 * 65_536, () => 0), integerColumn(16 * 65_536, 1)];
  const store = await open('series', { memoryLimit: 2 ** 28 });
  await store.write(async (draft) => {
    draft.createTable('t', [declare('s', TEXT), declare('n', INTEGER)]);
    while (draft.table('t').segments.length < Number(segmentCount)) await draft.append('t', full);
  });
  const times = [];
  for (let bulk = 0; bulk < 1000; bulk++) {
    const columns = [textColumn(1000, (row) => 1000 * bulk + row, names), integerColumn(1000, 1000)];
    let appending;
    const whole = await timed(() =>
      store.write(async (draft) => {
        appending = await timed(() => draft.append('t', columns));
        draft.countBulk('t', `day ${bulk}`);
      }),
    );
    times.push({ ...whole, commitCpuMs: whole.cpuMs - appending.cpuMs });
  }
  for (const first of [6, 100, 981]) {
    const middle = (key) => median(times.slice(first - 1, first + 19).map((time) => time[key])).toFixed(1);
    console.log(
      `Median of 20 bulks from bulk ${first}: ${middle('ms')} ms ` +
        `(${middle('cpuMs')} ms of CPU, ${middle('commitCpuMs')} of them in the commit)`,
    );
  }
  const { tables, dictionaries, fileCount, storedBytes } = await store.info();
  console.log(
    `${tables[0].segmentCount} segments, ${dictionaries[0].deltaCount} deltas, ` +
      `${megabytes(storedBytes)} in ${fileCount} files`,
  );
  await store.close();
}

/** One bulk of 100 M rows, 4.7 GB in memory form, then a full scan, under a limit in MiB. */
async function memory(limit = '2048', millions = '100') {
  const doubles = {
    type: DOUBLE,
    vector: vectorOf(new Float64Array(MILLION).map(() => randomBelow(1e9) / 7)),
  };
  const columns = [
    textColumn(MILLION, () => randomBelow(20_000)),
    ...Array(5).fill(doubles),
    integerColumn(MILLION, 1e9),
  ];
  const store = await open('large', { memoryLimit: Number(limit) * 2 ** 20 });
  const peak = () => `peak RSS ${Math.round(process.resourceUsage().maxRSS / 1024)} MiB`;
  const loading = await timed(() =>
    store.write(async (draft) => {
      draft.createTable(
        't',
        columns.map(({ type }, index) => declare(`c${index}`, type)),
      );
      for (let run = 0; run < Number(millions); run++) await draft.append('t', columns);
    }),
  );
  report(`Load, ${peak()}`, loading);
  const scanning = await timed(() => readAll(store, 't'));
  report(`Scan, ${peak()}`, scanning);
  await store.close();
}

const [scenario = 'load', ...options] = process.argv.slice(2);
try {
  await { load, bulks, memory }[scenario](...options);
} finally {
  fs.rmSync(folder, { recursive: true });
}
