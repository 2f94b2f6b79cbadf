// The paper's list trie: a node for every byte, whose children are a sorted linked list. Nodes lie in one array.
//
//   node:  label | first child | next sibling | parent        (32 bits each; 0 is the root, and "none")
//
// A byte's label is its value plus 1. The label 0 ends a string, and that node holds the code in place of a child.
// A code is a rank. A bulk goes down in buffers, as in the paper, so each list is walked once for many strings.
import { type PackedStrings, packStrings, toUtf8, unpackStrings } from '../../base/packed-strings.js';
import type { EncodedBulk, Structure } from '../contender.js';
import { relabellingBy } from './dense-codes.js';

const [LABEL, CHILD, SIBLING, PARENT, NODE_WORDS] = [0, 1, 2, 3, 4];
const CODE = CHILD;
const [END_LABEL, LABEL_COUNT] = [0, 257];
const NO_CODE = -1;
/** Fewer strings than this go down one by one, which is faster than splitting their buffer. */
const MIN_BUFFER_ROWS = 24;

/** The rows `[start, end)` of a bulk's row list, whose first `depth` bytes lead to `node`. */
type RowBuffer = readonly [node: number, depth: number, start: number, end: number];

function labelAt({ bytes, offsets }: PackedStrings, row: number, depth: number): number {
  return offsets[row] + depth < offsets[row + 1] ? bytes[offsets[row] + depth] + 1 : END_LABEL;
}

/** Sorts a buffer's rows by their label at its depth, and leaves in `ends` where each label's rows end. */
function splitBuffer(
  strings: PackedStrings,
  [, depth, start, end]: RowBuffer,
  rows: Uint32Array,
  spare: Uint32Array,
  ends: Uint32Array,
): void {
  ends.fill(0);
  for (let at = start; at < end; at++) ends[labelAt(strings, (spare[at] = rows[at]), depth)]++;
  for (let label = 0, total = start; label < LABEL_COUNT; label++) {
    const count = ends[label];
    ends[label] = total;
    total += count;
  }
  for (let at = start; at < end; at++) rows[ends[labelAt(strings, spare[at], depth)]++] = spare[at];
}

export class ListTrie implements Structure {
  #words = new Int32Array(NODE_WORDS);
  #usedWords = NODE_WORDS;
  /** Enough for the current bulk, so the array grows once a bulk at most. */
  #mostWords = 0;
  #size = 0;
  #endOfCode = new Uint32Array(0);
  #lengthOfCode = new Uint32Array(0);

