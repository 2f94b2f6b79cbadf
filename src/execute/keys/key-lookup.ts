// Groups of keys that are all known at once, as a join's are.
import type { Steps } from '../../base/pacer.js';
import { runInArena, temporaryCopy } from '../../kernels/arena.js';
import { KernelArray } from '../../kernels/kernel-array.js';
import type { SqlType } from '../../sql/types.js';
import type { PooledVector } from '../vectors/batch.js';
import { CellTable } from './cell-table.js';
import { type Cells, inSteps } from './cells.js';
import { KeyCodecs } from './key-codecs.js';
import { type Extent, extentOf, slotCount, slotsOf } from './slots.js';

/** A slot takes two bits, so this many for each key cost about what hashing would. */
const SLOTS_PER_KEY = 256;
const SLOTS_PER_LOOKUP = 4;
const ALWAYS_SLOTS = 2 ** 12;
const MAX_SLOTS = 2 ** 29;

/** A key's group is its number among the keys in slot order. The keys of a million slots fit a processor's cache. */
class RankedSlots {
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

  add(cells: Cells, length: number): void {
    const slots = slotsOf(cells, this.extents, length);
    this.#pairs.run((workspace, zero) =>
      workspace.kernels.addMembers(zero + 8, 3, workspace.at(slots), length),
    );
  }

  /** Ends the adding, and gives the number of groups. */
  rank(): number {
    return this.#pairs.run(({ kernels }, zero) => kernels.rankMembers(zero + 8, this.#pairCount));
  }

  find(cells: Cells, length: number): Int32Array {
    const slots = slotsOf(cells, this.extents, length);
    return this.#pairs.run((workspace, zero) => {
      const groups = workspace.allocate(4 * length);
      workspace.kernels.findMembers(zero + 8, workspace.at(slots), length, groups);
      return temporaryCopy(workspace.view(Int32Array, groups, length));
    });
  }
}

/** NULL equals NULL here. The same keys get the same groups on every thread. */
export class KeyLookup {
  groupCount = 0;
  readonly #codecs: KeyCodecs;
  #index: RankedSlots | CellTable;

  constructor(types: readonly SqlType[]) {
    this.#codecs = new KeyCodecs(types);
    this.#index = new CellTable(this.#codecs.width, false, 0);
  }

  release(): void {
    this.#index.release();
  }

  get byteLength(): number {
    return this.#codecs.byteLength + this.#index.byteLength;
  }

  /** Takes all keys, and gives each one's group. */
  *fill(vectors: readonly PooledVector[], count: number, expectedLookups: number): Steps<Int32Array> {
    const all = this.#codecs.encode(vectors, true);
    const extents = count > 0 && this.#codecs.allIntegers ? all.map(extentOf) : undefined;
    const allowed = ALWAYS_SLOTS + SLOTS_PER_KEY * count + SLOTS_PER_LOOKUP * expectedLookups;
    if (extents && slotCount(extents) <= Math.min(MAX_SLOTS, allowed)) {
      const slots = (this.#index = new RankedSlots(extents));
      for (const { cells, length } of inSteps(all, count)) yield runInArena(() => slots.add(cells, length));
      this.groupCount = slots.rank();
    }
    const index = this.#index;
    const groups = new Int32Array(count);
    for (const { cells, start, length } of inSteps(all, count)) {
      if (index instanceof CellTable) yield* index.growth() ?? [];
      yield runInArena(() =>
        groups.set(
          index instanceof CellTable ? index.assign(cells, length) : index.find(cells, length),
          start,
        ),
      );
    }
    if (index instanceof CellTable) this.groupCount = index.count;
    return groups;
  }

  /** Each row's group, or -1. */
  find(vectors: readonly PooledVector[], length: number): Int32Array {
    return this.#index.find(this.#codecs.encode(vectors, false), length);
  }
}
