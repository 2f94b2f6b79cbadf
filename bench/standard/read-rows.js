// Selecting a table's rows and reading them as objects, beside the fastest way of DuckDB's client:
//   node bench/standard/read-rows.js [--rows 1000000] [--rounds 5] [--threads 2]
// Both tables are in memory. The clock runs from the query until all objects exist.
import { deepStrictEqual, equal } from 'node:assert/strict';
import fs from 'node:fs';
import os from 'node:os';
import path from 'node:path';
import v8 from 'node:v8';
import vm from 'node:vm';
import { DuckDBInstance } from '@duckdb/node-api';
import { Database } from '../../dist/index.js';
import { packageNames, seededRandom } from '../dictionary/data.js';
import { median, readFlags } from './measure.js';

const DEFAULTS = { rows: 1_000_000, rounds: 5, threads: 2 };
const TABLE =
  'create table t (pkg text, region text, n int, score double precision, day date, moment timestamp)';
const CASES = {
  'distinct names, region and integer': 'pkg, region, n',
  'integer and double': 'n, score',
  'date and timestamp': 'day, moment',
};

/** Its values as they are, and as plain JavaScript ones. */
const DUCKDB_WAYS = ['getRowObjects', 'getRowObjectsJS'];

function writeRows(file, rowCount) {
  const random = seededRandom(11);
  const below = (limit) => Math.floor(random() * limit);
  const lines = packageNames(rowCount).map((name) => {
    const moment = new Date(1.6e12 + below(1e11)).toISOString();
    const score = below(10) === 0 ? '' : random();
    const fields = [`"${name.replaceAll('"', '""')}"`, `region-${below(200)}`, below(1000), score];
    return `${fields},${moment.slice(0, 10)},${moment.slice(0, -1)}\n`;
  });
  fs.writeFileSync(file, `pkg,region,n,score,day,moment\n${lines.join('')}`);
}

async function openBoth(rowCount, threads) {
  const folder = fs.mkdtempSync(path.join(os.tmpdir(), 'lexicol-read-rows-'));
  try {
    const file = path.join(folder, 'rows.csv');
    writeRows(file, rowCount);
    const db = await Database.open(undefined, { threads });
    await db.exec(TABLE);
    await db.load('t', file);
    const instance = await DuckDBInstance.create(':memory:', { threads: String(threads) });
    const connection = await instance.connect();
    await connection.run(TABLE);
    await connection.run('insert into t select * from read_csv($1)', [file]);
    return { db, instance, connection };
  } finally {
    fs.rmSync(folder, { recursive: true });
  }
}

/** DuckDB's client gives a `Date` where Lexicol gives ISO text. */
function checkSame(ours, theirs) {
  equal(ours.length, theirs.length);
  const keys = Object.keys(theirs[0]);
  deepStrictEqual(Object.keys(ours[0]), keys);
  theirs.forEach((row, index) => {
    for (const key of keys) {
      if (row[key] instanceof Date) equal(Date.parse(ours[index][key]), row[key].getTime());
      else equal(ours[index][key], row[key]);
    }
  });
}

/** All garbage is collected before each run, so that no job pays for another's rows. */
async function mediansInTurns(jobs, rounds) {
  v8.setFlagsFromString('--expose-gc');
  const collectGarbage = vm.runInNewContext('gc');
  const times = jobs.map(() => []);
  for (let round = 0; round < rounds; round++) {
    for (const [index, job] of jobs.entries()) {
      collectGarbage();
      const startMs = performance.now();
      await job();
      times[index].push(performance.now() - startMs);
    }
  }
  return times.map(median);
}

/** The median milliseconds of each case. */
export async function measureReadRows(options = {}) {
  const { rows, rounds, threads } = { ...DEFAULTS, ...options };
  const { db, instance, connection } = await openBoth(rows, threads);
  const results = [];
  for (const [label, columns] of Object.entries(CASES)) {
    const sql = `select ${columns} from t`;
    const jobs = { lexicol: async () => (await db.query(sql)).rows };
    for (const way of DUCKDB_WAYS) jobs[way] = async () => (await connection.run(sql))[way]();
    checkSame(await jobs.lexicol(), await jobs.getRowObjectsJS());
    const [lexicolMs, ...duckDbTimes] = await mediansInTurns(Object.values(jobs), rounds);
    results.push({
      label: `${rows.toLocaleString('en')} rows as objects: ${label}`,
      lexicolMs,
      duckDbMs: Math.min(...duckDbTimes),
    });
  }
  await db.close();
  connection.closeSync();
  instance.closeSync();
  return results;
}

if (process.argv[1] === import.meta.filename) {
  for (const { label, lexicolMs, duckDbMs } of await measureReadRows(readFlags(DEFAULTS))) {
    console.log(`${label}: ${lexicolMs.toFixed(0)} ms, DuckDB ${duckDbMs.toFixed(0)} ms`);
  }
}
