import fc from 'fast-check';
import { expect, test } from 'vitest';
import { Relabelling } from '../../src/dictionary/relabelling.js';
import { relabelCodes } from '../../src/storage/relabel-codes.js';

test("a table follows relabellings, and changes in place only if it is the caller's own", () => {
  const subset = fc
    .uniqueArray(fc.nat(199), { maxLength: 150, size: 'max' })
    .map((picks) => Uint32Array.from(picks).sort());
  const steps = fc.array(
    subset.filter(({ length }) => length > 0),
    { maxLength: 3 },
  );
  const property = fc.property(subset, steps, fc.boolean(), (used, moves, isOwn) => {
    // The strings' codes lie ten apart, and a step moves some of them up by one.
    const all = Array.from({ length: 200 }, (_, rank) => 2 ** 32 - 2000 + 10 * rank);
    const codes = used.map((rank) => all[rank]);
    const before = codes.slice();
    const relabellings = moves.map(
      (ranks) =>
        new Relabelling(
          ranks.map((rank) => all[rank]),
          ranks.map((rank) => ++all[rank]),
        ),
    );
    const after = used.map((rank) => all[rank]);
    expect([relabelCodes(codes, relabellings, isOwn), codes]).toEqual([after, isOwn ? after : before]);
  });
  fc.assert(property, { numRuns: 200 });
});
