// Bytes of format 1, deflated. They must open for ever: never write them again.
import { inflateSync } from 'node:zlib';
import { expect, test } from 'vitest';
import { deserializeDelta } from '../../src/dictionary/delta.js';
import { Dictionary } from '../../src/dictionary/dictionary.js';
import { allCodes, expectHolds } from './model.js';

const DICTIONARY =
  'eJzt1jsSwUAcx/H/7iZC4v2uTC7gFDQGhU5jhiLE2DAMo+UWOrVzGL1zqDR6s8kveg3NfpvP7DNbpjdsdxjjlBfpwaHoU5QL' +
  'J1KGBvNoLBeRe6yvoIQebMb3zLBvGTnF/Bru4u/ADdzCK7zAJzzDEzx83ks6nU6n0+m+jDHBOVMBxP/9sB/FyLI4NQURZcMh' +
  'kTiSES+reVv91iSZMExKWEpn76+k5wZzuXC7amvrc9IwTJxUp+qwQUT3YDQ24xtYyuYO1dM2dzLZXL5QLJUr1Vr/cXu9ASfL' +
  'HXE=';
const DELTA = 'eJzziXBxYWRnkmFRZhAUZBQqz8jPSVXIzczJVtBVKMjMKylmYuBkZmVnYmSSYWGS4MlvNJUFAAsPCd0=';
const bytesOf = (base64) => inflateSync(Buffer.from(base64, 'base64'));

test('a dictionary and a delta of format 1 open with their options, strings and codes', () => {
  const base = Dictionary.deserialize(bytesOf(DICTIONARY));
  expect(base.options).toEqual({
    index: 'array-trie',
    leafFormat: 'compressed',
    allocation: 'adaptive',
    leafBytes: 16,
    decodeInterval: 3,
    codeSpace: 12,
  });
  expect([...allCodes(base)]).toEqual([0, 2, 3, 5, 7, 8, 10]);
  const next = base.applyDelta(deserializeDelta(bytesOf(DELTA)));
  const sizes = ['gallon', 'half gallon', 'pint', 'pints', 'quart'].map((size) => `whole milk - ${size}`);
  expectHolds(next, ['', 'milk', 'whole milk', ...sizes, 'é😀']);
  expect([...allCodes(next)]).toEqual([0, 2, 3, 5, 6, 7, 8, 9, 10]);
});
