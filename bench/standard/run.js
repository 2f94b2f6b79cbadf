// The standard workload or a variant of it, on Lexicol and its peers.
// Usage: node bench/standard/run.js [--rows 10000000] [--threads 2] [--rounds 7] [--only text in a query's label]
//          [--variant standard|skewed|urls|distinct] [--engines lexicol,memory,file,enum,polars,wasm,arquero]
//          [--part name to save the results under]
import { printTargets } from '../report/targets.js';
import { contest } from './contest.js';
import { ENGINES } from './engines/index.js';
import { readFlags, saveResults, SLOW_ROUNDS } from './measure.js';
import { standardWorkload } from './workload.js';

/** Only these load into a durable store, which is the load that counts. The others load once. */
const DURABLE = ['lexicol', 'file'];
const SINGLE_THREADED = ['wasm', 'arquero'];

const flags = readFlags({
  rows: 10_000_000,
  threads: 2,
  rounds: 7,
  only: '',
  variant: 'standard',
  engines: 'lexicol,memory,file',
  part: '',
});
const { rows, threads, variant } = flags;
const names = flags.engines.split(',');
if (!names.every((name) => name in ENGINES))
  throw new Error(`--engines takes some of ${Object.keys(ENGINES)}.`);
if (threads > 1 && names.some((name) => SINGLE_THREADED.includes(name)))
  throw new Error(`${SINGLE_THREADED.join(' and ')} have one thread. Add --threads 1.`);

const workload = standardWorkload(rows, variant);
const loadsOf = (name) => (DURABLE.includes(name) && !flags.only ? Math.min(SLOW_ROUNDS, flags.rounds) : 1);
const entrants = names.map((name) => [
  name,
  { open: ENGINES[name], threads, workload, loads: loadsOf(name) },
]);
console.log(`${variant}: ${rows} rows, ${threads} thread(s) each`);
const results = { rows, threads, ...(await contest(Object.fromEntries(entrants), flags)) };
if (names.length > 1) console.log('All answers agree.');
if (flags.part) saveResults(flags.part, results);
else if (variant === 'standard' && ['lexicol', 'memory', 'file'].every((name) => names.includes(name)))
  printTargets({ standard: results });
