// The 22 TPC-H queries beside DuckDB in memory and on a file.
// Usage: node bench/tpch/run.js [folder that holds tpch/ = ../shared/data] [--copies 100] [--threads 2] [--rounds 5]
//          [--only 3,18] [--engines lexicol,memory,file] [--reuse] [--build] [--plans] [--part name]
// --reuse keeps the stores of an earlier run, --build stops when they are built, --plans prints EXPLAIN ANALYZE.
import fs from 'node:fs';
import path from 'node:path';
import { printTargets } from '../report/targets.js';
import { DATA_FOLDER, medianMs, printTimes, readFlags, saveResults } from '../standard/measure.js';
import { compareAnswer } from './compare.js';
import { ENGINES } from './engines.js';
import { buildStore, writeTables } from './stores.js';

const ALL_ENGINES = Object.keys(ENGINES).join();
const flags = readFlags({
  copies: 100,
  threads: 2,
  rounds: 5,
  only: '',
  engines: ALL_ENGINES,
  reuse: false,
  build: false,
  plans: false,
  part: '',
});
const source = path.join(flags.positionals[0] ?? '../shared/data', 'tpch');
if (!fs.existsSync(source)) throw new Error(`${source} does not exist. Name the folder that holds tpch/.`);
const names = flags.engines.split(',');
if (!names.every((name) => name in ENGINES)) throw new Error(`--engines takes some of ${ALL_ENGINES}.`);

const folder = path.join(DATA_FOLDER, `tpch-${flags.copies}`);
writeTables(source, folder, flags.copies);
const stores = {};
for (const kind of new Set(names.map((name) => ENGINES[name].store)))
  stores[kind] = await buildStore(kind, source, folder, flags.reuse);
if (flags.build) process.exit();

const engines = {};
for (const name of names)
  engines[name] = await ENGINES[name].open(stores[ENGINES[name].store], flags.threads);
const { lexicol, memory, file } = engines;
const peer = file ?? memory;

const queries = [];
const texts = fs.readFileSync(path.join(source, 'queries.sql'), 'utf8').trim().split('\n');
for (const [index, sql] of texts.entries()) {
  if (flags.only && !flags.only.split(',').includes(String(index + 1))) continue;
  // The first run of each engine also warms its caches.
  const answers = {};
  for (const name of names) answers[name] = await engines[name].answer(sql);
  if (lexicol && peer) await compareAnswer(sql, answers.lexicol.rows, peer);
  const ms = {};
  for (const name of names) ms[name] = await medianMs(flags.rounds, () => engines[name].run(sql));
  if (flags.plans) for (const name of names) console.log(await engines[name].plan(sql));
  const slower = lexicol && peer && ms.lexicol / Math.min(ms.memory ?? Infinity, ms.file ?? Infinity);
  queries.push({ label: `Q${index + 1}`, ms });
  printTimes(`Q${index + 1}`, ms, slower ? `${slower.toFixed(2)} times DuckDB's` : '');
}

if (lexicol && peer) {
  console.log('All answers agree.');
  if (!flags.part) printTargets({ tpch: { queries } });
}
if (flags.part) {
  const [[lineItems]] = (await lexicol.answer('select count(*) from lineitem')).rows;
  const { copies, threads } = flags;
  saveResults(flags.part, { lineItems: Number(lineItems), copies, threads, queries });
}
for (const engine of Object.values(engines)) await engine.close();
