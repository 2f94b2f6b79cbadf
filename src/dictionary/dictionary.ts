import type { Code, Rank } from '../base/ids.js';
import type { PackedStrings } from '../base/packed-strings.js';
import type { Scratch } from '../base/scratch.js';
import {
  checkRanks,
  codesOfRanks,
  decodeCodes,
  decodeRange,
  decodeRanks,
  ranksOfCodes,
  visitRange,
} from './decode.js';
import { type DictionaryDelta, foreignDelta, mergeDeltas } from './delta.js';
import { checkLengths, insertSorted, replayDelta } from './insert.js';
import { levelSize } from './leaf-level.js';
import { probeCode, probeRank } from './leaf-probe.js';
import { locate } from './locate.js';
import { type DictionaryOptions, type ResolvedOptions, resolveOptions } from './options.js';
import { Overlay } from './overlay.js';
import type { Relabelling } from './relabelling.js';
import { deserializeVersion, serializeVersion } from './serialize.js';
import { type Distinct, fillPlaces, sortStrings } from './sort.js';
import { emptyVersion, type Version, versionByteLength } from './version.js';

export type { DictionaryOptions } from './options.js';

/** A dictionary on its way to another thread. A structured clone of it shares the leaves. */
export type SharedDictionary = Version;

export interface Insertion {
  /** The same object when nothing was new. */
  readonly dictionary: Dictionary;
  /** One for each string of the bulk. */
  readonly codes: Uint32Array;
  readonly inserted: number;
  readonly relabelling: Relabelling | undefined;
  readonly delta: DictionaryDelta;
}

/** One immutable version of an ordered dictionary. An insert makes a new one, which shares the untouched leaves. */
export class Dictionary {
  readonly options: ResolvedOptions;
  readonly size: number;
  /** The UTF-8 bytes of all strings. */
  readonly rawByteLength: number;
  #content: Version | Overlay;

  private constructor(content: Version | Overlay) {
    this.#content = content;
    const isOverlay = content instanceof Overlay;
    this.options = (isOverlay ? content.base : content).options;
    this.size = isOverlay ? content.size : levelSize(content.level);
    this.rawByteLength = (isOverlay ? content : content.level).rawByteLength;
  }

  static empty(options?: DictionaryOptions): Dictionary {
    return new Dictionary(emptyVersion(resolveOptions(options)));
  }

  /** For `isStored`, see `deserializeVersion`. */
  static deserialize(bytes: Uint8Array, isStored = false): Dictionary {
    return new Dictionary(deserializeVersion(bytes, isStored));
  }

  static fromShared(shared: SharedDictionary): Dictionary {
    return new Dictionary(shared);
  }

  /** All the buffers that this version keeps alive: leaves with their codes, and both indexes. */
  get byteLength(): number {
    return this.#content instanceof Overlay ? this.#content.byteLength : versionByteLength(this.#content);
  }

  /** The strings may come in any order, and repeat. */
  insert(strings: PackedStrings): Insertion {
    checkLengths(strings);
    return this.insertDistinct(sortStrings(strings));
  }

