import { assert } from '../../base/errors.js';
import { KernelArray } from '../../kernels/kernel-array.js';
import type { SqlType } from '../../sql/types.js';
import type { PooledVector } from '../vectors/batch.js';
import { type Domain, KeyCodecs } from './key-codecs.js';
import { cellsOfSlots, type Extent, extentOf, slotCount, slotsOf } from './slots.js';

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

  constructor(types: readonly SqlType[], domains: readonly Domain[]) {
    this.#codecs = new KeyCodecs(types);
    this.#extents = this.#codecs.extentsOf(domains);
    this.count = slotCount(this.#extents);
    this.#used = new KernelArray(Int32Array, Math.ceil(this.count / 32));
  }

  static slotsFor(types: readonly SqlType[], domains: readonly Domain[]): number {
    return slotCount(new KeyCodecs(types).extentsOf(domains));
  }

  get byteLength(): number {
    return this.#used.byteLength;
  }

  assign(vectors: readonly PooledVector[], length: number): Int32Array {
    const slots = slotsOf(this.#codecs.encode(vectors, true), this.#extents, length);
    assert(length === 0 || extentOf(slots).low >= 0, 'keys lie in their domains');
    this.#used.run((workspace, words) => workspace.kernels.addMembers(words, 2, workspace.at(slots), length));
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
