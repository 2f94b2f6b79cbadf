import { KernelArray } from '../../kernels/kernel-array.js';
import type { SqlType } from '../../sql/types.js';
import type { PooledVector } from '../vectors/batch.js';
import { type Domain, KeyCodecs } from './key-codecs.js';
import { cellsOfSlots, checkedSlotsOf, type Extent, slotCount } from './slots.js';

/** So few slots have nearly all been used after the first vectors. */
const FEW_SLOTS = 4096;

/**
 * Groups for keys that fill most of a known domain. A key's slot is its group, which saves a cache miss for each
 * row, and some groups stay unused.
 */
export class SlotTable {
  readonly count: number;
  readonly #codecs: KeyCodecs;
  readonly #extents: Extent[];
  /** A bit for each slot. */
  readonly #used: KernelArray<Int32Array>;
  /** At least this many are used. */
  #knownCount = 0;

  constructor(types: readonly SqlType[], domains: readonly Domain[]) {
    this.#codecs = new KeyCodecs(types);
    this.#extents = this.#codecs.extentsOf(domains);
    this.count = slotCount(this.#extents);
    this.#used = new KernelArray(Int32Array, Math.ceil(this.count / 32));
  }

  static slotsFor(types: readonly SqlType[], domains: readonly Domain[]): number {
    return slotCount(new KeyCodecs(types).extentsOf(domains));
  }

  release(): void {
    this.#used.release();
  }

  get byteLength(): number {
    return this.#used.byteLength;
  }

  assign(vectors: readonly PooledVector[], length: number): Int32Array {
    const slots = checkedSlotsOf(this.#codecs.encode(vectors, true), this.#extents, length);
    if (this.#knownCount === this.count) return slots;
    this.#used.run((workspace, words) => {
      const { addMembers, addFewMembers } = workspace.kernels;
      if (this.count > FEW_SLOTS) addMembers(words, 2, workspace.at(slots), length);
      else this.#knownCount += addFewMembers(words, workspace.at(slots), length);
    });
    return slots;
  }

  /** The groups that have rows, ascending. */
  usedGroups(): Int32Array {
    return this.#used.run((workspace, words) => {
      const out = workspace.allocate(4 * this.count);
      return workspace
        .view(Int32Array, out, workspace.kernels.listMembers(words, Math.ceil(this.count / 32), out))
        .slice();
    });
  }

  keysOf(groups: Int32Array): PooledVector[] {
    return this.#codecs.decode(cellsOfSlots(groups, this.#extents), groups.length);
  }
}
