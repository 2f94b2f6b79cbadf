import fc from 'fast-check';
import { expect, test } from 'vitest';
import { copyArray, copyShared, sharedArray } from '../../src/base/shared-memory.js';

test('a copy between plain and shared memory equals `set`, at any length and alignment', () => {
  const room = (shared, length) => (shared ? sharedArray(Uint8Array, length) : new Uint8Array(length));
  const side = fc.record({ shared: fc.boolean(), offset: fc.nat(9) });
  fc.assert(
    fc.property(side, side, fc.nat(700), fc.nat(9), (from, to, length, at) => {
      const source = room(from.shared, from.offset + length).subarray(from.offset);
      source.forEach((_, index) => (source[index] = 1 + (index % 251)));
      const whole = room(to.shared, to.offset + at + length + 5);
      const expected = new Uint8Array(whole.length);
      expected.set(source, to.offset + at);
      copyShared(source, whole.subarray(to.offset), at);
      expect([...whole]).toEqual([...expected]);
    }),
  );
});

test('a copy between arrays of two types keeps the values', () => {
  const target = new Float64Array(3);
  copyArray(Int32Array.of(-1, 7), target, 1);
  expect([...target]).toEqual([0, -1, 7]);
});

test('a copy that does not fit is refused', () => {
  expect(() => copyShared(new Uint8Array(1000), new Uint8Array(1000), 1)).toThrow(/range/);
});