  /** The rest of `insert`, for a bulk that passed `checkLengths` and was sorted elsewhere. Its `places` become the codes. */
  insertDistinct({ sorted, places }: Distinct<PackedStrings>): Insertion {
    const { version, codes, delta } = insertSorted(this.#version, sorted);
    return {
      dictionary: this.#next(version),
      codes: fillPlaces(places, codes),
      inserted: delta.codes.length,
      relabelling: delta.relabelling,
      delta,
    };
  }

  /** Replays consecutive inserts with exactly their codes, the oldest first: in one pass over the leaves, once more than a few look-ups need it. */
  applyDeltas(deltas: readonly DictionaryDelta[]): Dictionary {
    let { size } = this;
    for (const { baseSize, codes } of deltas) {
      if (baseSize !== size) throw foreignDelta();
      size += codes.length;
    }
    if (size === this.size) return this;
    const [base, delta] = [this.#version, mergeDeltas(deltas)];
    return new Dictionary(this.size > 0 ? new Overlay(base, delta) : replayDelta(base, delta));
  }

  /** A fresh, evenly coded dictionary of the strings at some ranks, and the new code for each of those ranks. */
  subset(ranks: Int32Array): { dictionary: Dictionary; codes: Uint32Array } {
    const { dictionary, codes } = Dictionary.empty(this.options).insert(this.decodeRanks(ranks));
    return { dictionary, codes };
  }

  /** For distinct ascending strings, each one's rank, or ~(its lower bound) if it is missing. */
  findSorted(sorted: PackedStrings): Int32Array {
    return locate(this.#version, sorted).ranks;
  }

  /** A string's rank, or ~(its lower bound) if it is missing. */
  find(bytes: Uint8Array): number {
    const overlay = this.#overlayFor(1);
    if (overlay) return overlay.find(bytes);
    return probeRank(this.#version, bytes);
  }

  /** How many strings are below `bytes`. */
  lowerBound(bytes: Uint8Array): Rank {
    const found = this.find(bytes);
    return (found < 0 ? ~found : found) as Rank;
  }

  /** How many strings are at most `bytes`. */
  upperBound(bytes: Uint8Array): Rank {
    const found = this.find(bytes);
    return (found < 0 ? ~found : found + 1) as Rank;
  }

  /** The ranks `[start, end)` of the strings that begin with a prefix. */
  prefixRanks(prefix: Uint8Array): [start: Rank, end: Rank] {
    // They end at the least byte string above them all: the prefix with its last byte raised.
    const successor = new Uint8Array(prefix.findLastIndex((byte) => byte < 0xff) + 1);
    for (let at = 0; at < successor.length; at++) successor[at] = prefix[at];
    if (successor.length === 0) return [this.lowerBound(prefix), this.size as Rank];
    successor[successor.length - 1]++;
    return [this.lowerBound(prefix), this.lowerBound(successor)];
  }

  codeAt(rank: Rank): Code {
    const code = this.#overlayFor(1)?.codeAt(rank);
    if (code !== undefined) return code as Code;
    checkRanks(this.#version, rank, rank + 1);
    return probeCode(this.#version, rank) as Code;
  }

  codesOfRanks(start: Rank, end: Rank): Uint32Array {
    checkRanks(this.#version, start, end);
    return codesOfRanks(this.#version, start, end);
  }

  /** The codes may come in any order, and repeat. */
  ranksOfCodes(codes: Uint32Array): Int32Array {
    return (
      this.#overlayFor(codes.length)?.ranksOfCodes(codes) ??
      new Int32Array(ranksOfCodes(this.#version, codes).buffer)
    );
  }

  /** The codes may come in any order, and repeat. */
  decodeCodes(codes: Uint32Array): PackedStrings {
    return decodeCodes(this.#version, codes);
  }

  /** The ranks may come in any order, and repeat. */
  decodeRanks(ranks: Int32Array): PackedStrings {
    return (
      this.#overlayFor(ranks.length)?.decodeRanks(ranks) ??
      decodeRanks(this.#version, new Uint32Array(ranks.buffer, ranks.byteOffset, ranks.length))
    );
  }

  /** The strings of the ranks `[start, end)`. Their offsets start at 0. */
  decodeRange(start: Rank, end: Rank): PackedStrings {
    checkRanks(this.#version, start, end);
    return decodeRange(this.#version, start, end);
  }

  /** Lends the strings of the ranks `[start, end)`, a few thousand at a time. `visit` must use no dictionary. */
  visitRange(start: Rank, end: Rank, visit: (run: PackedStrings, firstRank: number) => void): void {
    checkRanks(this.#version, start, end);
    visitRange(this.#version, start, end, visit);
  }

  /** The bytes may lie in `scratch`. */
  serialize(scratch?: Scratch): Uint8Array {
    return serializeVersion(this.#version, scratch);
  }

  share(): SharedDictionary {
    return this.#version;
  }

  get #version(): Version {
    const content = this.#content;
    return content instanceof Overlay ? (this.#content = replayDelta(content.base, content.delta)) : content;
  }

  #overlayFor(lookUpCount: number): Overlay | undefined {
    return this.#content instanceof Overlay && this.#content.affords(lookUpCount) ? this.#content : undefined;
  }

  #next(version: Version): Dictionary {
    return version === this.#version ? this : new Dictionary(version);
  }
}
