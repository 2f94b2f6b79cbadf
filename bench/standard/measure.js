// What the parts of the benchmark share: flags, timing, and the files of results.
import fs from 'node:fs';
import os from 'node:os';
import path from 'node:path';
import { parseArgs } from 'node:util';

export const DATA_FOLDER = path.join(import.meta.dirname, '..', '.data');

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

export async function elapsedMs(work) {
  const start = performance.now();
  await work();
  return performance.now() - start;
}

export function median(values) {
  const sorted = values.toSorted((left, right) => left - right);
  return (sorted[(sorted.length - 1) >> 1] + sorted[sorted.length >> 1]) / 2;
}

/**
 * The median milliseconds of each named job, which is given the round's number. Jobs take turns, so that a slow
 * spell of the machine hits them alike.
 */
export async function medianMs(jobs, rounds) {
  const times = mapValues(jobs, () => []);
  for (let round = 0; round < rounds; round++)
    for (const [name, job] of Object.entries(jobs)) times[name].push(await elapsedMs(() => job(round)));
  return mapValues(times, median);
}

export function mapValues(object, change) {
  return Object.fromEntries(Object.entries(object).map(([name, value]) => [name, change(value, name)]));
}

export function remove(store) {
  for (const each of [store, `${store}.wal`]) fs.rmSync(each, { recursive: true, force: true });
}

function resultsFile(part) {
  return path.join(DATA_FOLDER, 'results', `${part}.json`);
}

export function saveResults(part, results) {
  const machine = {
    cpu: os.cpus()[0].model.trim(),
    cores: os.availableParallelism(),
    memoryBytes: os.totalmem(),
    system: os.type(),
    node: process.versions.node,
  };
  fs.mkdirSync(path.dirname(resultsFile(part)), { recursive: true });
  fs.writeFileSync(resultsFile(part), JSON.stringify({ machine, ...results }, null, 2));
}
