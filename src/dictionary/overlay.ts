// A version and a delta side by side, which answer single look-ups as the version with the delta would. A delta of a
// few thousand strings touches every leaf, so replaying it takes several times as long as reading the base, and a
// query that only binds a few constants and decodes a few rows can do without.
import { type PackedStrings, stringCount } from '../base/packed-strings.js';
import { lowerBound } from '../base/search.js';
import { codesOfRanks, decodeRanks } from './decode.js';
import type { DictionaryDelta } from './delta.js';
import { levelSize } from './leaf-level.js';
import { locate } from './locate.js';
import { compareAt, concatStrings, firstWhere, singleString, sliceStrings, usedBytes } from './strings.js';
import { type Version, versionByteLength } from './version.js';

/** A look-up here costs about as much as replaying does for this many of the dictionary's strings. */
const STRINGS_PER_LOOK_UP = 128;

/** A string of the base, by its rank there, or of the delta, by its position. */
interface Entry {
  readonly isAdded: boolean;
  readonly index: number;
  readonly code: number;
}

export class Overlay {
  readonly size: number;
  readonly rawByteLength: number;
  /** Of the base's leaves, after the delta's relabelling. */
  readonly #firstCodes: Uint32Array;
  #lookUpsLeft: number;

  /** The base must not be empty. */
  constructor(
    readonly base: Version,
    readonly delta: DictionaryDelta,
  ) {
    this.size = levelSize(base.level) + delta.codes.length;
    this.rawByteLength = base.level.rawByteLength + usedBytes(delta.strings).length;
    this.#firstCodes = base.level.firstCodes.slice();
    delta.relabelling?.apply(this.#firstCodes);
    this.#lookUpsLeft = this.size / STRINGS_PER_LOOK_UP;
  }

  get byteLength(): number {
    const { strings, codes, relabelling } = this.delta;
    const deltaBytes = strings.bytes.length + 8 * (codes.length + (relabelling?.count ?? 0));
    return versionByteLength(this.base) + deltaBytes;
  }

  /** Counts some more look-ups, and tells whether all so far are still cheaper than replaying. */
  affords(count: number): boolean {
    return (this.#lookUpsLeft -= count) >= 0;
  }

  /** A string's rank, or ~(its lower bound) if it is missing. */
  find(bytes: Uint8Array): number {
    const [probe, { strings }] = [singleString(bytes), this.delta];
    const count = stringCount(strings);
    const added = firstWhere(0, count, (index) => compareAt(strings, index, probe, 0) >= 0);
    const found = locate(this.base, probe).ranks[0];
    const rank = (found < 0 ? ~found : found) + added;
    return found >= 0 || (added < count && compareAt(strings, added, probe, 0) === 0) ? rank : ~rank;
  }

  /** Undefined unless the dictionary has that rank. */
  codeAt(rank: number): number | undefined {
    return this.#has(rank) ? this.#entryAt(rank).code : undefined;
  }

  /** Undefined unless all are codes of the dictionary. */
  ranksOfCodes(codes: Uint32Array): Int32Array | undefined {
    const ranks = Int32Array.from(codes, (code) => {
      const leaf = Math.max(0, lowerBound(this.#firstCodes, code + 1) - 1);
      const leafCodes = this.#codesOf(leaf);
      const [entry, added] = [lowerBound(leafCodes, code), lowerBound(this.delta.codes, code)];
      const isKnown = leafCodes[entry] === code || this.delta.codes[added] === code;
      return isKnown ? this.base.level.firstRanks[leaf] + entry + added : -1;
    });
    return ranks.includes(-1) ? undefined : ranks;
  }

  /** Undefined unless all are ranks of the dictionary. */
  decodeRanks(ranks: Int32Array): PackedStrings | undefined {
    if (!ranks.every((rank) => this.#has(rank))) return undefined;
    const entries = Array.from(ranks, (rank) => this.#entryAt(rank));
    const oldRanks = Uint32Array.from(entries.flatMap(({ isAdded, index }) => (isAdded ? [] : [index])));
    const oldStrings = decodeRanks(this.base, oldRanks);
    let old = 0;
    return concatStrings(
      entries.map(({ isAdded, index }) =>
        isAdded ? sliceStrings(this.delta.strings, index, index + 1) : sliceStrings(oldStrings, old, ++old),
      ),
    );
  }

  #has(rank: number): boolean {
    return rank >= 0 && rank < this.size;
  }

  #codesOf(leaf: number): Uint32Array {
    const { firstRanks } = this.base.level;
    const codes = codesOfRanks(this.base, firstRanks[leaf], firstRanks[leaf + 1]);
    this.delta.relabelling?.apply(codes);
    return codes;
  }

  /** Codes are in string order, so they tell how the two lists interleave. */
  #entryAt(rank: number): Entry {
    const [{ firstRanks }, firstCodes, addedCodes] = [this.base.level, this.#firstCodes, this.delta.codes];
    const rankOf = (oldRank: number, code: number): number => oldRank + lowerBound(addedCodes, code);
    const leaf = firstWhere(1, firstCodes.length, (at) => rankOf(firstRanks[at], firstCodes[at]) > rank) - 1;
    const [first, codes] = [firstRanks[leaf], this.#codesOf(leaf)];
    const entry = firstWhere(0, codes.length, (at) => rankOf(first + at, codes[at]) >= rank);
    if (entry < codes.length && rankOf(first + entry, codes[entry]) === rank) {
      return { isAdded: false, index: first + entry, code: codes[entry] };
    }
    const index = rank - first - entry;
    return { isAdded: true, index, code: addedCodes[index] };
  }
}
