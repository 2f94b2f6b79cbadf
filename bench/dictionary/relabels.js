// Counts the codes that move for each inserted string, over 1,000 bulks of 1,000. The counts do not depend on the
// machine. Usage: node bench/dictionary/relabels.js [adaptive | equidistant] [pattern]
import { OrderedDictionary } from '../../dist/dictionary.js';
import { packageNames, seededRandom } from './data.js';
import { check, report } from './measure.js';

const BULKS = 1000;
const BULK_SIZE = 1000;
const TOTAL = BULKS * BULK_SIZE;
const [allocation = 'adaptive', only] = process.argv.slice(2);

const digits = (number) => String(number).padStart(7, '0');
/** Each bulk goes into one gap of the bulk before, after the share of it that `shareOf` gives. */
function nested(shareOf) {
  const keys = [];
  for (let bulk = 0, low = 0, high = TOTAL; bulk < BULKS; bulk++) {
    const below = Math.round(shareOf() * BULK_SIZE);
    for (let index = 0; index < BULK_SIZE; index++) keys.push(digits(index < below ? low++ : --high));
  }
  return keys;
}
/** The first bulk lies around the spot, and the rest arrive inside it. */
const inside = (keyOf) =>
  Array.from({ length: TOTAL }, (_, index) =>
    index < BULK_SIZE ? `${index % 2 ? 'a' : 'z'}${index}` : `m${keyOf(index)}`,
  );

const PATTERNS = {
  append: [0.05, () => Array.from({ length: TOTAL }, (_, index) => digits(index))],
  prepend: [0.05, () => Array.from({ length: TOTAL }, (_, index) => digits(TOTAL - index))],
  random: [0.05, () => packageNames(TOTAL)],
  'one spot, ascending': [20, () => inside(digits)],
  'one spot, descending': [20, () => inside((index) => digits(TOTAL - index))],
  'one spot, from both sides': [20, () => nested(() => 0.5)],
  'one spot, wandering': [20, () => nested(seededRandom(1))],
  'ten ascending runs': [
    20,
    () => Array.from({ length: TOTAL }, (_, index) => `${index % 10}-${digits(index)}`),
  ],
};

for (const [pattern, [target, makeKeys]] of Object.entries(PATTERNS)) {
  if (only && !pattern.includes(only)) continue;
  const keys = makeKeys();
  const dictionary = new OrderedDictionary({ allocation });
  let moved = 0;
  for (let start = 0; start < TOTAL; start += BULK_SIZE) {
    moved += dictionary.encode(keys.slice(start, start + BULK_SIZE)).relabelling?.count ?? 0;
  }
  check(dictionary.size === TOTAL, 'every string was new');
  report(`${pattern}, moved codes per insert`, moved / TOTAL, { atMost: target });
}
