import { LexicolError } from '../../base/errors.js';
import type { Pacer } from '../../base/pacer.js';
import { type PackedStrings, packStrings, toUtf8, unpackStrings } from '../../base/packed-strings.js';
import { compareStrings } from '../../base/string-order.js';
import type { Dictionary } from '../../dictionary/dictionary.js';
import { rankInSteps, rankStrings, STRINGS_PER_STEP } from './rank-strings.js';

/** A `Map` holds fewer than 2^24 entries. */
const MAX_EXTRAS = 16_000_000;
/** Keeps `repeat` and its like from exhausting the JavaScript heap. */
const MAX_EXTRA_UNITS = 2 ** 30;
/** What an extra string costs beyond its characters: its header, and its places in the list and the map. */
const EXTRA_OVERHEAD_BYTES = 72;

export interface DecodeCounter {
  stringsDecoded: number;
}

/**
 * The strings that a text vector's ids stand for. Ids below `baseSize` are ranks in a dictionary version. The
 * rest are extras, which a query has computed and the dictionary lacks, in order of arrival. Each string has one
 * id, which never changes, so within a pool equal ids mean equal strings. Without extras, ids are in order too.
 */
export class TextPool {
  readonly baseSize: number;
  /** Roughly what the extras take. */
  extraBytes = 0;
  #extras: string[] = [];
  /** For each extra, how many strings of the dictionary are before it. */
  #places: number[] = [];
  #ids = new Map<string, number>();
  /** The extras' ranks among themselves. Stale if there are more extras by now. */
  #extraRanks: ArrayLike<number> = [];

  constructor(
    readonly base: Dictionary | null = null,
    readonly counter: DecodeCounter = { stringsDecoded: 0 },
  ) {
    this.baseSize = base?.size ?? 0;
  }

  get size(): number {
    return this.baseSize + this.#extras.length;
  }

  /** The dictionary, if every id is a rank in it. */
  get dictionary(): Dictionary | null {
    return this.#extras.length === 0 ? this.base : null;
  }

  get ordered(): boolean {
    return this.#extras.length === 0;
  }

  /** In the order of their ids. */
  get extras(): readonly string[] {
    return this.#extras;
  }

  /** A pool with the same ids, which can grow without this one losing its order. */
  fork(): TextPool {
    const copy = new TextPool(this.base, this.counter);
    copy.#extras = [...this.#extras];
    copy.#places = [...this.#places];
    copy.#ids = new Map(this.#ids);
    copy.extraBytes = this.extraBytes;
    return copy;
  }

  /** The string's id. If the pool lacks it, it is added, or with `add` false the answer is -1. */
  idOf(text: string, add = true): number {
    const known = this.#ids.get(text);
    if (known !== undefined) return known;
    let place = 0;
    if (this.base) {
      const found = this.base.find(toUtf8(text));
      if (found >= 0) return found;
      place = ~found;
    }
    if (!add) return -1;
    const units = this.extraBytes - EXTRA_OVERHEAD_BYTES * this.#extras.length;
    if (this.#extras.length >= MAX_EXTRAS || units > MAX_EXTRA_UNITS) {
      throw new LexicolError(
        'LIMIT_EXCEEDED',
        `A query can hold at most ${MAX_EXTRAS} distinct computed strings in one column, with ${MAX_EXTRA_UNITS} characters in all.`,
      );
    }
    this.#ids.set(text, this.size);
    this.#places.push(place);
    this.extraBytes += text.length + EXTRA_OVERHEAD_BYTES;
    return this.baseSize + this.#extras.push(text) - 1;
  }

  /** Fastest when the ids ascend. */
  packed(ids: Int32Array): PackedStrings {
    if (!this.base || (!this.ordered && ids.some((id) => id >= this.baseSize)))
      return packStrings(this.strings(ids));
    this.counter.stringsDecoded += ids.length;
    return this.base.decodeRanks(ids);
  }

  strings(ids: Int32Array): string[] {
    const ranks = this.ordered ? ids : ids.filter((id) => id < this.baseSize);
    const decoded = ranks.length > 0 ? unpackStrings(this.packed(ranks)) : [];
    if (ranks.length === ids.length) return decoded;
    let next = 0;
    return Array.from(ids, (id) => (id < this.baseSize ? decoded[next++] : this.#extras[id - this.baseSize]));
  }

  /** Compares two ids' strings, without decoding any. */
  compare(left: number, right: number): number {
    const [l, r] = [left - this.baseSize, right - this.baseSize];
    if (l >= 0 && r >= 0) return compareStrings(this.#extras[l], this.#extras[r]);
    return (l < 0 ? left : this.#places[l] - 0.5) - (r < 0 ? right : this.#places[r] - 0.5);
  }

  /** Does the long part of `positions` beforehand, with pauses, if a vector of `rowCount` rows will need it. */
  async prepareOrder(rowCount: number, pacer: Pacer): Promise<void> {
    const { length } = this.#extras;
    if (length > 2 * STRINGS_PER_STEP && length !== this.#extraRanks.length && !this.isSparseFor(rowCount))
      this.#extraRanks = await rankInSteps(this.#extras, pacer);
  }

  /** Whether so few rows must leave most of the extras unused. */
  isSparseFor(rowCount: number): boolean {
    return this.#extras.length > 2 * rowCount;
  }

  /** For each id, its position among the pool's strings in order. Null when that is the id itself. */
  positions(): Int32Array | null {
    if (this.ordered) return null;
    if (this.#extraRanks.length !== this.#extras.length) this.#extraRanks = rankStrings(this.#extras);
    const extraRanks = this.#extraRanks;
    const positions = new Int32Array(this.size);
    const arrivals = new Int32Array(this.baseSize + 1);
    this.#places.forEach((place, extra) => {
      positions[this.baseSize + extra] = place + extraRanks[extra];
      arrivals[place]++;
    });
    for (let rank = 0, extrasBefore = 0; rank < this.baseSize; rank++)
      positions[rank] = rank + (extrasBefore += arrivals[rank]);
    return positions;
  }
}

/** The pool of vectors that hold nothing but NULL. It is never added to. */
export const NO_STRINGS = new TextPool();
