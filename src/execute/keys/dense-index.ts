// Groups of keys that have slots: an array with a place for every possible key. There is no hashing and no comparison.
import { temporaryCopy } from '../../kernels/arena.js';
import { KernelArray } from '../../kernels/kernel-array.js';
import { withRoom } from '../vectors/growth.js';
import { takeValues } from '../vectors/take.js';
import { type Cells, type GroupIndex, type Groups, inSteps } from './cells.js';
import { type Extent, slotCount, slotsOf } from './slots.js';

export class DenseIndex implements GroupIndex {
  count: number;
  /** A zero for keys that have no slot, then each slot's group plus one, or 0. */
  readonly #table: KernelArray<Int32Array>;
  /** For each cell, its value in each group. Null while no batch has had that cell. */
  readonly #keys: (Float64Array | null)[];

  /** It takes over the keys of a `smaller` one. Those, and all that are added, must lie within the extents. */
  constructor(
    readonly extents: readonly Extent[],
    smaller?: DenseIndex,
  ) {
    this.count = smaller?.count ?? 0;
    this.#keys = smaller ? smaller.#keys : extents.map(() => null);
    this.#table = new KernelArray(Int32Array, 1 + slotCount(extents));
    for (const { cells, start, length } of inSteps(this.#keys, this.count))
      this.#lookUp(cells, length, start);
  }

  /** Its keys stay. */
  release(): void {
    this.#table.release();
  }

  get byteLength(): number {
    return this.#keys.reduce((sum, cell) => sum + (cell?.byteLength ?? 0), this.#table.byteLength);
  }

  groupsOf(cells: Cells, length: number, add: boolean): Int32Array {
    const { groups, newRows } = this.#lookUp(cells, length, add ? this.count : undefined);
    if (newRows.length === 0) return groups;
    cells.forEach((given, index) => {
      if (!given && !this.#keys[index]) return;
      const cell = withRoom(this.#keys[index] ?? new Float64Array(0), this.count + newRows.length);
      if (given) cell.set(takeValues(given, newRows), this.count);
      this.#keys[index] = cell;
    });
    this.count += newRows.length;
    return groups;
  }

  keysOf(groups: Groups): Cells {
    return this.#keys.map(
      (cell) =>
        cell &&
        (groups instanceof Int32Array
          ? takeValues(cell, groups)
          : cell.subarray(groups.start, groups.start + groups.length)),
    );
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
