import type { Steps } from '../../base/pacer.js';
import type { Cells, GroupIndex, Groups } from './cells.js';
import { DenseIndex } from './dense-index.js';
import { HashIndex } from './hash-index.js';
import { covers, type Extent, extentOf, slotCount, widened } from './slots.js';

/** A dense index may have this many slots for each row, within the two bounds below. */
const SLOTS_PER_ROW = 8;
const ALWAYS_DENSE_SLOTS = 2 ** 12;
const MAX_DENSE_SLOTS = 2 ** 26;

/** Numbers distinct keys in order of arrival, through a dense index for as long as they fit one. */
export class CellTable {
  #index: GroupIndex | undefined;
  #rowsSeen = 0;

  /** With `foreseen` extents, a dense index need not grow step by step. */
  constructor(
    readonly width: number,
    allIntegers: boolean,
    readonly expectedRows: number,
    readonly foreseen?: readonly Extent[],
  ) {
    if (!allIntegers) this.#index = new HashIndex(width);
  }

  get count(): number {
    return this.#index?.count ?? 0;
  }

  release(): void {
    this.#index?.release();
  }

  get byteLength(): number {
    return this.#index?.byteLength ?? 0;
  }

  /** See `HashIndex`. */
  growth(): Steps<void> | undefined {
    return this.#index instanceof HashIndex ? this.#index.growth() : undefined;
  }

  assign(cells: Cells, length: number): Int32Array {
    if (length === 0) return new Int32Array(0);
    this.#rowsSeen += length;
    const index = this.#index instanceof HashIndex ? this.#index : this.#indexCovering(cells.map(extentOf));
    this.#index = index;
    return index.groupsOf(cells, length, true);
  }

  /** -1 for a key that has no group. */
  find(cells: Cells, length: number): Int32Array {
    return this.#index?.groupsOf(cells, length, false) ?? new Int32Array(length).fill(-1);
  }

  /** See `GroupIndex`. */
  keysOf(groups: Groups): Cells {
    return this.#index?.keysOf(groups) ?? new Array<null>(this.width).fill(null);
  }

  #indexCovering(needed: readonly Extent[]): GroupIndex {
    const present = this.#index instanceof DenseIndex ? this.#index : undefined;
    if (present?.extents.every((extent, index) => covers(extent, needed[index]))) return present;
    const rows = Math.max(this.expectedRows, this.#rowsSeen);
    const allowed = Math.min(MAX_DENSE_SLOTS, Math.max(ALWAYS_DENSE_SLOTS, SLOTS_PER_ROW * rows));
    const united = (left: readonly Extent[], right: readonly Extent[], slack: number): Extent[] =>
      left.map((extent, index) => widened(extent, right[index], slack));
    const candidates = present ? [0.5, 0.1].map((slack) => united(present.extents, needed, slack)) : [needed];
    if (present && this.foreseen)
      candidates.unshift(united(this.foreseen, united(present.extents, needed, 0), 0));
    const extents = candidates.find((candidate) => slotCount(candidate) <= allowed);
    present?.release();
    if (extents) return new DenseIndex(extents, present);
    return new HashIndex(this.width, present?.keysOf({ start: 0, length: this.count }), this.count);
  }
}
