// How costs grow from 1 M to 10 M package names. Needs about 3 GB of memory.
import { unpackStrings } from '../../dist/base/packed-strings.js';
import { OrderedDictionary } from '../../dist/dictionary.js';
import { packedNames } from './data.js';
import { check, INDEXES, medianMs, report } from './measure.js';

const [SMALL, LARGE] = [1_000_000, 10_000_000];
const BULK_SIZE = 1000;
/** Enough for the slabs to reach the state in which each bulk also pays for tidying them. */
const BULKS = 100;
const { bytes, offsets } = packedNames(LARGE + BULKS * BULK_SIZE);
const names = (start, end) => unpackStrings({ bytes, offsets: offsets.subarray(start, end + 1) });
const forBoth = (job) => ({ small: () => job('small'), large: () => job('large') });

function reportGrowth(label, { small, large }) {
  const [smallNs, largeNs] = [(small / SMALL) * 1e6, (large / LARGE) * 1e6];
  report(label, largeNs / smallNs, { atMost: 1.5 }, `${smallNs.toFixed(0)} ns, ${largeNs.toFixed(0)} ns`);
}

/**
 * Encodes `count` names with each index. They are JavaScript strings only in here, since the garbage collector's work
 * on 10 M of them would be charged to other jobs.
 */
function encodeNames(count, rounds) {
  const strings = names(0, count);
  return INDEXES.map((index) => {
    const built = {};
    const encode = () => {
      built.dictionary = new OrderedDictionary({ index });
      built.codes = built.dictionary.encode(strings).codes;
    };
    built.encodeMs = medianMs({ encode }, rounds).encode;
    return built;
  });
}

/** With no JavaScript strings on the heap, this leaves out the garbage collector's work on them. */
function measureUtf8(index) {
  const encodeMs = (count, rounds) => {
    const strings = { bytes, offsets: offsets.subarray(0, count + 1) };
    return medianMs({ encode: () => new OrderedDictionary({ index }).encodeUtf8(strings) }, rounds).encode;
  };
  reportGrowth(`${index}: encodeUtf8, time per string, 10 M over 1 M`, {
    small: encodeMs(SMALL, 7),
    large: encodeMs(LARGE, 3),
  });
}

function measureDecoding(built) {
  const decode = (size) => built[size].dictionary.decodeUtf8(built[size].codes);
  const isRight = Buffer.compare(decode('large').bytes, bytes.subarray(0, offsets[LARGE])) === 0;
  check(isRight, 'codes decode to their names');
  reportGrowth(`${built.index}: decodeUtf8, time per string, 10 M over 1 M`, medianMs(forBoth(decode), 3));
}

function measureInserts(built) {
  const totalMs = { small: 0, large: 0 };
  for (let start = LARGE; start < LARGE + BULKS * BULK_SIZE; start += BULK_SIZE) {
    const bulk = names(start, start + BULK_SIZE);
    const ms = medianMs(
      forBoth((size) => built[size].dictionary.encode(bulk)),
      1,
    );
    totalMs.small += ms.small;
    totalMs.large += ms.large;
  }
  check(built.large.dictionary.size === offsets.length - 1, 'every name was new');
  const means = `${(totalMs.small / BULKS).toFixed(1)} ms, ${(totalMs.large / BULKS).toFixed(1)} ms`;
  report(
    `${built.index}: 1,000 new strings, into 10 M over into 1 M`,
    totalMs.large / totalMs.small,
    { atMost: 3 },
    means,
  );
}

INDEXES.forEach(measureUtf8);
const [smalls, larges] = [encodeNames(SMALL, 7), encodeNames(LARGE, 3)];
INDEXES.forEach((index, number) => {
  const built = { index, small: smalls[number], large: larges[number] };
  reportGrowth(`${index}: encode, time per string, 10 M over 1 M`, {
    small: built.small.encodeMs,
    large: built.large.encodeMs,
  });
  measureDecoding(built);
  measureInserts(built);
});
