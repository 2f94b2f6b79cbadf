// Groups of keys that are all known at once, as a join's are.
import { assert } from '../../base/errors.js';
import type { Steps } from '../../base/pacer.js';
import { runInArena, temporaryCopy } from '../../kernels/arena.js';
import { KernelArray } from '../../kernels/kernel-array.js';
import type { SqlType } from '../../sql/types.js';
import { BATCH_ROWS, type PooledVector } from '../vectors/batch.js';
import { CellTable } from './cell-table.js';
import { type Cells, inSteps } from './cells.js';
import { KeyCodecs } from './key-codecs.js';
import { type Extent, extentOf, lastingExtentOf, slotCount, slotsOf } from './slots.js';

/** A slot takes two bits, so this many for each key cost about what hashing would. */
const SLOTS_PER_KEY = 256;
const SLOTS_PER_LOOKUP = 4;
const ALWAYS_SLOTS = 2 ** 12;
const MAX_SLOTS = 2 ** 29;

/** A key's group is its number among the keys in slot order. The keys of a million slots fit a processor's cache. */
class RankedSlots {
  /** Every slot has a key, as with ids that were counted up, so that its group is its number. */
  isFull = false;
  /** See kernels/assembly/vector/bit-set.ts. */
  readonly #pairs: KernelArray<Int32Array>;
  readonly #pairCount: number;

  constructor(readonly extents: readonly Extent[]) {
    this.#pairCount = Math.ceil(slotCount(extents) / 32);
    this.#pairs = new KernelArray(Int32Array, 2 + 2 * this.#pairCount);
  }

  release(): void {
    this.#pairs.release();
  }

  get byteLength(): number {
    return this.#pairs.byteLength;
  }

  add(slots: Int32Array): void {
    this.#pairs.run((workspace, zero) =>
      workspace.kernels.addMembers(zero + 8, 3, workspace.at(slots), slots.length),
    );
  }

  /** Ends the adding, and gives the number of groups. */
  rank(): number {
    const count = this.#pairs.run(({ kernels }, zero) => kernels.rankMembers(zero + 8, this.#pairCount));
    this.isFull = count === slotCount(this.extents);
    return count;
  }

  groupsOf(slots: Int32Array): Int32Array {
    if (this.isFull) return slots;
    return this.#pairs.run((workspace, zero) => {
      const groups = workspace.allocate(4 * slots.length);
      workspace.kernels.findMembers(zero + 8, workspace.at(slots), slots.length, groups);
      return temporaryCopy(workspace.view(Int32Array, groups, slots.length));
    });
  }

  find(cells: Cells, length: number): Int32Array {
    return this.groupsOf(slotsOf(cells, this.extents, length));
  }
}

/** NULL equals NULL here. The same keys get the same groups on every thread. */
export class KeyLookup {
  groupCount = 0;
  readonly #codecs: KeyCodecs;
  #index: RankedSlots | CellTable | undefined;

  constructor(types: readonly SqlType[]) {
    this.#codecs = new KeyCodecs(types);
  }

  release(): void {
    this.#index?.release();
  }

  get byteLength(): number {
    return this.#codecs.byteLength + (this.#index?.byteLength ?? 0);
  }

  /** Takes all keys, and writes each one's group to `groups`. */
  *fill(vectors: readonly PooledVector[], groups: Int32Array, expectedLookups: number): Steps<void> {
    const [all, count] = [this.#codecs.encode(vectors, true), groups.length];
    const extents =
      count > 0 && this.#codecs.allIntegers
        ? all.map((cell) => (cell ? lastingExtentOf(cell) : extentOf(null)))
        : undefined;
    const allowed = ALWAYS_SLOTS + SLOTS_PER_KEY * count + SLOTS_PER_LOOKUP * expectedLookups;
    if (extents && slotCount(extents) <= Math.min(MAX_SLOTS, allowed))
      return yield* this.#fillSlots(all, new RankedSlots(extents), groups);
    const table = (this.#index = new CellTable(this.#codecs.width, false, 0));
    for (const { cells, start, length } of inSteps(all, count)) {
      yield* table.growth() ?? [];
      yield runInArena(() => groups.set(table.assign(cells, length), start));
    }
    this.groupCount = table.count;
  }

  *#fillSlots(all: Cells, index: RankedSlots, groups: Int32Array): Steps<void> {
    this.#index = index;
    for (const { cells, start, length } of inSteps(all, groups.length)) {
      yield runInArena(() => {
        const slots = slotsOf(cells, index.extents, length);
        index.add(slots);
        groups.set(slots, start);
      });
    }
    this.groupCount = index.rank();
    for (let start = 0; !index.isFull && start < groups.length; start += BATCH_ROWS)
      yield runInArena(() => groups.set(index.groupsOf(groups.subarray(start, start + BATCH_ROWS)), start));
  }

  /** Each row's group, or -1. */
  find(vectors: readonly PooledVector[], length: number): Int32Array {
    assert(this.#index, 'a lookup is filled first');
    return this.#index.find(this.#codecs.encode(vectors, false), length);
  }
}
