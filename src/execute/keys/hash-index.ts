// Groups of any keys: open addressing with linear probing. An entry is two integers, the key's hash and its
// group plus one, so that a probe seldom reads a key that differs and growing needs no key at all.
import type { Cells, GroupIndex, KeyList } from './cells.js';

const INITIAL_ENTRIES = 16;

type DoubleCells = readonly (Float64Array | null)[];

/** A cell of 0 adds nothing, so it does not matter whether zeros are spelled out. */
function addToHashes(hashes: Int32Array, cell: Float64Array, multiplier: number): void {
  const halves = new Int32Array(cell.buffer, cell.byteOffset, 2 * hashes.length);
  for (let row = 0; row < hashes.length; row++) {
    let hash = Math.imul(halves[2 * row + 1], 0x9e3779b1) ^ halves[2 * row];
    hash = Math.imul(hash ^ (hash >>> 16), multiplier);
    hash = Math.imul(hash ^ (hash >>> 15), 0x846ca68b);
    hashes[row] += hash ^ (hash >>> 16);
  }
}

function hashesOf(cells: DoubleCells, length: number): Int32Array {
  const hashes = new Int32Array(length);
  cells.forEach((cell, index) => cell && addToHashes(hashes, cell, Math.imul(0x7feb352d, 2 * index + 1)));
  return hashes;
}

function sameKey(stored: DoubleCells, group: number, cells: DoubleCells, row: number): boolean {
  for (let index = 0; index < cells.length; index++) {
    const [kept, given] = [stored[index], cells[index]];
    if ((kept ? kept[group] : 0) !== (given ? given[row] : 0)) return false;
  }
  return true;
}

function insert(entries: Int32Array, hash: number, group: number): void {
  const mask = entries.length - 1;
  let at = (hash << 1) & mask;
  while (entries[at + 1] !== 0) at = (at + 2) & mask;
  entries[at] = hash;
  entries[at + 1] = group + 1;
}

export class HashIndex implements GroupIndex {
  #entries = new Int32Array(2 * INITIAL_ENTRIES);

  constructor(readonly keys: KeyList) {
    this.#makeRoom(keys.count);
    hashesOf(keys.cells, keys.count).forEach((hash, group) => insert(this.#entries, hash, group));
  }

  get byteLength(): number {
    return this.#entries.byteLength;
  }

  groupsOf(given: Cells, length: number, add: boolean): Int32Array {
    const { keys } = this;
    const cells = given.map((cell) => (cell instanceof Int32Array ? new Float64Array(cell) : cell));
    if (add) this.#makeRoom(keys.count + length);
    const entries = this.#entries;
    const mask = entries.length - 1;
    const groups = hashesOf(cells, length);
    for (let row = 0; row < length; row++) {
      const hash = groups[row];
      let at = (hash << 1) & mask;
      while (
        entries[at + 1] !== 0 &&
        !(entries[at] === hash && sameKey(keys.cells, entries[at + 1] - 1, cells, row))
      ) {
        at = (at + 2) & mask;
      }
      if (add && entries[at + 1] === 0) {
        entries[at] = hash;
        entries[at + 1] = keys.add(cells, row) + 1;
      }
      groups[row] = entries[at + 1] - 1;
    }
    return groups;
  }

  /** Keeps the table at most two thirds full. */
  #makeRoom(keyCount: number): void {
    const old = this.#entries;
    if (3 * keyCount <= old.length) return;
    this.#entries = new Int32Array(2 ** Math.ceil(Math.log2(3 * keyCount)));
    for (let at = 0; at < old.length; at += 2)
      if (old[at + 1] !== 0) insert(this.#entries, old[at], old[at + 1] - 1);
  }
}
