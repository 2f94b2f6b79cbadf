import fc from 'fast-check';
import { expect, test } from 'vitest';
import { runSteps } from '../../src/base/pacer.js';
import { allocateCodes } from '../../src/dictionary/allocation.js';
import { resolveOptions } from '../../src/dictionary/options.js';
import { Relabelling } from '../../src/dictionary/relabelling.js';
import { seededRandom } from './model.js';

/** Inserts bulks at ranks, without any strings, and checks the order after each. */
function simulate(given, bulkCount, positionsOf) {
  const options = resolveOptions(given);
  let [all, trends, moved] = [[], [], 0];
  for (let bulk = 0; bulk < bulkCount; bulk++) {
    const positions = Uint32Array.from(positionsOf(all.length, bulk)).sort();
    const result = runSteps(
      allocateCodes({ options, size: all.length, trends, codeAt: (rank) => all[rank] }, positions),
    );
    result.relabelling?.apply(all);
    moved += result.relabelling?.count ?? 0;
    const merged = [];
    for (let rank = 0, added = 0; rank <= all.length; rank++) {
      while (positions[added] === rank) merged.push(result.codes[added++]);
      if (rank < all.length) merged.push(all[rank]);
    }
    [all, trends] = [merged, result.trends];
    expect(all.every((code, rank) => code < (all[rank + 1] ?? options.codeSpace))).toBe(true);
  }
  return { codes: all, movedPerInsert: moved / all.length };
}

const random = seededRandom(3);
const hundred = (positionOf) => Array.from({ length: 100 }, positionOf);

// 20,000 strings in 2^26 codes are as dense as 1.3 M in 2^32.
test.each([
  ['append', 0, (size) => hundred(() => size)],
  ['prepend', 0, () => hundred(() => 0)],
  ['random', 0.05, (size) => hundred(() => Math.floor(random() * (size + 1)))],
  ['ascending inside', 0.05, (size) => hundred(() => Math.max(0, size - 50))],
  ['descending inside', 0.05, (size) => hundred(() => Math.min(size, 50))],
  ['converging from both sides', 20, (size) => hundred(() => size / 2)],
])('%s moves at most %d codes per insert', (_, limit, positionsOf) => {
  expect(simulate({ codeSpace: 2 ** 26 }, 200, positionsOf).movedPerInsert).toBeLessThanOrEqual(limit);
});

test('the equidistant scheme divides a gap evenly, as in the paper', () => {
  const { codes } = simulate({ allocation: 'equidistant', codeSpace: 299 }, 2, (size) =>
    size ? [1, 1, 1] : [0, 0],
  );
  expect(codes).toEqual([99, 124, 149, 174, 199]);
});

test('any inserts fill any code space to its last code', () => {
  const bulks = fc.array(fc.array(fc.oneof(fc.nat(), fc.constantFrom(0, 5, -1)), { minLength: 1 }), {
    minLength: 1,
    maxLength: 30,
    size: 'max',
  });
  const property = fc.property(
    bulks,
    fc.constantFrom('adaptive', 'equidistant'),
    fc.nat(40),
    (spots, allocation, spare) => {
      const codeSpace = spots.flat().length + spare ** 2;
      const positionsOf = (size, bulk) => spots[bulk].map((spot) => (spot < 0 ? size : spot % (size + 1)));
      expect(simulate({ allocation, codeSpace }, spots.length, positionsOf).codes).toHaveLength(
        spots.flat().length,
      );
    },
  );
  fc.assert(property, { numRuns: 200 });
});

test('a relabelling maps codes in any order as a table would', () => {
  const code = fc.oneof(fc.nat(30), fc.constantFrom(2 ** 31, 2 ** 32 - 1));
  const property = fc.property(
    fc.uniqueArray(code, { minLength: 1 }),
    fc.array(code, { size: 'medium' }),
    (moved, codes) => {
      const from = Uint32Array.from(moved).sort();
      const relabelling = new Relabelling(
        from,
        from.map((_, index) => 100 + index),
      );
      for (const probes of [Uint32Array.from(codes), Uint32Array.from(codes).sort()]) {
        const expected = probes.map((probe) => (from.includes(probe) ? 100 + from.indexOf(probe) : probe));
        expect(probes.map((probe) => relabelling.map(probe))).toEqual(expected);
        relabelling.apply(probes);
        expect(probes).toEqual(expected);
      }
    },
  );
  fc.assert(property);
});
