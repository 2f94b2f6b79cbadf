// A late bulk against an early one, and queries on a store of many bulks against one that was built at once:
//   node bench/warehouse/series.js [bulks = 1000] [rows in a bulk = 5000]
// A fifth of each bulk's rows bring new names, and the rest repeat earlier ones.
import { isDeepStrictEqual } from 'node:util';
import { packageNames, seededRandom } from '../dictionary/data.js';
import { check, report } from '../dictionary/measure.js';
import { CSV, csv, median, openStore, timed } from './stores.js';

const [bulkCount = 1000, bulkRows = 5000] = process.argv.slice(2).map(Number);
const ROUNDS = { open: 15, warm: 31 };
const QUERIES = {
  'prefix LIKE': "select count(*), sum(n) from t where pkg like 'react%'",
  range: "select count(*) from t where pkg between 'a' and 'm'",
  'sum by region': 'select region, sum(n) from t group by region order by region',
  'sum by pkg, top 10': 'select pkg, sum(n) from t group by pkg order by 2 desc, 1 limit 10',
  'top 100': 'select pkg, n from t order by pkg, n limit 100',
  "LIKE '%plugin%'": "select count(*) from t where pkg like '%plugin%'",
};

/** Only bytes are kept, since a million strings on the heap would slow every garbage collection. */
function makeBulks() {
  const random = seededRandom(4);
  const below = (limit) => Math.floor(random() * limit);
  const newRows = Math.ceil(bulkRows / 5);
  const names = packageNames(bulkCount * newRows);
  return Array.from({ length: bulkCount }, (_, bulk) => {
    const nameOf = (row) => names[row < newRows ? bulk * newRows + row : below((bulk + 1) * newRows)];
    const rows = Array.from({ length: bulkRows }, (_, row) => [
      nameOf(row),
      `region ${below(200)}`,
      below(1000),
    ]);
    return csv('pkg,region,n', rows);
  });
}

const bulks = makeBulks();
const load = (db, bulk) => timed(() => db.load('t', bulks[bulk], { ...CSV, bulkId: `day ${bulk}` }));

// The early bulks are timed on a second store, in turns with the late ones, so both run on warm code.
const WINDOW = 19;
const [series, young] = [await openStore('series'), await openStore('young')];
const [times, earlyTimes] = [[], []];
for (let bulk = 0; bulk < bulkCount; bulk++) {
  times.push((await load(series, bulk)).ms);
  if (bulk >= bulkCount - WINDOW) earlyTimes.push((await load(young, earlyTimes.length)).ms);
}
const [earlyMs, lateMs] = [median(earlyTimes), median(times.slice(-WINDOW))];
report(
  `Median of the last ${WINDOW} bulks over that of the first ${WINDOW}`,
  lateMs / earlyMs,
  { atMost: 2 },
  `${lateMs.toFixed(1)} ms and ${earlyMs.toFixed(1)} ms`,
);
const meanMs = times.reduce((sum, ms) => sum + ms) / bulkCount;
console.log(
  `Over all ${bulkCount} bulks: mean ${meanMs.toFixed(1)} ms, slowest ${Math.max(...times).toFixed(0)} ms`,
);

const { tables, dictionaries, fileCount } = await series.info();
console.log(
  `They leave ${tables[0].segmentCount} segments, ${dictionaries[0].deltaCount} deltas and ${fileCount} files`,
);

const atOnce = await openStore('at once');
const withoutHeader = (bytes) => bytes.subarray(bytes.indexOf('\n') + 1);
await atOnce.load('t', Buffer.concat([bulks[0], ...bulks.slice(1).map(withoutHeader)]), CSV);
await Promise.all([series, young, atOnce].map((db) => db.close()));

async function compare(label, roundCount, run) {
  const rounds = [[], []];
  for (let round = 0; round < roundCount; round++) {
    const answers = [await timed(() => run(0)), await timed(() => run(1))];
    check(isDeepStrictEqual(answers[0].value, answers[1].value), `both stores agree on ${label}`);
    answers.forEach(({ ms }, index) => rounds[index].push(ms));
  }
  const [manyMs, onceMs] = rounds.map(median);
  report(
    `${label}: many bulks over one`,
    manyMs / onceMs,
    { atMost: 1.5 },
    `${manyMs.toFixed(1)} ms and ${onceMs.toFixed(1)} ms`,
  );
}

const STORES = ['series', 'at once'];
// The first needs a few look-ups in the dictionary. The second reads all its strings, so the deltas are replayed.
for (const label of ['range', "LIKE '%plugin%'"]) {
  await compare(`Open and first ${label}`, ROUNDS.open, async (index) => {
    const db = await openStore(STORES[index], { readOnly: true });
    const result = await db.query(QUERIES[label]);
    await db.close();
    return result.toArrays();
  });
}
const readers = await Promise.all(STORES.map((name) => openStore(name, { readOnly: true })));
for (const [label, sql] of Object.entries(QUERIES)) {
  await compare(label, ROUNDS.warm, async (index) => (await readers[index].query(sql)).toArrays());
}
await Promise.all(readers.map((db) => db.close()));
