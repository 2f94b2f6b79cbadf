// Runs the parts of the benchmark, each in a process of its own, and prints every target with its figure.
// Usage: npm run bench -- [folder that holds tpch/ = ../shared/data] [--parts standard,tpch] [--rows 10000000]
//          [--copies 100] [--threads 2] [--reuse]
import { spawnSync } from 'node:child_process';
import fs from 'node:fs';
import path from 'node:path';
import { printTargets } from './report/targets.js';
import { readFlags, readResults, resultsFile } from './standard/measure.js';

const flags = readFlags({ parts: '', rows: 10_000_000, copies: 100, threads: 2, reuse: false });
const { rows, copies, threads, reuse } = flags;
const [dataFolder = '../shared/data'] = flags.positionals;

const variant = (name) => ['standard/run.js', { variant: name, rows: rows / 5, threads, rounds: 5 }];
const PARTS = {
  standard: ['standard/run.js', { rows, threads, engines: 'lexicol,memory,file,enum,polars' }],
  scaling: ['standard/scaling.js', { rows, threads }],
  filters: ['standard/filters.js', { rows: rows / 2 }],
  tpch: ['tpch/run.js', { copies, threads }, dataFolder, ...(reuse ? ['--reuse'] : [])],
  client: ['standard/client.js', {}],
  skewed: variant('skewed'),
  urls: variant('urls'),
  distinct: variant('distinct'),
  portable: ['standard/run.js', { rows: rows / 10, threads: 1, rounds: 5, engines: 'lexicol,wasm,arquero' }],
};

const parts = flags.parts ? flags.parts.split(',') : Object.keys(PARTS);
if (!parts.every((part) => part in PARTS)) throw new Error(`--parts takes some of ${Object.keys(PARTS)}.`);
for (const part of parts) {
  fs.rmSync(resultsFile(part), { force: true });
  if (part === 'tpch' && !flags.parts && !fs.existsSync(path.join(dataFolder, 'tpch'))) {
    console.log(`Skipped TPC-H: ${dataFolder} has no folder tpch. See docs/performance.md.\n`);
    continue;
  }
  const [script, options, ...rest] = PARTS[part];
  const args = Object.entries({ ...options, part }).map(([name, value]) => `--${name}=${value}`);
  const start = performance.now();
  const { status } = spawnSync(
    process.execPath,
    ['--expose-gc', path.join(import.meta.dirname, script), ...args, ...rest],
    { stdio: 'inherit' },
  );
  const seconds = ((performance.now() - start) / 1000).toFixed(0);
  console.log(`The part ${part} ${status === 0 ? 'took' : 'FAILED after'} ${seconds} s.\n`);
  if (status !== 0) process.exitCode = 1;
}
printTargets(readResults(parts));
