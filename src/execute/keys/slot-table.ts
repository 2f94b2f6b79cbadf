import type { RowSpan } from '../../column/decode-segment.js';
import { vectorOf } from '../../column/vector.js';
import { computed } from '../../kernels/arena.js';
import { KernelArray } from '../../kernels/kernel-array.js';
import type { SqlType } from '../../sql/types.js';
import { allRows, type PooledVector, type Selection } from '../vectors/batch.js';
import { takeInts } from '../vectors/take.js';
import type { Groups } from './cells.js';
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
      const { kernels } = workspace;
      if (this.count > FEW_SLOTS) kernels.addMembers(words, 2, workspace.at(slots), length);
      else this.#knownCount += kernels.addFewMembers(words, workspace.at(slots), length);
    });
    return slots;
  }

  /** Of the groups of a span that starts at a multiple of 32, those that have rows, ascending. */
  usedGroups(span: RowSpan): Int32Array {
    return this.#listUsed(span, span.start);
  }

  /** The same as distances from its start, and only those `among` some. */
  usedRows(span: RowSpan, among: Selection): Int32Array {
    if (!among) return this.#listUsed(span, 0);
    const found = computed(Int32Array, among.length, (workspace, out) =>
      workspace.kernels.listRowsOfMembers(
        workspace.put(this.#wordsOf(span)),
        workspace.at(among),
        among.length,
        out,
      ),
    );
    return takeInts(among, found);
  }

  #listUsed(span: RowSpan, first: number): Int32Array {
    const words = this.#wordsOf(span);
    return computed(Int32Array, 32 * words.length, (workspace, out) =>
      workspace.kernels.listMembers(workspace.put(words), words.length, first, out),
    );
  }

  #wordsOf({ start, length }: RowSpan): Int32Array {
    return this.#used.view.subarray(start / 32, Math.ceil((start + length) / 32));
  }

  /** For `absorb` on another thread: the bits, and no keys but for their pools. Valid until the next call. */
  save(): PooledVector[] {
    return [vectorOf(this.#used.view), ...this.keysOf(new Int32Array(0))];
  }

  absorb([{ values }, ...keys]: readonly PooledVector[]): void {
    this.#codecs.encode(keys, true);
    const used = this.#used.view;
    for (let word = 0; word < values.length; word++) used[word] |= values[word];
  }

  keysOf(groups: Groups): PooledVector[] {
    const slots = groups instanceof Int32Array ? groups : allRows(groups.length, groups.start);
    return this.#codecs.decode(cellsOfSlots(slots, this.#extents), groups.length);
  }
}
