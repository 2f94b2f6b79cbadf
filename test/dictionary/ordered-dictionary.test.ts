import { crc32 } from 'node:zlib';
import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { LexicolError, OrderedDictionary } from '../../src/dictionary.js';
import { compareUtf8, hardString } from '../support/strings.js';
import { sortedDistinct } from './model.js';

function expectRefusal(call, code, words) {
  expect(call).toThrow(LexicolError);
  expect(call).toThrow(expect.objectContaining({ code, message: expect.stringContaining(words) }));
}

function fruit(options?) {
  const dictionary = new OrderedDictionary(options);
  return { dictionary, codes: dictionary.encode(['pear', 'fig', 'peach', 'fig']).codes };
}

test('the five lookups and prefix ranges answer as a sorted array does', () => {
  const property = fc.property(
    fc.array(hardString),
    hardString,
    fc.boolean(),
    (strings, probe, isPresent) => {
      const dictionary = new OrderedDictionary({ leafBytes: 16, decodeInterval: 2 });
      const bulk = isPresent ? [...strings, probe] : strings;
      const { codes } = dictionary.encode(bulk);
      const entries = sortedDistinct(bulk).map((text) => [text, codes[bulk.indexOf(text)]]);
      const where = (passes) => entries.filter(([text]) => passes(compareUtf8(text, probe)));
      expect([...dictionary]).toEqual(entries);
      expect([...dictionary.entries(probe)]).toEqual(where((order) => order >= 0));
      expect(dictionary.lookup(probe)).toBe(where((order) => order === 0).at(0)?.[1]);
      expect(dictionary.lookup(probe, '<')).toBe(where((order) => order < 0).at(-1)?.[1]);
      expect(dictionary.lookup(probe, '<=')).toBe(where((order) => order <= 0).at(-1)?.[1]);
      expect(dictionary.lookup(probe, '>')).toBe(where((order) => order > 0).at(0)?.[1]);
      expect(dictionary.lookup(probe, '>=')).toBe(where((order) => order >= 0).at(0)?.[1]);
      const prefixed = entries.filter(([text]) => text.startsWith(probe)).map(([, code]) => code);
      expect(dictionary.prefixRange(probe)).toEqual(
        prefixed.length ? [prefixed[0], prefixed.at(-1)] : undefined,
      );
    },
  );
  fc.assert(property);
});

test('encodes and decodes UTF-8 buffers, with offsets as Arrow has them', () => {
  const dictionary = new OrderedDictionary();
  const { codes } = dictionary.encodeUtf8({
    bytes: Buffer.from('--péarfig'),
    offsets: Int32Array.of(2, 7, 7, 10),
  });
  expect(dictionary.decode([...codes])).toEqual(['péar', '', 'fig']);
  const { bytes, offsets } = dictionary.decodeUtf8(codes);
  expect([Buffer.from(bytes).toString(), [...offsets]]).toEqual(['péarfig', [0, 5, 5, 8]]);
});

test('an empty dictionary and an empty bulk are ordinary', () => {
  const dictionary = OrderedDictionary.deserialize(new OrderedDictionary().serialize());
  expect(dictionary.encode([])).toEqual({ codes: new Uint32Array(0), relabelling: undefined });
  expect([dictionary.size, dictionary.decode([]), [...dictionary]]).toEqual([0, [], []]);
  expectRefusal(() => dictionary.decode([0]), 'UNKNOWN_CODE', 'code 0');
});

test('an iteration is not disturbed by inserts', () => {
  const dictionary = new OrderedDictionary();
  const keys = Array.from({ length: 2500 }, (_, index) => String(index).padStart(4, '0'));
  dictionary.encode(keys);
  const seen = [];
  for (const [text] of dictionary)
    if (seen.push(text) % 500 === 0) dictionary.encode([`${text}x`, `z${text}`]);
  expect(seen).toEqual(keys);
});

test('a relabelling brings older codes up to date, and a full code space changes nothing', () => {
  const { dictionary, codes } = fruit({ codeSpace: 6 });
  const { relabelling } = dictionary.encode(['plum', 'quince', 'sloe']);
  relabelling.apply(codes);
  expect([...codes]).toEqual([2, 0, 1, 0]);
  expectRefusal(() => dictionary.encode(['fig', 'lime']), 'CODE_SPACE_FULL', 'holds 6 strings');
  expect(dictionary.encode(['sloe']).codes[0]).toBe(5);
  expect(dictionary.size).toBe(6);
});

