import fc from 'fast-check';
import { expect, test } from 'vitest';
import { packStrings, stringAt, unpackStrings } from '../../src/base/packed-strings.js';
import { hardString } from '../support/strings.js';

function expectRoundTrip(strings) {
  const packed = packStrings(strings);
  let end = 0;
  expect([...packed.offsets]).toEqual([0, ...strings.map((text) => (end += Buffer.byteLength(text)))]);
  expect(Buffer.from(strings.join('')).equals(packed.bytes)).toBe(true);
  expect(unpackStrings(packed)).toEqual(strings);
}

test('packs any strings as their UTF-8, and unpacks them again', () => {
  fc.assert(fc.property(fc.array(fc.oneof(hardString, fc.string({ unit: 'binary' }))), expectRoundTrip));
});

test('ASCII batches and others follow each other, while the strings grow longer', () => {
  const piece = (index) => (index % 3000 < 2500 ? 'name' : '\uFEFF名😀');
  expectRoundTrip(Array.from({ length: 12_000 }, (_, index) => piece(index).repeat(index >> 10)));
});

test('offsets need not start at 0', () => {
  const { bytes, offsets } = packStrings(['é', '', 'fig', '😀']);
  const rest = { bytes, offsets: offsets.subarray(1) };
  expect(unpackStrings(rest)).toEqual(['', 'fig', '😀']);
  expect(stringAt(rest, 2)).toBe('😀');
});

test.each([
  [['a', '\uD83D'], 1],
  [['\uDE00b'], 0],
  [['a', 'b', 'c\uD83D', '\uDE00d'], 2],
])('refuses the lone surrogate in %j', (strings, position) => {
  const message = expect.stringContaining(`at position ${position} holds a lone surrogate`);
  expect(() => packStrings(strings)).toThrow(expect.objectContaining({ code: 'INVALID_STRING', message }));
});
