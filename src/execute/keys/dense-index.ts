// Groups of keys that have slots: an array with a place for every possible key. There is no hashing and no comparison.
import { temporaryCopy } from '../../kernels/arena.js';
import { KernelArray } from '../../kernels/kernel-array.js';
import { type Cells, type GroupIndex, inSteps, type KeyList } from './cells.js';
import { type Extent, slotCount, slotsOf } from './slots.js';

export class DenseIndex implements GroupIndex {
  /** A zero for keys that have no slot, then each slot's group plus one, or 0. */
  readonly #table: KernelArray<Int32Array>;

  /** All keys that are added, and those in the list, must lie within the extents. */
  constructor(
    readonly keys: KeyList,
    readonly extents: readonly Extent[],
  ) {
    this.#table = new KernelArray(Int32Array, 1 + slotCount(extents));
    for (const { cells, start, length } of inSteps(keys.all, keys.count)) this.#lookUp(cells, length, start);
  }

  release(): void {
    this.#table.release();
  }

  get byteLength(): number {
    return this.#table.byteLength;
  }

  groupsOf(cells: Cells, length: number, add: boolean): Int32Array {
    const { groups, newRows } = this.#lookUp(cells, length, add ? this.keys.count : undefined);
    this.keys.addAll(cells, newRows);
    return groups;
  }

  /** With a `nextGroup`, keys that are new get groups from there on. */
  #lookUp(
    cells: Cells,
    length: number,
    nextGroup: number | undefined,
  ): { groups: Int32Array; newRows: Int32Array } {
    const given = slotsOf(cells, this.extents, length);
    return this.#table.run((workspace, pointer) => {
      const { kernels } = workspace;
      const table = pointer + 4;
      const slots = workspace.at(given);
      const [groups, newRows] = [workspace.allocate(4 * length), workspace.allocate(4 * length)];
      kernels.readSlots(table, slots, length, groups);
      const added =
        nextGroup === undefined ? 0 : kernels.fillSlots(table, slots, length, groups, nextGroup, newRows);
      return {
        groups: temporaryCopy(workspace.view(Int32Array, groups, length)),
        newRows: temporaryCopy(workspace.view(Int32Array, newRows, added)),
      };
    });
  }
}
