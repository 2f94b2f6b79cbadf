// The standard workload, beside DuckDB in memory and on a file.
// Usage: npm run bench -- [--rows 10000000] [--threads 1] [--rounds 5] [--only text]
import os from 'node:os';
import path from 'node:path';
import { parseArgs } from 'node:util';
import { version } from '@duckdb/node-api';
import { Bench } from 'tinybench';
import { digest } from './digest.js';
import { openDuckDb, openLexicol } from './engines.js';
import { standardQueries } from './queries.js';
import { standardWorkload } from './workload.js';

const LOAD_ROUNDS = 3;
const DEFAULTS = { rows: '10000000', threads: '1', rounds: '7', only: '' };

const options = Object.fromEntries(
  Object.entries(DEFAULTS).map(([name, value]) => [name, { type: 'string', default: value }]),
);
const { values } = parseArgs({ options });
const [rowCount, threads, rounds] = [values.rows, values.threads, values.rounds].map(Number);
const workload = standardWorkload(rowCount);
const openers = {
  lexicol: () => openLexicol(path.join(workload.folder, 'store'), threads),
  memory: () => openDuckDb(undefined, threads),
  file: () => openDuckDb(path.join(workload.folder, 'store.duckdb'), threads),
};
const engines = {};

/** The median milliseconds of `work(round)`. `before` is not timed. */
async function medianMs(iterations, work, before) {
  let round = 0;
  const bench = new Bench({ iterations, time: 0, warmup: false, throws: true });
  bench.add('work', () => work(round++), { async: true, beforeEach: before });
  await bench.run();
  return bench.tasks[0].result.latency.p50;
}

function printRow(label, { lexicol, memory, file }, peerMs = Math.min(memory, file)) {
  const ms = (time) => (time < 100 ? time.toFixed(1) : time.toFixed(0));
  console.log(
    `| ${label} | ${ms(lexicol)} | ${ms(memory)} | ${ms(file)} | ${(peerMs / lexicol).toFixed(1)} |`,
  );
}

async function measureLoad(name) {
  const reopen = async () => {
    await engines[name]?.close();
    engines[name] = await openers[name]();
  };
  const load = async () => {
    for (const file of workload.bulks) await engines[name].load('f', file);
    await engines[name].settle();
  };
  return medianMs(Math.min(rounds, LOAD_ROUNDS), load, reopen);
}

/** Compares the answer to every distinct text of the query, which also warms each engine up. */
async function compareAnswers({ sql, orderedBy }) {
  for (const text of new Set(Array.from({ length: rounds }, (_, round) => sql(round)))) {
    const digests = {};
    for (const [name, engine] of Object.entries(engines))
      digests[name] = await digest(engine.rows(text), orderedBy);
    if (new Set(Object.values(digests)).size > 1)
      throw new Error(`Answers differ for ${text}: ${JSON.stringify(digests)}`);
  }
}

console.log(
  `${rowCount} rows, ${threads} thread(s) each; ${os.cpus()[0].model}, Node ${process.version}, DuckDB ${version()}\n`,
);
console.log(
  '| Work | Lexicol, ms | DuckDB in memory, ms | DuckDB on a file, ms | Times faster |\n|---|--:|--:|--:|--:|',
);
const loadMs = {};
for (const name of Object.keys(openers)) loadMs[name] = await measureLoad(name);
printRow('load ten CSV bulks (against the file)', loadMs, loadMs.file);
for (const engine of Object.values(engines)) {
  await engine.load('d', workload.dimension);
  await engine.settle();
}
for (const query of standardQueries(workload.names).filter(({ label }) => label.includes(values.only))) {
  await compareAnswers(query);
  const times = {};
  for (const [name, engine] of Object.entries(engines))
    times[name] = await medianMs(rounds, (round) => engine.run(query.sql(round)));
  printRow(query.label, times);
}
const [ours, theirs] = [await engines.lexicol.storedBytes(), engines.file.storedBytes()].map((bytes) =>
  (bytes / 1e6).toFixed(0),
);
console.log(`\nAll answers agree. On disk: Lexicol ${ours} MB, DuckDB ${theirs} MB.`);
for (const engine of Object.values(engines)) await engine.close();
