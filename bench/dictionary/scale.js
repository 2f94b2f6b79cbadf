// How costs grow from 1 M to 10 M package names. Needs about 3 GB of memory.
import { OrderedDictionary } from '../../dist/dictionary.js';
import { packageNames } from './data.js';
import { check, INDEXES, medianMs, report } from './measure.js';

const [SMALL, LARGE] = [1_000_000, 10_000_000];
const BULK_SIZE = 1000;
/** Enough for the slabs to reach the state in which each bulk also pays for tidying them. */
const BULKS = 100;
const names = packageNames(LARGE + BULKS * BULK_SIZE);
const sets = { small: names.slice(0, SMALL), large: names.slice(0, LARGE) };
const later = names.slice(LARGE);

function reportGrowth(label, { small, large }) {
  const [smallNs, largeNs] = [(small / SMALL) * 1e6, (large / LARGE) * 1e6];
  report(label, largeNs / smallNs, { atMost: 1.5 }, `${smallNs.toFixed(0)} ns, ${largeNs.toFixed(0)} ns`);
}

for (const index of INDEXES) {
  console.log(index);
  const built = {};
  const forBoth = (job) => ({ small: () => job('small'), large: () => job('large') });
  const encode = (size) => {
    const dictionary = new OrderedDictionary({ index });
    built[size] = { dictionary, codes: dictionary.encode(sets[size]).codes };
  };
  reportGrowth('encode, time per string, 10 M over 1 M', medianMs(forBoth(encode), 3));
  const decode = (size) => built[size].dictionary.decodeUtf8(built[size].codes);
  reportGrowth('decodeUtf8, time per string, 10 M over 1 M', medianMs(forBoth(decode), 3));
  const decoded = built.large.dictionary.decode(built.large.codes.subarray(0, SMALL));
  check(
    decoded.every((name, row) => name === names[row]),
    'codes decode to their names',
  );

  const totalMs = { small: 0, large: 0 };
  for (let start = 0; start < later.length; start += BULK_SIZE) {
    const bulk = later.slice(start, start + BULK_SIZE);
    const ms = medianMs(
      forBoth((size) => built[size].dictionary.encode(bulk)),
      1,
    );
    totalMs.small += ms.small;
    totalMs.large += ms.large;
  }
  check(built.large.dictionary.size === names.length, 'every name was new');
  const means = `${(totalMs.small / BULKS).toFixed(1)} ms, ${(totalMs.large / BULKS).toFixed(1)} ms`;
  report(
    '1,000 new strings, mean time, into 10 M over 1 M',
    totalMs.large / totalMs.small,
    { atMost: 3 },
    means,
  );
}
