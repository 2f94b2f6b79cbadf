// Two threads against one: inserts of 1 M package names, and loads of the standard workload's variants.
// Usage: node bench/dictionary/threads.js [--only insert|load] [--rounds 3] [--rows 2000000] [--variants urls,distinct]
import fs from 'node:fs';
import path from 'node:path';
import { packStrings } from '../../dist/base/packed-strings.js';
import { Pacer } from '../../dist/base/pacer.js';
import { Dictionary } from '../../dist/dictionary/dictionary.js';
import { insertBulk } from '../../dist/dictionary/parallel/insert-bulk.js';
import { Database } from '../../dist/index.js';
import { WorkerPool } from '../../dist/node/worker-pool.js';
import { readFlags } from '../standard/measure.js';
import { standardWorkload } from '../standard/workload.js';
import { packageNames } from './data.js';
import { check } from './measure.js';

const NAMES = 1_000_000;
const { only, rounds, rows, variants } = readFlags({
  only: '',
  rounds: 3,
  rows: 2_000_000,
  variants: 'urls,distinct',
});
const SUMMARY = `select region, count(*), sum(n * tier), min(f.pkg), max(f.pkg) from f join d using (pkg)
  group by region order by region`;

async function timed(work) {
  let [tickMs, pauseMs] = [performance.now(), 0];
  const tick = () => {
    pauseMs = Math.max(pauseMs, performance.now() - tickMs);
    tickMs = performance.now();
  };
  const timer = setInterval(tick, 1);
  const [startMs, startCpu] = [performance.now(), process.cpuUsage()];
  const value = await work();
  const { user, system } = process.cpuUsage(startCpu);
  tick();
  clearInterval(timer);
  return { value, ms: performance.now() - startMs, cpuMs: (user + system) / 1000, pauseMs };
}

/** Each job gives what `timed` does. Jobs take turns, and all must have the same answer. */
async function compare(title, jobs, answerOf) {
  const runs = Object.fromEntries(Object.keys(jobs).map((name) => [name, []]));
  let expected;
  for (let round = 0; round < rounds; round++) {
    for (const [name, job] of Object.entries(jobs)) {
      const { value, ...times } = await job();
      const answer = await answerOf(value);
      check(answer.equals((expected ??= answer)), `${name} gives the same answer in: ${title}`);
      runs[name].push(times);
    }
  }
  const median = (name, key) => runs[name].map((run) => run[key]).sort((a, b) => a - b)[rounds >> 1];
  console.log(
    `${title}: two threads are ${(median('1 thread', 'ms') / median('2 threads', 'ms')).toFixed(2)} times as fast as one`,
  );
  for (const name of Object.keys(jobs)) {
    const [ms, cpuMs, pauseMs] = ['ms', 'cpuMs', 'pauseMs'].map((key) =>
      median(name, key).toFixed(0).padStart(5),
    );
    console.log(
      `  ${name.padEnd(10)} ${ms} ms, ${cpuMs} ms of CPU, longest pause of the event loop ${pauseMs} ms`,
    );
  }
}

async function compareInserts() {
  const names = packageNames(2 * NAMES);
  const [first, second] = [names.slice(0, NAMES), names.slice(NAMES)].map(packStrings);
  names.length = 0;
  const filled = Dictionary.empty().insert(first).dictionary;
  const pools = [new WorkerPool(1), new WorkerPool(2, { idleMs: 60_000 })];
  check((await pools[1].start()) === 2, 'the worker starts');
  const cases = [
    ['1 M names into an empty dictionary', Dictionary.empty(), first],
    ['1 M known names', filled, first],
    ['1 M new names among 1 M', filled, second],
  ];
  for (const [title, dictionary, strings] of cases) {
    const on = (threads) => () =>
      timed(() => insertBulk(dictionary, strings, { threads, pacer: new Pacer() }));
    const undivided = () => timed(() => dictionary.insert(strings));
    const jobs = { undivided, '1 thread': on(pools[0]), '2 threads': on(pools[1]) };
    await compare(title, jobs, ({ codes }) => Buffer.from(codes.slice().buffer));
  }
  await pools[1].close();
}

async function compareLoads(variant) {
  const { folder, bulks, dimension } = standardWorkload(rows, variant);
  const store = path.join(folder, 'threads-store');
  const remove = () => fs.rmSync(store, { recursive: true, force: true });
  const on = (threads) => async () => {
    remove();
    const db = await Database.open(store, { threads });
    const load = (table, file) => db.load(table, file, { dictionaries: { name: ['pkg'] } });
    const reports = [];
    const times = await timed(async () => {
      for (const file of bulks) reports.push(await load('f', file));
    });
    return { ...times, value: { db, reports: [...reports, await load('d', dimension)] } };
  };
  await compare(
    `Loading ${rows} rows (${variant})`,
    { '1 thread': on(1), '2 threads': on(2) },
    async ({ db, reports }) => {
      const summary = await db.query(SUMMARY);
      await db.close();
      remove();
      return Buffer.from(JSON.stringify([reports, summary.rows]));
    },
  );
}

if (only !== 'load') await compareInserts();
if (only !== 'insert') for (const variant of variants.split(',')) await compareLoads(variant);
