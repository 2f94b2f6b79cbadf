import fc from 'fast-check';
import { expect, test } from 'vitest';
import { unpackStrings } from '../../src/base/packed-strings.js';
import { deserializeDelta, mergeDeltas, serializeDelta } from '../../src/dictionary/delta.js';
import { Dictionary } from '../../src/dictionary/dictionary.js';
import { Overlay } from '../../src/dictionary/overlay.js';
import { compareUtf8, hardString } from '../support/strings.js';
import { allCodes, expectHolds, expectSame, insert, sortedDistinct } from './model.js';

/** The dictionary after all bulks, and their deltas as a store reads them. */
function grow(dictionary, bulks) {
  const deltas = bulks.map((strings) => {
    const insertion = insert(dictionary, strings);
    dictionary = insertion.dictionary;
    return deserializeDelta(serializeDelta(insertion.delta));
  });
  return { last: dictionary, deltas };
}

test('a base and its deltas answer look-ups as a sorted array of all their strings does', () => {
  const bulk = fc.array(hardString, { minLength: 1, maxLength: 30, size: 'max' });
  const scenario = fc.record({
    bulks: fc.array(bulk, { minLength: 2, maxLength: 5 }),
    probes: bulk,
    leafBytes: fc.constantFrom(16, 64, 4096),
    spareCodes: fc.constantFrom(0, 3, 100, Infinity),
  });
  const property = fc.property(scenario, ({ bulks, probes, leafBytes, spareCodes }) => {
    const sorted = sortedDistinct(bulks.flat());
    const codeSpace = Math.min(2 ** 32, sorted.length + spareCodes);
    const base = insert(Dictionary.empty({ leafBytes, codeSpace }), bulks[0]).dictionary;
    const { last, deltas } = grow(base, bulks.slice(1));
    const overlay = new Overlay(base.share(), mergeDeltas(deltas));
    const [ranks, codes] = [Int32Array.from(sorted.keys()), allCodes(last)];

    expectSame(unpackStrings(overlay.decodeRanks(ranks.toReversed())), sorted.toReversed());
    expectSame(overlay.ranksOfCodes(codes), ranks);
    expectSame(
      sorted.map((_, rank) => overlay.codeAt(rank)),
      codes,
    );
    for (const probe of [...sorted, ...probes]) {
      const below = sorted.filter((text) => compareUtf8(text, probe) < 0).length;
      expect(overlay.find(Buffer.from(probe))).toBe(sorted[below] === probe ? below : ~below);
    }
    const unknown = [...codes, -1]
      .map((code) => code + 1)
      .filter((code) => code < 2 ** 32 && !codes.includes(code));
    expect(unknown.filter((code) => overlay.ranksOfCodes(Uint32Array.of(code)))).toEqual([]);
    expect([overlay.codeAt(sorted.length), overlay.decodeRanks(Int32Array.of(-1))]).toEqual([
      undefined,
      undefined,
    ]);
  });
  fc.assert(property, { numRuns: 60 });
});

test('answers stay the same when look-ups have made a dictionary replay its deltas', () => {
  const bulks = [0, 1, 2].map((bulk) => Array.from({ length: 3000 }, (_, row) => `name ${3 * row + bulk}`));
  const sorted = sortedDistinct(bulks.flat());
  const base = insert(Dictionary.empty({ codeSpace: 10_000 }), bulks[0]).dictionary;
  const { last, deltas } = grow(base, bulks.slice(1));
  const [dictionary, codes] = [base.applyDeltas(deltas), allCodes(last)];
  expect([dictionary.size, dictionary.rawByteLength]).toEqual([last.size, last.rawByteLength]);
  for (let rank = 0; rank < sorted.length; rank += 101) {
    expect([
      dictionary.find(Buffer.from(sorted[rank])),
      dictionary.codeAt(rank),
      ...dictionary.ranksOfCodes(Uint32Array.of(codes[rank])),
      ...unpackStrings(dictionary.decodeRanks(Int32Array.of(rank))),
    ]).toEqual([rank, codes[rank], rank, sorted[rank]]);
  }
  expectHolds(dictionary, sorted);
  expect(() => base.applyDeltas(deltas).codeAt(sorted.length)).toThrow(/not all in a dictionary of 9000/);
});
