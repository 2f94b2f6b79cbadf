// A compact-chain hash table: each string lies inside its chain's node, and all nodes lie in one array of words.
//
//   node:  next node (0 ends the chain) | hash | byte length | UTF-8 bytes, padded to whole words
//
// A code is the index of its node's first word, so codes never move, keep no order, and need no decode index.
import { packStrings, unpackStrings } from '../../base/packed-strings.js';
import type { EncodedBulk, Structure } from '../contender.js';

const [NEXT, HASH, LENGTH, HEADER_WORDS] = [0, 1, 2, 3];

/** FNV-1a, with its better-mixed high bits folded into the low ones that choose a bucket. */
function hashBytes(bytes: Uint8Array, start: number, end: number): number {
  let hash = 0x811c9dc5 | 0;
  for (let at = start; at < end; at++) hash = Math.imul(hash ^ bytes[at], 0x01000193);
  return hash ^ (hash >>> 15);
}

function nodeWords(byteLength: number): number {
  return HEADER_WORDS + ((byteLength + 3) >>> 2);
}

export class HashTable implements Structure {
  #buckets = new Int32Array(16);
  #words = new Int32Array(1);
  #bytes = new Uint8Array(this.#words.buffer);
  #usedWords = 1;
  #size = 0;

  get byteLength(): number {
    return this.#buckets.byteLength + this.#words.byteLength;
  }

  encode(strings: readonly string[]): EncodedBulk {
    const { bytes, offsets } = packStrings(strings);
    const mostWords = this.#usedWords + (HEADER_WORDS + 1) * strings.length + (bytes.length >>> 2);
    const codes = new Uint32Array(strings.length);
    for (let row = 0; row < codes.length; row++) {
      const start = offsets[row];
      const length = offsets[row + 1] - start;
      const hash = hashBytes(bytes, start, start + length);
      codes[row] = this.#find(bytes, start, length, hash) || this.#add(bytes, start, length, hash, mostWords);
    }
    if (this.#words.length > this.#usedWords * 1.125) this.#resize(this.#usedWords);
    return { codes };
  }

  decode(codes: Uint32Array): string[] {
    const offsets = new Uint32Array(codes.length + 1);
    for (let row = 0; row < codes.length; row++) {
      offsets[row + 1] = offsets[row] + this.#words[codes[row] + LENGTH];
    }
    const bytes = new Uint8Array(offsets[codes.length]);
    const stored = this.#bytes;
    for (let row = 0, to = 0; row < codes.length; row++) {
      for (let from = 4 * (codes[row] + HEADER_WORDS), end = offsets[row + 1]; to < end;) {
        bytes[to++] = stored[from++];
      }
    }
    return unpackStrings({ bytes, offsets });
  }

  #find(bytes: Uint8Array, start: number, length: number, hash: number): number {
    const words = this.#words;
    const stored = this.#bytes;
    for (let node = this.#buckets[hash & (this.#buckets.length - 1)]; node !== 0; node = words[node + NEXT]) {
      if (words[node + HASH] !== hash || words[node + LENGTH] !== length) continue;
      const first = 4 * (node + HEADER_WORDS);
      let same = 0;
      while (same < length && stored[first + same] === bytes[start + same]) same++;
      if (same === length) return node;
    }
    return 0;
  }

  /** `mostWords` is enough for the whole bulk, so the array grows once a bulk at most. */
  #add(bytes: Uint8Array, start: number, length: number, hash: number, mostWords: number): number {
    if (++this.#size > this.#buckets.length) this.#rehash();
    const node = this.#usedWords;
    if (node + nodeWords(length) > this.#words.length) this.#resize(mostWords);
    this.#usedWords += nodeWords(length);
    this.#words[node + HASH] = hash;
    this.#words[node + LENGTH] = length;
    const stored = this.#bytes;
    for (let at = 0, first = 4 * (node + HEADER_WORDS); at < length; at++) {
      stored[first + at] = bytes[start + at];
    }
    this.#link(node);
    return node;
  }

  #link(node: number): void {
    const bucket = this.#words[node + HASH] & (this.#buckets.length - 1);
    this.#words[node + NEXT] = this.#buckets[bucket];
    this.#buckets[bucket] = node;
  }

  #rehash(): void {
    this.#buckets = new Int32Array(2 * this.#buckets.length);
    for (let node = 1; node < this.#usedWords; node += nodeWords(this.#words[node + LENGTH]))
      this.#link(node);
  }

  #resize(wordCount: number): void {
    const words = new Int32Array(wordCount);
    words.set(this.#words.subarray(0, this.#usedWords));
    this.#words = words;
    this.#bytes = new Uint8Array(words.buffer);
  }
}
