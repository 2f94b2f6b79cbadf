import fc from 'fast-check';
import { expect, it } from 'vitest';
import { formatDecimal, parseDecimal, rescale } from '../../src/base/decimal.js';

it('reads back what it writes', () => {
  fc.assert(
    fc.property(fc.bigInt(), fc.nat(38), (unscaled, scale) => {
      expect(parseDecimal(formatDecimal(unscaled, scale))).toEqual({ unscaled, scale });
    }),
  );
});

it('reads exponents and bare points, and nothing else', () => {
  expect(['1.25e3', '-.5', '+5.', '1E-2'].map(parseDecimal)).toEqual([
    { unscaled: 1250n, scale: 0 },
    { unscaled: -5n, scale: 1 },
    { unscaled: 5n, scale: 0 },
    { unscaled: 1n, scale: 2 },
  ]);
  expect(['', '.', '-', 'e1', '0x10', '1 ', '9'.repeat(5000)].filter(parseDecimal)).toEqual([]);
});

it('rounds halves away from zero', () => {
  expect([25n, 24n, -25n, -24n].map((value) => rescale(value, 1, 0))).toEqual([3n, 2n, -3n, -2n]);
});
