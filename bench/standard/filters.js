// Conditions and join probes that change places as they run, beside each fixed order.
// Usage: node bench/standard/filters.js [--rows 10000000] [--rounds 21] [--part name]
import { Database } from '../../dist/index.js';
import { printTargets } from '../report/targets.js';
import { median, printTimes, readFlags, saveResults } from './measure.js';

const flags = readFlags({ rows: 10_000_000, rounds: 21, part: '' });
const side = Math.round(Math.sqrt(flags.rows));
const rows = side * side;
const KEYS = 200_000;

// `early` is mostly odd in the first half of the rows and mostly even in the second, and `late` the other way.
// Each test keeps the even values.
const column = (prime, isMostlyOdd) =>
  `(id * ${prime} % ${KEYS / 2 + 3} * 2 % ${KEYS} + case when (id * ${prime} % 1009 < 50) = (${isMostlyOdd}) then 0 else 1 end)::int`;
const db = await Database.open(undefined, { threads: 1, memoryLimit: 2 ** 33 });
const numbers = (count, step) => Array.from({ length: count }, (_, index) => ({ n: index * step }));
await db.load('side', numbers(side, 1));
await db.load('evens', numbers(KEYS / 2, 2));
await db.exec(`create table t as
  select ${column(7919, `id < ${rows / 2}`)} as early, ${column(104_729, `id >= ${rows / 2}`)} as late,
    ${column(1_299_709, 'true')} as rare, ${column(15_485_863, 'false')} as common
  from (select a.n::bigint * ${side} + b.n as id from side a, side b order by 1) ids`);

const conditions = (a, b) => `select count(*) from t where ${a} % 2 = 0 and ${b} % 2 = 0`;
// The optimiser is off for these, so that the joins stay as they are written.
const joins = (a, b) => `select count(*) from t join evens x on ${b} = x.n join evens y on ${a} = y.n`;
const CASES = [
  ['Two conditions whose selectivities swap halfway', conditions, ['early', 'late'], true],
  ['Two conditions on steady data', conditions, ['rare', 'common'], false],
  ['Two joins whose selectivities swap halfway', joins, ['early', 'late'], true],
  ['Two joins on steady data', joins, ['rare', 'common'], false],
];

const cases = [];
for (const [label, sql, [first, second], swaps] of CASES) {
  const ways = {
    observed: [sql(first, second), true],
    written: [sql(first, second), false],
    reversed: [sql(second, first), false],
  };
  const times = { observed: [], written: [], reversed: [] };
  const answers = new Set();
  // The ways take turns, so that a slow moment of the machine meets all alike.
  for (let round = -1; round < flags.rounds; round++) {
    for (const [way, [text, reorder]] of Object.entries(ways)) {
      const start = performance.now();
      const result = await db.query(text, [], { reorder, optimise: sql !== joins });
      if (round >= 0) times[way].push(performance.now() - start);
      answers.add(result.toArrays()[0][0]);
    }
  }
  if (answers.size > 1) throw new Error(`Answers differ for ${label}: ${[...answers]}`);
  const ms = Object.fromEntries(Object.entries(times).map(([way, all]) => [way, median(all)]));
  printTimes(label.padEnd(50), ms, `${[...answers]} rows`);
  cases.push({ label, swaps, ms });
}
await db.close();

if (flags.part) saveResults(flags.part, { rows, cases });
else printTargets({ filters: { cases } });
