// Leaves lie in slabs of shared memory, many to a slab, because every buffer costs a few hundred bytes and must be
// sent to each thread. A slab never changes: replacing a leaf leaves dead bytes, and when there are too many the
// emptiest slabs' leaves move on. Older versions keep the slabs that they use.
import { copyShared, sharedArray } from '../base/shared-memory.js';

const SLAB_BYTES = 256 * 1024;
/** Dead bytes may reach this share of the live ones. A lower share means that each bulk copies more. */
const DEAD_SHARE = 1 / 8;
/** Each slab counts as this much waste, so that the small slabs of small bulks are joined. */
const SLAB_CHARGE_BYTES = 1024;

/** Where each leaf lies. */
export interface LeafPlaces {
  readonly slabs: readonly ArrayBufferLike[];
  readonly slabNumbers: Uint32Array;
  readonly starts: Uint32Array;
  readonly lengths: Uint32Array;
}

export function leafAt({ slabs, slabNumbers, starts, lengths }: LeafPlaces, leaf: number): Uint8Array {
  return new Uint8Array(slabs[slabNumbers[leaf]], starts[leaf], lengths[leaf]);
}

/** V8 copies shared memory a byte at a time unless both sides start at a multiple of 8, so leaves do. */
function padded(byteLength: number): number {
  return Math.ceil(byteLength / 8) * 8;
}

/** Copies leaves into new slabs of exactly their size. */
function pack(places: LeafPlaces, leaves: readonly number[], slabs: ArrayBufferLike[]): void {
  const { slabNumbers, starts, lengths } = places;
  for (let first = 0, end = 0; first < leaves.length; first = end) {
    let byteLength = 0;
    while (end < leaves.length && byteLength < SLAB_BYTES) byteLength += padded(lengths[leaves[end++]]);
    const slab = sharedArray(Uint8Array, byteLength);
    for (let index = first, start = 0; index < end;) {
      // Leaves that lie end to end move in one copy.
      const number = slabNumbers[leaves[index]];
      const shift = starts[leaves[index]] - start;
      const target = start;
      for (
        ;
        index < end && slabNumbers[leaves[index]] === number && starts[leaves[index]] === start + shift;
        index++
      ) {
        slabNumbers[leaves[index]] = slabs.length;
        starts[leaves[index]] = start;
        start += padded(lengths[leaves[index]]);
      }
      // A slab that was read in place may end before its last leaf's padding.
      copyShared(new Uint8Array(places.slabs[number]).subarray(target + shift, start + shift), slab, target);
    }
    slabs.push(slab.buffer);
  }
}

/** Adds each leaf's bytes to its slab's, and gives those of all. */
function countLive({ slabNumbers, lengths }: LeafPlaces, live: Float64Array): number {
  let total = 0;
  for (let leaf = 0; leaf < lengths.length; leaf++) {
    live[slabNumbers[leaf]] += padded(lengths[leaf]);
    total += lengths[leaf];
  }
  return total;
}

/** Gives the leaves their slabs' new numbers, and lists those whose slab has none. */
function renumber(slabNumbers: Uint32Array, newNumbers: Int32Array): number[] {
  const moving: number[] = [];
  for (let leaf = 0; leaf < slabNumbers.length; leaf++) {
    const newNumber = newNumbers[slabNumbers[leaf]];
    if (newNumber < 0) moving.push(leaf);
    else slabNumbers[leaf] = newNumber;
  }
  return moving;
}

/** Which slabs stay: the fullest, as far as the waste that they bring is within bounds. */
function chooseKept(places: LeafPlaces): number[] {
  const { slabs } = places;
  const live = new Float64Array(slabs.length);
  let budget = 2 * SLAB_CHARGE_BYTES + countLive(places, live) * DEAD_SHARE;
  const waste = slabs.map((slab, number) => slab.byteLength - live[number] + SLAB_CHARGE_BYTES);
  return [...slabs.keys()]
    .filter((number) => live[number] > 0)
    .sort((left, right) => waste[left] / live[left] - waste[right] / live[right])
    .filter((number) => (budget -= waste[number]) >= 0);
}

/** Drops the slabs that waste too much, after moving their leaves. Takes over the arrays of `places`. */
export function tidySlabs(places: LeafPlaces): LeafPlaces {
  const kept = chooseKept(places);
  const newNumbers = new Int32Array(places.slabs.length).fill(-1);
  kept.forEach((number, newNumber) => (newNumbers[number] = newNumber));
  const moving = renumber(places.slabNumbers, newNumbers);
  const slabs = kept.map((number) => places.slabs[number]);
  pack(places, moving, slabs);
  return { ...places, slabs };
}

/** Holds leaves until they fill a slab. One serves the thread, as a writer is done before the next one starts. */
let staging: Uint8Array | undefined;

/** Copies a stream of leaves into new slabs. */
export class SlabWriter {
  readonly #slabs: ArrayBufferLike[] = [];
  readonly #staging = (staging ??= new Uint8Array(SLAB_BYTES));
  #length = 0;

  add(leaf: Uint8Array): { slabNumber: number; start: number } {
    if (this.#length + leaf.length > SLAB_BYTES) this.finish();
    const place = { slabNumber: this.#slabs.length, start: this.#length };
    if (leaf.length > SLAB_BYTES) {
      this.#addSlab(leaf);
    } else {
      this.#staging.set(leaf, this.#length);
      this.#length += padded(leaf.length);
    }
    return place;
  }

  finish(): ArrayBufferLike[] {
    if (this.#length > 0) this.#addSlab(this.#staging.subarray(0, this.#length));
    this.#length = 0;
    return this.#slabs;
  }

  #addSlab(content: Uint8Array): void {
    const slab = sharedArray(Uint8Array, padded(content.length));
    copyShared(content, slab, 0);
    this.#slabs.push(slab.buffer);
  }
}
