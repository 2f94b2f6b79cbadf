// Lexicol against itself: with one thread, with a tenth of the rows, and beside a copy of memory.
// Usage: node bench/standard/scaling.js [--rows 10000000] [--threads 2] [--rounds 7] [--only text] [--part name]
import { printTargets } from '../report/targets.js';
import { contest } from './contest.js';
import { ENGINES } from './engines/index.js';
import { medianMs, readFlags, saveResults, SLOW_ROUNDS } from './measure.js';
import { standardWorkload } from './workload.js';

const COPY_ROUNDS = 21;

const flags = readFlags({ rows: 10_000_000, threads: 2, rounds: 7, only: '', part: '' });
const { rows, threads } = flags;
const loads = flags.only ? 1 : Math.min(SLOW_ROUNDS, flags.rounds);
const full = { open: ENGINES.lexicol, threads, workload: standardWorkload(rows), loads };
const entrants = {
  full,
  single: { ...full, threads: 1 },
  tenth: { ...full, workload: standardWorkload(rows / 10) },
};
console.log(
  `scaling: ${rows} rows and ${threads} threads (full), one thread (single), a tenth of the rows (tenth)`,
);
const { works } = await contest(entrants, { ...flags, sharesCode: true });

// The least that a range scan must read: a 16-bit local id for each row.
const [source, target] = [new Uint16Array(rows).fill(1), new Uint16Array(rows).fill(2)];
const copy = { bytes: source.byteLength, ms: await medianMs(COPY_ROUNDS, () => target.set(source)) };
console.log(`One thread copies ${copy.bytes} bytes in ${copy.ms.toFixed(2)} ms.`);

const results = { rows, threads, works, copy };
if (flags.part) saveResults(flags.part, results);
else printTargets({ scaling: results });