describe('bad input', () => {
  const { dictionary, codes } = fruit();
  const utf8 = (bytes, ...offsets) =>
    dictionary.encodeUtf8({ bytes: Uint8Array.from(bytes), offsets: Int32Array.from(offsets) });
  test.each([
    ['INVALID_ARGUMENT', 'position 1 must be a string, not null', () => dictionary.encode(['new', null])],
    ['INVALID_ARGUMENT', 'position 0 must be a string, not undefined', () => dictionary.encode(new Array(1))],
    ['INVALID_ARGUMENT', 'array of strings', () => dictionary.encode('fig')],
    ['INVALID_STRING', 'position 1 holds a lone surrogate', () => dictionary.encode(['new', '\uD800'])],
    ['INVALID_STRING', 'lone surrogate', () => dictionary.prefixRange('\uD83D')],
    ['INVALID_ARGUMENT', 'must be a string, not 5', () => dictionary.lookup(5)],
    ['INVALID_ARGUMENT', 'comparison must be', () => dictionary.lookup('fig', '==')],
    ['INVALID_STRING', 'position 1 is not valid UTF-8', () => utf8([97, 255], 0, 1, 2)],
    ['INVALID_STRING', 'position 0 is not valid UTF-8', () => utf8([0xc3, 0xa9], 0, 1, 2)],
    ['INVALID_STRING', 'position 0 is not valid UTF-8', () => utf8([0xed, 0xa0, 0x80], 0, 3)],
    ['INVALID_ARGUMENT', 'offset at position 2 is 1', () => utf8([97, 98], 0, 2, 1)],
    ['INVALID_ARGUMENT', 'offset at position 1 is 3', () => utf8([97, 98], 0, 3)],
    ['INVALID_ARGUMENT', 'offset at position 0 is -1', () => utf8([97], -1, 1)],
    ['INVALID_ARGUMENT', 'one more offset', () => utf8([])],
    ['INVALID_ARGUMENT', '{ bytes, offsets }', () => dictionary.encodeUtf8(['fig'])],
    [
      'LIMIT_EXCEEDED',
      'up to 64 MiB',
      () =>
        dictionary.encodeUtf8({
          bytes: new Uint8Array(2 ** 26 + 1),
          offsets: Uint32Array.of(0, 2 ** 26 + 1),
        }),
    ],
    ['UNKNOWN_CODE', 'code 0 at position 1', () => dictionary.decode([codes[0], 0])],
    ['UNKNOWN_CODE', `code ${codes[1] + 1} at position 0`, () => dictionary.decode([codes[1] + 1])],
    ['UNKNOWN_CODE', 'code 4294967295', () => dictionary.decode([2 ** 32 - 1])],
    ['UNKNOWN_CODE', 'is no code', () => dictionary.decode([codes[0] + 2 ** 32])],
    ['UNKNOWN_CODE', 'is no code', () => dictionary.decode([codes[0] + 0.5])],
    ['UNKNOWN_CODE', 'is no code', () => dictionary.decode([String(codes[0])])],
    ['INVALID_ARGUMENT', 'Codes must be', () => dictionary.decode(codes[0])],
    ['INVALID_ARGUMENT', 'option index must be', () => new OrderedDictionary({ index: 'hash' })],
    ['INVALID_ARGUMENT', 'from 1 to 255, not 0', () => new OrderedDictionary({ decodeInterval: 0 })],
    ['INVALID_ARGUMENT', 'no dictionary option', () => new OrderedDictionary({ leafSize: 512 })],
    ['INVALID_ARGUMENT', 'must be an object', () => new OrderedDictionary(['fig'])],
    ['INVALID_ARGUMENT', 'Uint8Array', () => OrderedDictionary.deserialize('LXDI')],
  ])('%s: %s', (code, words, call) => {
    expectRefusal(call, code, words);
    expect(dictionary.size).toBe(3);
  });
});

describe('serialised bytes', () => {
  const bytes = fruit().dictionary.serialize();

  test('are refused with any bit flipped, cut short or extended', () => {
    const damaged = [Uint8Array.of(...bytes, 0)];
    for (let at = 0; at < bytes.length; at++)
      damaged.push(bytes.with(at, bytes[at] ^ (1 << (at % 8))), bytes.slice(0, at));
    for (const copy of damaged)
      expectRefusal(() => OrderedDictionary.deserialize(copy), 'CORRUPT', 'serialised dictionary');
  });

  test('of a newer format are refused by its number', () => {
    const newer = Buffer.from(bytes.with(4, 2));
    newer.writeUInt32LE(crc32(newer.subarray(0, -4)), newer.length - 4);
    expectRefusal(() => OrderedDictionary.deserialize(newer), 'NEWER_FORMAT', 'format 2');
  });

  test('may be reused once they are opened', () => {
    const buffer = Buffer.from(
      fruit({ leafFormat: 'compressed', leafBytes: 16, decodeInterval: 1 }).dictionary.serialize(),
    );
    const copy = OrderedDictionary.deserialize(buffer);
    buffer.fill(0);
    expect(copy.decode([copy.lookup('pear'), copy.lookup('fig')])).toEqual(['pear', 'fig']);
  });
});
