// Import, open and a first small query in a fresh process, beside DuckDB:
//   node bench/standard/start-up.js [--rounds 11] [--threads 2]
// The clock runs from just before the import until the rows are objects. Lexicol is imported as its package ships it.
import { deepStrictEqual } from 'node:assert/strict';
import { execFileSync } from 'node:child_process';
import fs from 'node:fs';
import os from 'node:os';
import path from 'node:path';
import { pathToFileURL } from 'node:url';
import { DuckDBInstance } from '@duckdb/node-api';
import { Database } from '../../dist/index.js';
import { packageNames } from '../dictionary/data.js';
import { median, readFlags } from './measure.js';

const ROOT = path.resolve(import.meta.dirname, '../..');
const { exports } = JSON.parse(fs.readFileSync(path.join(ROOT, 'package.json'), 'utf8'));

const PREFIX = "select count(*)::int as found, sum(n)::int as total from t where pkg like 'react%'";
const CASES = [
  { label: 'Start-up: 1,000 names, prefix count', nameCount: 1000, sql: PREFIX },
  { label: 'Start-up: 1 M names, prefix count', nameCount: 1_000_000, sql: PREFIX },
  { label: 'Start-up: 1 M names, first 5 rows', nameCount: 1_000_000, sql: 'select pkg, n from t limit 5' },
];

/** Each sets `rows`, given `store`, `sql` and `threads`. */
const PROGRAMS = {
  lexicol: `
    const { Database } = await import(${JSON.stringify(pathToFileURL(path.join(ROOT, exports['.'].default)))});
    const db = await Database.open(store, { threads: Number(threads) });
    const { rows } = await db.query(sql);
    const close = () => db.close();`,
  duckDb: `
    const { DuckDBInstance } = await import('@duckdb/node-api');
    const instance = await DuckDBInstance.create(store, { threads });
    const connection = await instance.connect();
    const rows = (await connection.runAndReadAll(sql)).getRowObjectsJS();
    const close = () => (connection.closeSync(), instance.closeSync());`,
};

function runFresh(engine, ...words) {
  const code = `
    const [store, sql, threads] = process.argv.slice(1);
    const startMs = performance.now();
    ${PROGRAMS[engine]}
    const ms = performance.now() - startMs;
    await close();
    console.log(JSON.stringify({ ms, rows }));`;
  const options = { cwd: import.meta.dirname, encoding: 'utf8' };
  return JSON.parse(execFileSync(process.execPath, ['--input-type=module', '-e', code, ...words], options));
}

/** A table with a row for each name, in both engines. */
async function makeStores(folder, nameCount) {
  const [file, lexicol, duckDb] = ['csv', 'lexicol', 'duckdb'].map((end) =>
    path.join(folder, `${nameCount}.${end}`),
  );
  if (fs.existsSync(file)) return { lexicol, duckDb };
  const lines = packageNames(nameCount).map((name, row) => `"${name.replaceAll('"', '""')}",${row % 1000}\n`);
  fs.writeFileSync(file, `pkg,n\n${lines.join('')}`);
  const db = await Database.open(lexicol);
  await db.load('t', file);
  await db.close();
  const instance = await DuckDBInstance.create(duckDb);
  const connection = await instance.connect();
  await connection.run('create table t as select pkg, n::int as n from read_csv($1)', [file]);
  await connection.run('checkpoint');
  connection.closeSync();
  instance.closeSync();
  return { lexicol, duckDb };
}

/** The median milliseconds of each case. The engines take turns, after a round that warms the file cache. */
export async function measureStartUp({ rounds = 11, threads = 2 } = {}) {
  const folder = fs.mkdtempSync(path.join(os.tmpdir(), 'lexicol-start-up-'));
  try {
    const results = [];
    for (const { label, nameCount, sql } of CASES) {
      const stores = await makeStores(folder, nameCount);
      const runs = Array.from({ length: rounds + 1 }, () =>
        ['lexicol', 'duckDb'].map((engine) => runFresh(engine, stores[engine], sql, String(threads))),
      );
      for (const [ours, theirs] of runs) deepStrictEqual(ours.rows, theirs.rows);
      const [lexicolMs, duckDbMs] = [0, 1].map((engine) =>
        median(runs.slice(1).map((run) => run[engine].ms)),
      );
      results.push({ label, lexicolMs, duckDbMs });
    }
    return results;
  } finally {
    fs.rmSync(folder, { recursive: true });
  }
}

if (process.argv[1] === import.meta.filename) {
  for (const { label, lexicolMs, duckDbMs } of await measureStartUp(readFlags({ rounds: 11, threads: 2 }))) {
    console.log(`${label}: ${lexicolMs.toFixed(0)} ms, DuckDB ${duckDbMs.toFixed(0)} ms`);
  }
}
