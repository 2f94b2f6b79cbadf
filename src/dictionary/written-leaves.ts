// New leaves on their way from a merge into a level, as plain arrays that cross threads cheaply.
//
//   record = a u32 for each `Field`
import { leafFirstCode, leafRawBytes, leafStringCount, readU32 } from './leaf.js';
import { SlabWriter } from './slabs.js';

export const Field = {
  /** The leaf of the older version that this is, or is a part of. */
  replaces: 0,
  /** 0 for a first part, which keeps that leaf's separator. No other separator is empty. */
  separatorBytes: 1,
  firstCode: 2,
  byteLength: 3,
  rawByteLength: 4,
  stringCount: 5,
  slabNumber: 6,
  start: 7,
} as const;
export const RECORD_WORDS = 8;

export interface WrittenLeaves {
  /** One for each leaf, in order. */
  readonly records: Uint32Array;
  /** End to end. */
  readonly separators: Uint8Array;
  readonly slabs: readonly ArrayBufferLike[];
}

/** Takes copies of new leaves, in order. */
export class LeafCollector {
  #records = new Uint32Array(16 * RECORD_WORDS);
  #usedWords = 0;
  readonly #separators: Uint8Array[] = [];
  readonly #slabs = new SlabWriter();
  #lastReplaced: number;

  /** `continued` is a replaced leaf whose first parts another collector takes. */
  constructor(continued = -1) {
    this.#lastReplaced = continued;
  }

  /** Takes the output of kernels/assembly/dictionary/leaf-writer.ts. */
  addParts(replaces: number, output: Uint8Array): void {
    for (let at = 0; at < output.length;) {
      const leafStart = at + 8 + readU32(output, at);
      const leafEnd = leafStart + readU32(output, at + 4);
      const separatorBytes = replaces === this.#lastReplaced ? leafStart - at - 8 : 0;
      if (separatorBytes > 0) this.#separators.push(output.slice(at + 8, leafStart));
      this.add(replaces, output.subarray(leafStart, leafEnd), separatorBytes);
      at = leafEnd;
    }
  }

  add(replaces: number, leaf: Uint8Array, separatorBytes = 0): void {
    const at = this.#usedWords;
    if (at === this.#records.length) {
      const full = this.#records;
      (this.#records = new Uint32Array(2 * at)).set(full);
    }
    const records = this.#records;
    const { slabNumber, start } = this.#slabs.add(leaf);
    records[at + Field.replaces] = this.#lastReplaced = replaces;
    records[at + Field.separatorBytes] = separatorBytes;
    records[at + Field.firstCode] = leafFirstCode(leaf);
    records[at + Field.byteLength] = leaf.length;
    records[at + Field.rawByteLength] = leafRawBytes(leaf);
    records[at + Field.stringCount] = leafStringCount(leaf);
    records[at + Field.slabNumber] = slabNumber;
    records[at + Field.start] = start;
    this.#usedWords += RECORD_WORDS;
  }

  finish(): WrittenLeaves {
    return {
      records: this.#records.slice(0, this.#usedWords),
      separators: concat(Uint8Array, this.#separators),
      slabs: this.#slabs.finish(),
    };
  }
}

function concat<T extends Uint8Array | Uint32Array>(type: new (length: number) => T, parts: readonly T[]): T {
  const joined = new type(parts.reduce((length, part) => length + part.length, 0));
  let at = 0;
  for (const part of parts) {
    joined.set(part, at);
    at += part.length;
  }
  return joined;
}

function shiftSlabNumbers(records: Uint32Array, shift: number): void {
  for (let at = Field.slabNumber; at < records.length; at += RECORD_WORDS) records[at] += shift;
}

/** Spoils the parts. */
export function joinWritten(parts: readonly WrittenLeaves[]): WrittenLeaves {
  const slabs: ArrayBufferLike[] = [];
  for (const part of parts) shiftSlabNumbers(part.records, slabs.push(...part.slabs) - part.slabs.length);
  const [records, separators] = [parts.map((part) => part.records), parts.map((part) => part.separators)];
  return { records: concat(Uint32Array, records), separators: concat(Uint8Array, separators), slabs };
}
