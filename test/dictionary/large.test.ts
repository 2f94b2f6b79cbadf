// Bulks large enough for the paths that small ones never take: partitions, merge steps, slabs, symbol tables.
import { once } from 'node:events';
import { Worker } from 'node:worker_threads';
import { expect, test } from 'vitest';
import { packStrings, unpackStrings } from '../../src/base/packed-strings.js';
import { deserializeDelta, serializeDelta } from '../../src/dictionary/delta.js';
import { Dictionary } from '../../src/dictionary/dictionary.js';
import { CHOICES } from '../../src/dictionary/options.js';
import { checkedRanksOf, ranksOf } from '../../src/dictionary/rank-map.js';
import { sortStrings } from '../../src/dictionary/sort.js';
import { translateRanks } from '../../src/dictionary/translate.js';
import { allCodes, expectHolds, expectSame, insert, seededRandom, sortedDistinct } from './model.js';

const random = seededRandom(7);
const below = (limit) => Math.floor(random() * limit);
const draw = (count, make) => Array.from({ length: count }, (_, index) => make(index));
const WORDS = ['react', 'plugin', 'core', 'utils', 'é', '名前', '\0', '😀', '\uFFFF', '-', '@types/', 'a'];
const name = () => draw(1 + below(5), () => WORDS[below(WORDS.length)]).join('') + below(1000);
const holding = (strings, options?) => insert(Dictionary.empty(options), strings).dictionary;

const SHAPES = {
  names: name,
  'few values': () => `region ${below(200)}`,
  'one common value among distinct ones': () => (below(3) === 0 ? '' : name()),
  'a long shared prefix': () => `https://example.org/${'x'.repeat(below(3) * 20)}${below(1e5)}`,
  'prefixes of each other': () => '\0'.repeat(below(30)) + 'a'.repeat(below(30)) + 'b'.repeat(below(20)),
  'an order already': (row) => String(row >> 1).padStart(6, '0'),
};

test.each(Object.keys(SHAPES))('sorts a bulk with %s', (shape) => {
  const strings = draw(35_000, SHAPES[shape]);
  const { bytes, offsets } = packStrings(['left out', ...strings]);
  const { sorted, places } = sortStrings({ bytes, offsets: offsets.subarray(1) });
  const distinct = unpackStrings(sorted);
  expectSame(distinct, sortedDistinct(strings));
  expectSame(
    Array.from(places, (place) => distinct[place]),
    strings,
  );
});

test.each([35_000, 10_000])(
  'sorts a bulk too large for the shared workspace, of %i distinct strings',
  (count) => {
    const [rowCount, width] = [35_000, 2000];
    const ranks = draw(rowCount, (row) => (row * 7919) % count);
    const spelled = (numbers) => {
      const bytes = Buffer.alloc(numbers.length * width, 'x');
      numbers.forEach((number, row) => bytes.write(String(number).padStart(5, '0'), row * width));
      return { bytes, offsets: Uint32Array.from(draw(numbers.length + 1, (row) => row * width)) };
    };
    const { sorted, places } = sortStrings(spelled(ranks));
    const expected = spelled(draw(count, (rank) => rank));
    expectSame(places, ranks);
    expectSame(sorted.offsets, expected.offsets);
    expect(expected.bytes.equals(sorted.bytes)).toBe(true);
  },
);

test.each(CHOICES.index)('%s takes bulks of very different sizes', (index) => {
  const long = () => name() + name() + name() + name();
  const bulks = [
    draw(30, name),
    draw(3000, name),
    draw(1, name),
    draw(25_000, () => `core${long()}`),
    draw(200, name),
  ];
  let dictionary = Dictionary.empty({ index });
  for (const strings of bulks) {
    const { dictionary: next, codes, delta } = insert(dictionary, strings);
    expectSame(unpackStrings(next.decodeCodes(codes)), strings);
    expectSame(allCodes(dictionary.applyDeltas([deserializeDelta(serializeDelta(delta))])), allCodes(next));
    dictionary = next;
  }
  const sorted = sortedDistinct(bulks.flat());
  expectHolds(Dictionary.deserialize(dictionary.serialize()), sorted);

  const other = sortedDistinct([...draw(500, name), ...bulks[1].slice(0, 500)]);
  const union = sortedDistinct([...sorted, ...other]);
  const [ours, theirs] = [new Set(sorted), new Set(other)];
  let rank = 0;
  const expected = union.flatMap((text) => {
    const found = ours.has(text) ? rank++ : ~rank;
    return theirs.has(text) ? [found] : [];
  });
  expectSame(translateRanks(holding(other), dictionary), expected);
});