  encode(strings: readonly string[]): EncodedBulk {
    const packed = packStrings(strings);
    this.#mostWords = this.#usedWords + NODE_WORDS * (packed.bytes.length + strings.length);
    const codes = this.#propagate(packed);
    if (this.#words.length > this.#usedWords * 1.125) this.#words = this.#words.slice(0, this.#usedWords);
    const relabelling = this.#size > this.#endOfCode.length ? this.#rank() : undefined;
    for (let row = 0; row < codes.length; row++) codes[row] = this.#words[codes[row] + CODE];
    return { codes, relabelling };
  }

  decode(codes: Uint32Array): string[] {
    const words = this.#words;
    const offsets = new Uint32Array(codes.length + 1);
    for (let row = 0; row < codes.length; row++) {
      offsets[row + 1] = offsets[row] + this.#lengthOfCode[codes[row]];
    }
    const bytes = new Uint8Array(offsets[codes.length]);
    for (let row = 0; row < codes.length; row++) {
      let at = offsets[row + 1];
      for (let node = words[this.#endOfCode[codes[row]] + PARENT]; node !== 0; node = words[node + PARENT]) {
        bytes[--at] = words[node + LABEL] - 1;
      }
    }
    return unpackStrings({ bytes, offsets });
  }

  prefixRange(prefix: string): [number, number] | undefined {
    if (this.#size === 0) return undefined;
    const words = this.#words;
    let node = 0;
    for (const byte of toUtf8(prefix)) {
      node = words[node + CHILD];
      while (node !== 0 && words[node + LABEL] !== byte + 1) node = words[node + SIBLING];
      if (node === 0) return undefined;
    }
    let [first, last] = [node, node];
    do first = words[first + CHILD];
    while (words[first + LABEL] !== END_LABEL);
    do {
      last = words[last + CHILD];
      while (words[last + SIBLING] !== 0) last = words[last + SIBLING];
    } while (words[last + LABEL] !== END_LABEL);
    return [words[first + CODE], words[last + CODE]];
  }

  /** Inserts a bulk, and gives each row's end node. */
  #propagate(strings: PackedStrings): Uint32Array {
    const endNodes = new Uint32Array(strings.offsets.length - 1);
    const rows = endNodes.map((_, row) => row);
    const [spare, ends] = [new Uint32Array(rows.length), new Uint32Array(LABEL_COUNT)];
    const buffers: RowBuffer[] = [[0, 0, 0, rows.length]];
    for (let buffer; (buffer = buffers.pop());) {
      const [node, depth, start, end] = buffer;
      if (end - start < MIN_BUFFER_ROWS) {
        for (let at = start; at < end; at++)
          endNodes[rows[at]] = this.#descend(strings, rows[at], node, depth);
        continue;
      }
      splitBuffer(strings, buffer, rows, spare, ends);
      for (let label = 0, first = start, link = node + CHILD; first < end; first = ends[label++]) {
        if (ends[label] === first) continue;
        const child = this.#child(node, link, label);
        link = child + SIBLING;
        if (label !== END_LABEL) buffers.push([child, depth + 1, first, ends[label]]);
        else for (let at = first; at < ends[label]; at++) endNodes[rows[at]] = child;
      }
    }
    return endNodes;
  }

  #descend(strings: PackedStrings, row: number, node: number, depth: number): number {
    for (;;) {
      const label = labelAt(strings, row, depth++);
      node = this.#child(node, node + CHILD, label);
      if (label === END_LABEL) return node;
    }
  }

  /** Finds or adds a child, searching its parent's list from the word at `link`. */
  #child(parent: number, link: number, label: number): number {
    let words = this.#words;
    while (words[link] !== 0 && words[words[link] + LABEL] < label) link = words[link] + SIBLING;
    if (words[link] !== 0 && words[words[link] + LABEL] === label) return words[link];
    if (this.#usedWords === words.length) {
      this.#words = new Int32Array(this.#mostWords);
      this.#words.set(words);
      words = this.#words;
    }
    const node = this.#usedWords;
    this.#usedWords += NODE_WORDS;
    words[node + LABEL] = label;
    words[node + SIBLING] = words[link];
    words[node + PARENT] = parent;
    if (label === END_LABEL) {
      words[node + CODE] = NO_CODE;
      this.#size++;
    }
    return (words[link] = node);
  }

  /** Numbers the strings in one walk of the trie. */
  #rank(): EncodedBulk['relabelling'] {
    const words = this.#words;
    const newCodes = new Uint32Array(this.#endOfCode.length);
    this.#endOfCode = new Uint32Array(this.#size);
    this.#lengthOfCode = new Uint32Array(this.#size);
    for (let code = 0, node = words[CHILD], depth = 0; code < this.#size; code++) {
      for (; words[node + LABEL] !== END_LABEL; depth++) node = words[node + CHILD];
      if (words[node + CODE] !== NO_CODE) newCodes[words[node + CODE]] = code;
      words[node + CODE] = code;
      this.#endOfCode[code] = node;
      this.#lengthOfCode[code] = depth;
      for (; node !== 0 && words[node + SIBLING] === 0; depth--) node = words[node + PARENT];
      node = words[node + SIBLING];
    }
    return relabellingBy(newCodes);
  }
}
