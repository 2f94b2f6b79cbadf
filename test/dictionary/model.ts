import { expect } from 'vitest';
import { packStrings, unpackStrings } from '../../src/base/packed-strings.js';

/** A seeded generator of numbers in [0, 1). */
export function seededRandom(seed) {
  return () => (seed = (Math.imul(seed, 1_664_525) + 1_013_904_223) >>> 0) / 2 ** 32;
}

/** The reference: distinct strings in UTF-8 byte order. */
export function sortedDistinct(strings) {
  const buffers = [...new Set<string>(strings)].map((text) => Buffer.from(text));
  return buffers.sort(Buffer.compare).map(String);
}

export function insert(dictionary, strings) {
  return dictionary.insert(packStrings(strings));
}

function allStrings(dictionary) {
  return unpackStrings(dictionary.decodeRange(0, dictionary.size));
}

export function allCodes(dictionary) {
  return dictionary.codesOfRanks(0, dictionary.size);
}

/** Like `toEqual` for lists of primitives, but quick when they are long and equal. */
export function expectSame(actual, expected) {
  const isSame = actual.length === expected.length && expected.every((value, at) => value === actual[at]);
  if (!isSame) expect([...actual]).toEqual([...expected]);
}

/** Single probes read the leaves with other code than bulks do. */
function expectProbes(dictionary, sorted, codes) {
  const ranks = [...sorted.keys()].filter((rank) => rank % Math.ceil(sorted.length / 500) === 0);
  const find = (text) => dictionary.find(Buffer.from(text));
  expectSame(
    ranks.flatMap((rank) => [find(sorted[rank]), find(`${sorted[rank]}\0`), dictionary.codeAt(rank)]),
    ranks.flatMap((rank) => [
      rank,
      sorted[rank + 1] === `${sorted[rank]}\0` ? rank + 1 : ~(rank + 1),
      codes[rank],
    ]),
  );
}

/** Checks a dictionary's whole content against a sorted array. */
export function expectHolds(dictionary, sorted) {
  expectSame(allStrings(dictionary), sorted);
  const codes = allCodes(dictionary);
  expect(codes.every((code, rank) => code < (codes[rank + 1] ?? dictionary.options.codeSpace))).toBe(true);
  expectSame(dictionary.findSorted(packStrings(sorted)), [...sorted.keys()]);
  expectProbes(dictionary, sorted, codes);
  expect(dictionary.rawByteLength).toBe(Buffer.byteLength(sorted.join('')));
}
