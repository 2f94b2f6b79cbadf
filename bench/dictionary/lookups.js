// Single lookups in 1 M package names, beside a binary search in a sorted array of JavaScript strings.
import { OrderedDictionary } from '../../dist/dictionary.js';
import { packageNames } from './data.js';
import { check, INDEXES, medianMs } from './measure.js';

const [ROUNDS, PROBES] = [5, 100_000];
// A clone's strings are flat, which the engine compares fastest. Its order is that of the bytes, as they are ASCII.
const names = structuredClone(packageNames(1_000_000));
const sorted = names.toSorted();
const probes = structuredClone(names.slice(0, ROUNDS * PROBES));
const prefixes = probes.map((name) => name.slice(0, 5));

function lowerBound(text) {
  let [low, high] = [0, sorted.length];
  while (low < high) {
    const middle = (low + high) >> 1;
    if (sorted[middle] < text) low = middle + 1;
    else high = middle;
  }
  return low;
}

/** Each round has its own probes. */
const job = (texts, ask) => (round) => texts.slice(round * PROBES, (round + 1) * PROBES).map(ask);
const jobs = { 'sorted array, binary search': job(probes, lowerBound) };
for (const index of INDEXES) {
  const dictionary = new OrderedDictionary({ index });
  const { codes } = dictionary.encode(sorted);
  const isRight = (name, row) => {
    const prefix = prefixes[row];
    const [least, greatest] = dictionary.prefixRange(prefix);
    return (
      dictionary.lookup(name) === codes[lowerBound(name)] &&
      least === codes[lowerBound(prefix)] &&
      greatest === codes[lowerBound(`${prefix}\uFFFF`) - 1]
    );
  };
  check(probes.slice(0, PROBES).every(isRight), 'lookups answer as the sorted array does');
  jobs[`${index}, lookup`] = job(probes, (name) => dictionary.lookup(name));
  jobs[`${index}, prefixRange`] = job(prefixes, (prefix) => dictionary.prefixRange(prefix));
}
for (const [label, ms] of Object.entries(medianMs(jobs, ROUNDS)))
  console.log(`${label.padEnd(30)} ${((ms * 1000) / PROBES).toFixed(2)} µs`);
