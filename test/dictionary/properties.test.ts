import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { unpackStrings } from '../../src/base/packed-strings.js';
import { deserializeDelta, serializeDelta } from '../../src/dictionary/delta.js';
import { Dictionary } from '../../src/dictionary/dictionary.js';
import { CHOICES } from '../../src/dictionary/options.js';
import { composeRelabellings, Relabelling } from '../../src/dictionary/relabelling.js';
import { translateRanks } from '../../src/dictionary/translate.js';
import { compareUtf8, hardString } from '../support/strings.js';
import { allCodes, expectHolds, expectSame, insert, sortedDistinct } from './model.js';

const numRuns = Number(process.env.LEXICOL_RUNS ?? 8);
const bulk = fc.array(hardString, { maxLength: 40, size: 'max' });
const scenario = fc.record({
  bulks: fc.array(bulk, { maxLength: 6, size: 'max' }),
  probes: fc.array(hardString, { maxLength: 6 }),
  picks: fc.array(fc.nat(), { maxLength: 20 }),
  leafBytes: fc.constantFrom(16, 64, 4096),
  decodeInterval: fc.constantFrom(1, 2, 3, 16),
  spareCodes: fc.constantFrom(0, 3, 100, 5000, Infinity),
});

const layouts = CHOICES.index.flatMap((index) =>
  CHOICES.leafFormat.flatMap((leafFormat) =>
    CHOICES.allocation.map((allocation) => ({ index, leafFormat, allocation })),
  ),
);

function checkLookups(dictionary, sorted, probes) {
  for (const probe of probes) {
    const bytes = Buffer.from(probe);
    const below = sorted.filter((text) => compareUtf8(text, probe) < 0).length;
    const prefixed = sorted.filter((text) => text.startsWith(probe)).length;
    expect([
      dictionary.lowerBound(bytes),
      dictionary.upperBound(bytes),
      dictionary.prefixRanks(bytes),
    ]).toEqual([below, below + Number(sorted.includes(probe)), [below, below + prefixed]]);
  }
}

function checkDecoding(dictionary, sorted, picks) {
  const codes = allCodes(dictionary);
  const anyOrder = Int32Array.from(picks, (pick: number) => pick % sorted.length);
  for (const ranks of [anyOrder, Int32Array.from(new Set(anyOrder)).sort()]) {
    const strings = Array.from(ranks, (rank) => sorted[rank]);
    const picked = Uint32Array.from(ranks, (rank) => dictionary.codeAt(rank));
    expectSame(
      picked,
      Array.from(ranks, (rank) => codes[rank]),
    );
    expectSame(dictionary.ranksOfCodes(picked), ranks);
    expectSame(unpackStrings(dictionary.decodeRanks(ranks)), strings);
    expectSame(unpackStrings(dictionary.decodeCodes(picked)), strings);
  }
  const [start = 0, end = start] = anyOrder.slice(0, 2).sort();
  expectSame(unpackStrings(dictionary.decodeRange(start, end)), sorted.slice(start, end));
  expectSame(dictionary.codesOfRanks(start, end), codes.subarray(start, end));

  const subset = dictionary.subset(anyOrder);
  const kept = Array.from(anyOrder, (rank) => sorted[rank]);
  expectHolds(subset.dictionary, sortedDistinct(kept));
  expectSame(unpackStrings(subset.dictionary.decodeCodes(subset.codes)), kept);
  expectSame(
    translateRanks(dictionary, subset.dictionary),
    sorted.map((text) => subset.dictionary.find(Buffer.from(text))),
  );
}

/** Every older version is still whole, and catches up by deltas and relabellings. */
function checkHistory(history, last, sorted) {
  history.forEach(({ before, strings }, step) => {
    expectHolds(before, strings);
    const deltas = history.slice(step).map(({ delta }) => deserializeDelta(serializeDelta(delta)));
    const replayed = Dictionary.deserialize(before.serialize()).applyDeltas(deltas);
    expectHolds(replayed, sorted);
    expectSame(allCodes(replayed), allCodes(last));

    const codes = allCodes(before);
    const relabelling = composeRelabellings(deltas.map((delta) => delta.relabelling));
    if (relabelling) Relabelling.deserialize(relabelling.serialize()).apply(codes);
    expectSame(unpackStrings(last.decodeCodes(codes)), strings);
  });
}

describe.each(layouts)('$index, $leafFormat, $allocation', (layout) => {
  test('any sequence of bulks answers as a sorted array does', () => {
    const property = fc.property(scenario, ({ bulks, probes, picks, spareCodes, ...sizes }) => {
      const codeSpace = Math.min(2 ** 32, Math.max(1, new Set(bulks.flat()).size + spareCodes));
      let dictionary = Dictionary.empty({ ...layout, ...sizes, codeSpace });
      let sorted = [];
      const history = [];
      for (const strings of bulks) {
        const { dictionary: next, codes, inserted, relabelling, delta } = insert(dictionary, strings);
        history.push({ before: dictionary, strings: sorted, delta });
        const nextSorted = sortedDistinct([...sorted, ...strings]);
        expect([inserted, next === dictionary]).toEqual([nextSorted.length - sorted.length, inserted === 0]);
        expectSame(unpackStrings(next.decodeCodes(codes)), strings);
        const moved = allCodes(dictionary).filter((code) => relabelling && relabelling.map(code) !== code);
        expect(relabelling?.count ?? 0).toBe(moved.length);
        [dictionary, sorted] = [next, nextSorted];
      }
      expectHolds(Dictionary.fromShared(structuredClone(dictionary.share())), sorted);
      checkLookups(dictionary, sorted, [...probes, ...(bulks[0] ?? []).slice(0, 3)]);
      checkDecoding(dictionary, sorted, sorted.length > 0 ? picks : []);
      checkHistory(history, dictionary, sorted);
    });
    fc.assert(property, {
      numRuns,
      seed: fc.readConfigureGlobal().seed + layouts.indexOf(layout),
      endOnFailure: true,
    });
  });
});
