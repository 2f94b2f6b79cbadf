// Brings a version's leaves into the kernels' memory one at a time, so that the work stays in the processor's
// cache and a dictionary may be larger than that memory.
import {
  type DictionaryKernels,
  type DictionaryWorkspace,
  withDictionaryKernels,
} from '../kernels/dictionary.js';
import { leafRawBytes } from './leaf.js';
import { type LeafLevel, leafOfRank } from './leaf-level.js';
import { leafAt } from './slabs.js';
import type { Version } from './version.js';

const CODES_AHEAD = 32;

/** The kernels have one open leaf, so a thread uses one reader at a time. */
export class LeafReader {
  readonly kernels: DictionaryKernels;
  /** The address of room for a leaf's codes. */
  readonly codes: number;
  /** The ranks `[firstRank, endRank)` are those of the open leaf. */
  firstRank = 0;
  endRank = 0;
  /** The UTF-8 bytes of the open leaf's strings. */
  rawBytes = 0;
  readonly #level: LeafLevel;
  readonly #slot: number;
  /** A view of the slot, which has no length once the workspace has grown. */
  #slotBytes: Uint8Array;

  constructor(
    readonly workspace: DictionaryWorkspace,
    { level, compression }: Version,
  ) {
    const { byteLength, rawByteLength, stringCount } = level.bounds;
    this.kernels = workspace.kernels;
    this.#level = level;
    this.#slot = workspace.allocate(byteLength);
    this.codes = workspace.allocate(4 * stringCount);
    this.kernels.setReaderMemory(
      compression.symbols ? workspace.put(compression.symbols) : 0,
      workspace.allocate(rawByteLength),
      workspace.allocate(4 * byteLength),
      workspace.allocate(rawByteLength),
      workspace.allocate(4 * stringCount),
      workspace.allocate(4 * stringCount),
    );
    this.#slotBytes = workspace.view(Uint8Array, this.#slot, byteLength);
  }

  get entryCount(): number {
    return this.endRank - this.firstRank;
  }

  open(leaf: number): void {
    if (this.#slotBytes.length === 0) {
      this.#slotBytes = this.workspace.view(Uint8Array, this.#slot, this.#level.bounds.byteLength);
    }
    this.#slotBytes.set(leafAt(this.#level.places, leaf));
    this.kernels.openLeaf(this.#slot);
    this.rawBytes = leafRawBytes(this.#slotBytes);
    this.firstRank = this.#level.firstRanks[leaf];
    this.endRank = this.#level.firstRanks[leaf + 1];
  }

  openAtRank(rank: number): void {
    this.open(leafOfRank(this.#level, rank));
  }

  /** Unpacks the open leaf's codes to `codes`. The view is valid until the next allocation. */
  readCodes(): Uint32Array {
    this.kernels.unpackCodes(0, this.entryCount, this.codes);
    return this.workspace.view(Uint32Array, this.codes, this.entryCount);
  }
}

export function withLeafReader<Result>(version: Version, work: (reader: LeafReader) => Result): Result {
  return withDictionaryKernels((workspace) => work(new LeafReader(workspace, version)));
}

/** Lends a function from rank to code, which is fast while the ranks stay close together. */
export function withCodeReader<Result>(
  version: Version,
  work: (codeAt: (rank: number) => number) => Result,
): Result {
  return withLeafReader(version, (reader) => {
    const { workspace, kernels } = reader;
    let codes: Uint32Array = new Uint32Array(0);
    // The ranks whose codes are unpacked.
    let [start, end] = [0, 0];
    return work((rank) => {
      if (rank < start || rank >= end) {
        if (rank < reader.firstRank || rank >= reader.endRank) reader.openAtRank(rank);
        const anchor = kernels.anchorBefore(rank - reader.firstRank);
        start = reader.firstRank + anchor;
        end = Math.min(reader.endRank, rank + CODES_AHEAD);
        kernels.unpackCodes(anchor, end - reader.firstRank, reader.codes);
      }
      if (codes.length === 0)
        codes = workspace.view(Uint32Array, reader.codes, version.level.bounds.stringCount);
      return codes[rank - reader.firstRank];
    });
  });
}
