// The strings that the dictionary's benchmarks run on.
import { readFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { packStrings, unpackStrings } from '../../dist/base/packed-strings.js';

/** A seeded generator of numbers in [0, 1): a Weyl sequence through an integer hash. */
export function seededRandom(seed) {
  return () => {
    let bits = (seed = (seed + 0x9e3779b9) | 0);
    bits = Math.imul(bits ^ (bits >>> 16), 0x85ebca6b);
    bits = Math.imul(bits ^ (bits >>> 13), 0xc2b2ae35);
    return ((bits ^ (bits >>> 16)) >>> 0) / 2 ** 32;
  };
}

export function shuffle(values, random) {
  for (let index = values.length - 1; index > 0; index--) {
    const other = Math.floor(random() * (index + 1));
    [values[index], values[other]] = [values[other], values[index]];
  }
  return values;
}

/**
 * Distinct npm package names in random order. The registry has fewer than 10 M, so further rounds over it end
 * each name with `~` and a letter. Strings lie in memory in their order, as when read from a file.
 */
export function packageNames(count) {
  const file = createRequire(import.meta.url).resolve('all-the-package-names');
  const random = seededRandom(2009);
  const names = shuffle(JSON.parse(readFileSync(file, 'utf8')), random);
  const picked = Array.from({ length: count }, (_, index) => {
    const round = Math.floor(index / names.length);
    return names[index % names.length] + (round === 0 ? '' : `~${String.fromCharCode(96 + round)}`);
  });
  return unpackStrings(packStrings(count > names.length ? shuffle(picked, random) : picked));
}
