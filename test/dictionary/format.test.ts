// Bytes of format 1, deflated. They must open for ever: never write them again.
import { inflateSync } from 'node:zlib';
import { expect, test } from 'vitest';
import { deserializeDelta } from '../../src/dictionary/delta.js';
import { Dictionary } from '../../src/dictionary/dictionary.js';
import { allCodes, expectHolds, insert, sortedDistinct } from './model.js';

const DICTIONARY =
  'eJzziXDxZGRkYhBg5glsEMpggAAFKJ2YkwOmczMh/JxsCF0Olc+H0jlQOhVK68LMSYeqy4PQaVDxQihdCrMHShdB6RIofRhKr4TS' +
  'H6D0fCg9A0o3wN3LMApGwSgYBaNgFIwCEgEjIzMTEyMIQCkoYBpoh9EJMDKwszMx6DIzMDDwgbkQ3MjAAlPBzAVq1nAwMrOwMrCx' +
  'g2ju8oz8nFSF3MycbAUfkDpnqC5QoDWygHWygnRKMDAwgHQzyjEwMFzIjU1ghRnByMnFxM0gwcPFxM3Lxy8gKCQsIiom3vH332QA' +
  'OnUdjg==';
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
  const next = base.applyDeltas([deserializeDelta(bytesOf(DELTA))]);
  const sizes = ['gallon', 'half gallon', 'pint', 'pints', 'quart'].map((size) => `whole milk - ${size}`);
  expectHolds(next, ['', 'milk', 'whole milk', ...sizes, 'é😀']);
  expect([...allCodes(next)]).toEqual([0, 2, 3, 5, 6, 7, 8, 9, 10]);
});

test("a stored dictionary's leaves stay in the bytes that were read, and move out as it changes", () => {
  const names = (bulk) => Array.from({ length: 20_000 }, (_, row) => `${Math.sin(row)} ${bulk}`);
  const serialized = insert(Dictionary.empty(), names('a')).dictionary.serialize();
  const bytes = new Uint8Array(new SharedArrayBuffer(serialized.length));
  bytes.set(serialized);
  const usesBytes = (dictionary) => dictionary.share().level.places.slabs.includes(bytes.buffer);
  const stored = Dictionary.deserialize(bytes, true);
  const low = names('b').filter((name) => name < '0');
  const next = insert(stored, low).dictionary;
  expect([usesBytes(stored), usesBytes(next)]).toEqual([true, false]);
  expectHolds(stored, sortedDistinct(names('a')));
  expectHolds(next, sortedDistinct([...names('a'), ...low]));
});
