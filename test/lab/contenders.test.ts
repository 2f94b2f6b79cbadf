import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import '../../src/lab.js';
import { BUILT_IN } from '../../src/lab/contenders/built-in.js';
import { compareUtf8, hardString } from '../support/strings.js';

// Large enough for the list trie to split buffers and for the hash table to grow.
const bulks = fc.array(fc.array(hardString, { maxLength: 90, size: 'max' }), { maxLength: 4 });
const baselines = BUILT_IN.filter(({ name }) => !name.startsWith('Lexicol'));

describe.each(baselines)('$name', ({ create, ordered }) => {
  it('answers as plain strings do, over any bulks', () => {
    const property = fc.property(bulks, hardString, (bulks, absent) => {
      const structure = create();
      let codes = new Uint32Array(0);
      for (const bulk of bulks) {
        const encoded = structure.encode(bulk);
        encoded.relabelling?.apply(codes);
        codes = Uint32Array.from([...codes, ...encoded.codes]);
      }
      const strings = bulks.flat();
      const sorted = [...new Set(strings)].sort(compareUtf8);
      expect(structure.decode(codes)).toEqual(strings);
      expect(new Set(codes).size).toBe(sorted.length);
      if (!ordered) return;
      expect([...codes]).toEqual(strings.map((text) => sorted.indexOf(text)));
      for (const prefix of ['', 'a', '\uFFFF', '😀', absent, ...sorted.slice(-2)]) {
        const matches = (text) => text.startsWith(prefix);
        const range = [sorted.findIndex(matches), sorted.findLastIndex(matches)];
        expect(structure.prefixRange(prefix)).toEqual(range[0] < 0 ? undefined : range);
      }
    });
    fc.assert(property, { numRuns: 30 });
  });
});
