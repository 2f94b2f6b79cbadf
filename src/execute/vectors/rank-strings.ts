// Ranks distinct computed strings in their order.
import type { Pacer } from '../../base/pacer.js';
import { packStrings } from '../../base/packed-strings.js';
import { compareStrings } from '../../base/string-order.js';
import { Dictionary } from '../../dictionary/dictionary.js';

/** So many strings are sorted well within a time slice or two. */
export const STRINGS_PER_STEP = 32_768;
const SAMPLES_PER_BUCKET = 32;
const STRINGS_PER_PAUSE = 4096;

export function rankStrings(strings: readonly string[]): ArrayLike<number> {
  // A throwaway dictionary is the fastest string sort at hand.
  const { dictionary, codes } = Dictionary.empty({ leafFormat: 'front-coded' }).insert(packStrings(strings));
  return dictionary.ranksOfCodes(codes);
}

function bucketOf(text: string, splitters: readonly string[]): number {
  let [low, high] = [0, splitters.length];
  while (low < high) {
    const middle = (low + high) >>> 1;
    if (compareStrings(splitters[middle], text) <= 0) low = middle + 1;
    else high = middle;
  }
  return low;
}

/** The same, with pauses: a sample splits the strings into buckets, which are sorted one by one. */
export async function rankInSteps(strings: readonly string[], pacer: Pacer): Promise<Int32Array> {
  const { length } = strings;
  const bucketCount = Math.ceil(length / STRINGS_PER_STEP);
  const sample = Array.from(
    { length: bucketCount * SAMPLES_PER_BUCKET },
    () => strings[Math.floor(Math.random() * length)],
  );
  const splitters = sample
    .sort(compareStrings)
    .filter((_, index) => index > 0 && index % SAMPLES_PER_BUCKET === 0);
  const buckets = Array.from({ length: bucketCount }, (): number[] => []);
  for (let index = 0; index < length; index++) {
    if (index % STRINGS_PER_PAUSE === 0) await pacer.checkpoint();
    buckets[bucketOf(strings[index], splitters)].push(index);
  }
  const ranks = new Int32Array(length);
  let before = 0;
  for (const bucket of buckets) {
    await pacer.checkpoint();
    const within = rankStrings(bucket.map((index) => strings[index]));
    bucket.forEach((index, at) => (ranks[index] = before + within[at]));
    before += bucket.length;
  }
  return ranks;
}
