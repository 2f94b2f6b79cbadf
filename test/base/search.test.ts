import fc from 'fast-check';
import { expect, test } from 'vitest';
import { lowerBoundNear } from '../../src/base/search.js';

test('a search from any guess finds how many values are less', () => {
  const values = fc.array(fc.nat(300), { maxLength: 200, size: 'max' });
  fc.assert(
    fc.property(values, fc.nat(301), fc.nat(220), (given, wanted, guess) => {
      const less = given.filter((value) => value < wanted).length;
      expect(lowerBoundNear(Uint32Array.from(given).sort(), wanted, guess)).toBe(less);
    }),
    { numRuns: 500 },
  );
});