test.each(CHOICES.index)('%s stays right over many splits of tiny leaves', (index) => {
  const bulks = draw(120, () => draw(1 + below(40), name));
  let dictionary = Dictionary.empty({ index, leafBytes: 16, decodeInterval: 2 });
  for (const strings of bulks) dictionary = insert(dictionary, strings).dictionary;
  const sorted = sortedDistinct(bulks.flat());
  expectHolds(dictionary, sorted);
  expectSame(
    sorted.map((text) => dictionary.find(Buffer.from(text))),
    [...sorted.keys()],
  );
  expectSame(dictionary.ranksOfCodes(allCodes(dictionary)), [...sorted.keys()]);
});

test.each([
  {},
  { leafFormat: 'front-coded' },
  { leafFormat: 'compressed', decodeInterval: 200 },
  { decodeInterval: 1 },
  { decodeInterval: 3, leafBytes: 300, codeSpace: 2 ** 15 },
])('a few strings at a time join the blocks of their leaves, with %j', (options) => {
  const all = draw(6000, name);
  const first = insert(Dictionary.empty(options), all);
  let { dictionary } = first;
  const codes = [...first.codes];
  for (let bulk = 0; bulk < 300; bulk++) {
    const old = all[below(all.length)];
    const rare = [`${old}${'long'.repeat(bulk)}`, '\0'.repeat(300 - bulk), `\u{10FFFF}${bulk + 1000}`];
    const strings = [name(), `${old}1`, `${old}2`, `core${bulk + 1000}`, rare[bulk % 10] ?? name()];
    const next = insert(dictionary, strings);
    next.relabelling?.apply(codes);
    all.push(...strings);
    codes.push(...next.codes);
    dictionary = next.dictionary;
  }
  const sorted = sortedDistinct(all);
  expectHolds(Dictionary.deserialize(dictionary.serialize()), sorted);
  expectSame(unpackStrings(dictionary.decodeCodes(Uint32Array.from(codes))), all);
  const codeByRank = allCodes(dictionary);
  for (let rank = 0; rank < sorted.length; rank += 7) {
    const found = insert(dictionary, [sorted[rank]]).codes[0];
    expectSame([found, dictionary.codeAt(rank)], [codeByRank[rank], codeByRank[rank]]);
    expectSame(unpackStrings(dictionary.decodeRanks(Int32Array.of(rank))), [sorted[rank]]);
    expectSame(unpackStrings(dictionary.decodeRange(rank, rank + 1)), [sorted[rank]]);
  }
});

test('a rank map refuses each code that its dictionary lacks', () => {
  const dictionary = holding(draw(200, name), { codeSpace: 1000 });
  const codes = allCodes(dictionary);
  expectSame(checkedRanksOf(dictionary, codes), [...codes.keys()]);
  for (const code of [...draw(1000, (index) => index), 2 ** 32 - 1].filter((code) => !codes.includes(code))) {
    expect(() => checkedRanksOf(dictionary, Uint32Array.of(codes[3], code))).toThrow('at position 1');
  }
});

test.each(CHOICES.index)('%s holds a chain of strings that each extend the one before', (index) => {
  const chain = draw(1500, (length) => 'a'.repeat(length));
  expectHolds(holding(chain, { index, leafBytes: 16, decodeInterval: 1 }), chain);
});

