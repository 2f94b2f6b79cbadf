import { describe, expect, it } from 'vitest';
import { generateStrings } from '../../src/lab.js';
import { tagStrings } from '../../src/lab/experiments/prefixes.js';
import { updatePatterns } from '../../src/lab/experiments/updates.js';
import { sampleLines } from '../../src/lab/workload/lines.js';
import { Random } from '../../src/lab/workload/random.js';
import { makeWorkload } from '../../src/lab/workload/workload.js';
import { compareUtf8 } from '../support/strings.js';

const distinct = (values) => [...new Set(values)].sort();

function frequencies(strings) {
  const counts = new Map();
  for (const text of strings) counts.set(text, (counts.get(text) ?? 0) + 1);
  return [...counts.values()].sort((left, right) => right - left);
}

describe('the generator', () => {
  it('follows its seed', () => {
    expect(generateStrings({ count: 50, seed: 7 })).toEqual(generateStrings({ count: 50, seed: 7 }));
    expect(distinct([7, 8].flatMap((seed) => generateStrings({ count: 50, seed })))).toHaveLength(100);
  });

  it('keeps count, lengths, alphabet, prefixes and duplicates exactly', () => {
    const options = { length: [9, 11], alphabet: 'aé😀', prefixes: 7, prefixLength: 3, duplicates: 0.25 };
    const strings = generateStrings({ count: 2000, ...options });
    const characters = strings.map((text) => [...text]);
    expect(strings).toHaveLength(2000);
    expect(distinct(strings)).toHaveLength(1500);
    expect(distinct(characters.map(({ length }) => length))).toEqual([10, 11, 9]);
    expect(distinct(characters.flat())).toEqual(['a', 'é', '😀']);
    expect(distinct(characters.map((text) => text.slice(0, 3).join('')))).toHaveLength(7);
  });

  it('can use up all possible strings', () => {
    expect(distinct(generateStrings({ count: 256, length: 8, alphabet: '01' }))).toHaveLength(256);
    expect(distinct(generateStrings({ count: 128, length: 1, alphabet: 128 }))).toHaveLength(128);
  });

  it("repeats strings by Zipf's law", () => {
    const options = { count: 20_000, duplicates: 0.995 };
    const [first, second, , fourth] = frequencies(generateStrings({ ...options, skew: 1 }));
    expect(first / second).toBeCloseTo(2, 0);
    expect(first / fourth).toBeCloseTo(4, 0);
    expect(frequencies(generateStrings(options))[0]).toBeLessThan(270);
  });

  it.each([
    [{ count: 257, length: 8, alphabet: 2 }, 'only 256 distinct strings, not 257'],
    [{ count: 100, length: 4, alphabet: 2, prefixes: 3 }, 'only 12 distinct strings'],
    [{ prefixes: 5, prefixLength: 2, alphabet: 2 }, 'only 4 prefixes, not 5'],
    [{ prefixes: 5, prefixLength: 21 }, 'does not fit'],
    [{ count: 10, prefixes: 11 }, 'cannot have 11 different prefixes'],
    [{ prefixLength: 4 }, 'needs prefixes'],
    [{ skew: 1 }, 'needs duplicates'],
    [{ duplicates: 1 }, 'from 0 to below 1'],
    [{ length: [9, 3] }, 'length must be a whole number from 9'],
    [{ alphabet: '\uD800' }, 'whole characters'],
    [{ count: 1.5 }, 'count must be a whole number'],
    [{ length: 60_000 }, '128 MiB'],
    [{ size: 5 }, '"size" is no option'],
  ])('refuses %j', (options, message) => {
    expect(() => generateStrings(options)).toThrow(message);
  });
});

describe('a strings file', () => {
  const read = (content, options?) => sampleLines(Buffer.from(content), 'the file', options);

  it.each([
    ['a\nb\n', ['a', 'b']],
    ['a\r\nb', ['a', 'b']],
    ['\n a \r\n\r\nb\rc\r', ['', ' a ', '', 'b\rc\r']],
    ['\uFEFFa\n\uFEFFb\0\n', ['a', '\uFEFFb\0']],
  ])('reads %j', (content, strings) => {
    expect(read(content).strings).toEqual(strings);
  });

  it.each([
    ['', 'is empty'],
    ['\uFEFF', 'is empty'],
    [[0x61, 0x0a, 0x62, 0x0a, 0xe9, 0x0a], 'Line 3 of the file is not valid UTF-8'],
    [[0xff, 0xfe, 0x61, 0], 'is UTF-16'],
  ])('refuses %j, whatever the sample', (content, message) => {
    expect(() => read(content, { count: 1 })).toThrow(message);
  });

  it('refuses a line past the limit', () => {
    expect(() => read(`a\n${'b'.repeat(2 ** 20 + 1)}`)).toThrow('Line 2 of the file has 1048577 bytes');
  });

  it('is sampled all along, in its order', () => {
    const { strings, lineCount } = read([...Array(5000).keys()].join('\n'), { count: 200 });
    const numbers = strings.map(Number);
    expect([lineCount, new Set(numbers).size]).toEqual([5000, 200]);
    expect(numbers).toEqual(numbers.toSorted((left, right) => left - right));
    expect(Math.abs(numbers[100] - 2500)).toBeLessThan(500);
  });
});

describe('the bulks of the experiments', () => {
  const strings = generateStrings({ count: 2500, length: [0, 6], alphabet: 'a\0é\uFFFF😀', duplicates: 0.1 });
  const { sorted, rows, distinctBytes } = makeWorkload(strings);

  it('rest on UTF-8 byte order', () => {
    expect(sorted).toEqual([...new Set(strings)].sort(compareUtf8));
    expect(Array.from(rows, (rank) => sorted[rank])).toEqual(strings);
    expect(distinctBytes).toBe(Buffer.byteLength(sorted.join('')));
  });

  it("have the paper's update patterns", () => {
    const described = updatePatterns(100).map(({ name, first, second }) => {
      const added = second.filter((rank) => !first.includes(rank));
      return [
        name,
        new Set(second).size,
        added.length,
        added.filter((rank) => first.includes(rank - 1)).length,
      ];
    });
    expect(described).toEqual([
      ['no new', 100, 0, 0],
      ['10% new', 100, 10, 10],
      ['50% new', 100, 50, 50],
      ['100% new', 100, 100, 100],
      ['append', 100, 100, 1],
    ]);
  });

  it('have prefixes of exact selectivities', () => {
    const tagged = tagStrings(sorted, new Random());
    expect(tagged.sorted).toEqual([...new Set(tagged.sorted)].sort(compareUtf8));
    expect(tagged.selectivities.map(({ name }) => name)).toEqual(['0.1%', '1%', '10%']);
    for (const { name, queries } of tagged.selectivities) {
      for (const { prefix, start, end } of queries.slice(0, 10)) {
        const matches = tagged.sorted.filter((text) => text.startsWith(prefix));
        expect(matches).toEqual(tagged.sorted.slice(start, end));
        expect((100 * matches.length) / tagged.sorted.length).toBe(parseFloat(name));
      }
    }
  });
});
