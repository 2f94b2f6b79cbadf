// What the parts of the benchmark share: flags, timing, and the files of results.
import fs from 'node:fs';
import os from 'node:os';
import path from 'node:path';
import { parseArgs } from 'node:util';
import { Bench } from 'tinybench';

export const DATA_FOLDER = path.join(import.meta.dirname, '..', '.data');
const SLOW_MS = 500;
export const SLOW_ROUNDS = 3;
const PEERS = ['@duckdb/node-api', '@duckdb/duckdb-wasm', 'nodejs-polars', 'arquero'];

/** The command line's flags, each of the type of its default. */
export function readFlags(defaults) {
  const typeOf = (name) => (typeof defaults[name] === 'boolean' ? 'boolean' : 'string');
  const options = Object.fromEntries(Object.keys(defaults).map((name) => [name, { type: typeOf(name) }]));
  const { values, positionals } = parseArgs({ options, allowPositionals: true });
  const flags = { ...defaults, ...values, positionals };
  for (const name of Object.keys(values).filter((name) => typeof defaults[name] === 'number')) {
    flags[name] = Number(values[name]);
    if (!(flags[name] > 0)) throw new Error(`--${name} needs a positive number, not "${values[name]}".`);
  }
  return flags;
}

export function median(values) {
  const sorted = values.toSorted((left, right) => left - right);
  return (sorted[(sorted.length - 1) >> 1] + sorted[sorted.length >> 1]) / 2;
}

/**
 * The median milliseconds of `work(round)`, of which slow work gets fewer rounds. `after(value, round)` is given
 * each round's value, and is not timed.
 */
export async function medianMs(rounds, work, after) {
  const times = [];
  for (let round = 0; round < rounds && !(round >= SLOW_ROUNDS && median(times) > SLOW_MS); round++) {
    let value;
    const bench = new Bench({ iterations: 1, time: 0, warmup: false, throws: true });
    await bench.add('work', async () => void (value = await work(round)), { async: true }).run();
    times.push(bench.tasks[0].result.latency.mean);
    await after?.(value, round);
  }
  return median(times);
}

export function printTimes(label, times, note = '') {
  const cells = Object.entries(times).map(([name, ms]) => `${name} ${ms.toFixed(1).padStart(7)} ms`);
  console.log(label.padEnd(30), [...cells, note].join('   ').trimEnd());
}

export function remove(store) {
  for (const each of [store, `${store}.wal`]) fs.rmSync(each, { recursive: true, force: true });
}

export function resultsFile(part) {
  return path.join(DATA_FOLDER, 'results', `${part}.json`);
}

function versionOf(name) {
  const file = path.join(import.meta.dirname, '..', 'node_modules', name, 'package.json');
  return JSON.parse(fs.readFileSync(file, 'utf8')).version;
}

export function saveResults(part, results) {
  const machine = {
    cpu: os.cpus()[0].model.trim(),
    cores: os.availableParallelism(),
    memoryBytes: os.totalmem(),
    system: os.type(),
    node: process.versions.node,
    peers: Object.fromEntries(PEERS.map((name) => [name, versionOf(name)])),
  };
  fs.mkdirSync(path.dirname(resultsFile(part)), { recursive: true });
  fs.writeFileSync(resultsFile(part), JSON.stringify({ machine, ...results }, null, 2));
}

/** The saved results by part, without the parts that have none. */
export function readResults(parts) {
  const saved = parts.filter((part) => fs.existsSync(resultsFile(part)));
  return Object.fromEntries(
    saved.map((part) => [part, JSON.parse(fs.readFileSync(resultsFile(part), 'utf8'))]),
  );
}