test('decodes a large bulk in any order', () => {
  const keys = draw(140_000, (index) => (index === 7 ? '' : (index * 7919).toString(36)));
  for (let length = 250; length < 260; length++) keys.push('x'.repeat(length));
  const { dictionary, codes } = insert(Dictionary.empty(), keys);
  const rows = draw(keys.length, (row) => (row >= 140_000 ? row : row % 9 === 0 ? 7 : below(keys.length)));
  const picked = Uint32Array.from(rows, (row) => codes[row]);
  const expected = rows.map((row) => keys[row]);
  expectSame(unpackStrings(dictionary.decodeCodes(picked)), expected);
  expectSame(unpackStrings(dictionary.decodeRanks(dictionary.ranksOfCodes(picked))), expected);
  expect(() => dictionary.decodeCodes(picked.with(1234, picked[1234] + 1))).toThrow('at position 1234');
  expect(() => dictionary.decodeRanks(new Int32Array(keys.length).with(5, -1))).toThrow(
    'not all in a dictionary',
  );
});

test('a symbol table is used where it pays, and text that it does not know is not inflated', () => {
  const names = draw(10_000, name);
  const compressed = holding(names);
  expect(compressed.byteLength).toBeLessThan(0.6 * holding(names, { leafFormat: 'front-coded' }).byteLength);

  const foreign = draw(1000, () => `Ж${draw(20, () => String.fromCharCode(0x410 + below(32))).join('')}`);
  const mixed = insert(compressed, foreign).dictionary;
  expectHolds(mixed, sortedDistinct([...names, ...foreign]));
  expect(mixed.serialize().length - compressed.serialize().length).toBeLessThan(
    1.1 * Buffer.byteLength(foreign.join('')),
  );
});

test('replaced leaves do not pile up', () => {
  let dictionary = holding(draw(20_000, name));
  for (let bulk = 0; bulk < 100; bulk++) dictionary = insert(dictionary, draw(3, name)).dictionary;
  expect(dictionary.byteLength).toBeLessThan(1.2 * Dictionary.deserialize(dictionary.serialize()).byteLength);
});

test('a delta follows its bulk, even when every code moves', () => {
  const keys = draw(20_000, (index) => String(index).padStart(5, '0'));
  const dictionary = holding(keys, { allocation: 'equidistant', codeSpace: 2 ** 22 });
  const { delta } = insert(
    dictionary,
    draw(300, (index) => `00100-${index}`),
  );
  expect(delta.relabelling.count).toBeGreaterThan(19_000);
  expect(serializeDelta(delta).length).toBeLessThan(1500);
});

test('a delta is refused by any version but its own', () => {
  const { delta } = insert(holding(['a', 'c', 'e']), ['b']);
  for (const strings of [
    ['a', 'c'],
    ['a', 'b', 'e'],
    ['0', '1', '2'],
  ]) {
    expect(() => holding(strings).applyDeltas([delta]).share()).toThrow(
      expect.objectContaining({ code: 'CORRUPT' }),
    );
  }
});

test('another thread gets the same leaves, not copies', async () => {
  const shared = holding(draw(100, name)).share();
  const script = `new Uint8Array(require('node:worker_threads').workerData.level.places.slabs[0])[0] = 255`;
  await once(new Worker(script, { eval: true, workerData: shared }), 'exit');
  expect(new Uint8Array(shared.level.places.slabs[0])[0]).toBe(255);
});

test.each([0, 3, 400])('a rank map finds every code after %i strings have crowded one gap', (count) => {
  let dictionary = holding(draw(3000, name));
  for (let bulk = 0; bulk < count; bulk += 50) {
    const strings = draw(Math.min(count, 50), (index) => `m${1000 + bulk + index}`);
    ({ dictionary } = insert(dictionary, strings));
  }
  const codes = allCodes(dictionary);
  expectSame(checkedRanksOf(dictionary, codes), [...codes.keys()]);
  expectSame(ranksOf(dictionary, codes.toReversed()), [...codes.keys()].reverse());
  for (const stride of [3, 20, 50, 90]) {
    const ranks = [...codes.keys()].filter((rank) => rank % stride === 0);
    expectSame(
      ranksOf(
        dictionary,
        Uint32Array.from(ranks, (rank) => codes[rank]),
      ),
      ranks,
    );
  }
  const known = new Set(codes);
  const unknown = codes.map((code) => code - 1).filter((code) => code > codes[0] && !known.has(code));
  expect(() => checkedRanksOf(dictionary, unknown)).toThrow('at position 0');
});
