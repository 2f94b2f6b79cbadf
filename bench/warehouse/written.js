// The bytes that 1,000 new strings write, as a share of a store with one row for each of millions of names:
//   node bench/warehouse/written.js [millions of names = 2]
// It counts all that the process hands to the operating system, which needs Linux.
import fs from 'node:fs';
import { packageNames } from '../dictionary/data.js';
import { check, report } from '../dictionary/measure.js';
import { CSV, csv, median, openStore } from './stores.js';

const BULK_STRINGS = 1000;
const ROUNDS = 60;
const nameCount = Math.round(Number(process.argv[2] ?? 2) * 1e6);

const writtenSoFar = () => Number(/wchar: (\d+)/.exec(fs.readFileSync('/proc/self/io', 'utf8'))[1]);

const db = await openStore('store');
const load = (names) =>
  db.load(
    't',
    csv(
      'name',
      names.map((name) => [name]),
    ),
    CSV,
  );

async function measure(names) {
  const [{ storedBytes }, before] = [await db.info(), writtenSoFar()];
  const { newStrings, relabelled } = await load(names);
  const bytes = writtenSoFar() - before;
  check(newStrings === BULK_STRINGS, 'every string of a bulk is new');
  return { bytes, percent: (100 * bytes) / storedBytes, relabelled };
}

function reportWorst(label, bulks) {
  check(bulks.length > 0, `there are bulks of this kind: ${label}`);
  const worst = bulks.reduce((left, right) => (right.percent > left.percent ? right : left));
  const kilobytes = (bytes) => `${Math.round(bytes / 1000)} kB`;
  const meanPercent = bulks.reduce((sum, { percent }) => sum + percent, 0) / bulks.length;
  const over = bulks.filter(({ percent }) => percent > 5).length;
  const detail =
    `${kilobytes(worst.bytes)}, ${worst.relabelled} codes moved; ` +
    `median ${kilobytes(median(bulks.map(({ bytes }) => bytes)))}, mean ${meanPercent.toFixed(2)}%, ${over} of ${bulks.length} bulks over 5%`;
  report(`${label}: worst % of the store`, worst.percent, { atMost: 5 }, detail);
}

const names = packageNames(nameCount + ROUNDS * BULK_STRINGS);
await load(names.slice(0, nameCount));
console.log(`${nameCount} names take ${((await db.info()).storedBytes / 1e6).toFixed(1)} MB`);

const spread = [];
for (let start = nameCount; start < names.length; start += BULK_STRINGS) {
  spread.push(await measure(names.slice(start, start + BULK_STRINGS)));
}
reportWorst('Random names', spread);

// Each round puts a string between those of the last two rounds, at 1,000 spots, until their gaps run out.
const converging = [];
for (let round = 0; round < ROUNDS; round++) {
  const suffix = ` ${'m'.repeat(round >> 1)}${round % 2 === 0 ? 'a' : 'z'}`;
  converging.push(await measure(names.slice(0, BULK_STRINGS).map((name) => name + suffix)));
}
reportWorst(
  'Names that force relabelling',
  converging.filter(({ relabelled }) => relabelled > 0),
);

const [[distinct]] = (await db.query('select count(distinct name) from t')).toArrays();
check(distinct === nameCount + 2 * ROUNDS * BULK_STRINGS, 'the table holds every name');
await db.close();
