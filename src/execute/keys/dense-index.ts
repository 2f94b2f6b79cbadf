// Groups of integer keys that lie close together, such as ranks: an array with a slot for every possible key.
// There is no hashing and no comparison.
import type { Values } from '../../column/vector.js';
import { KernelArray, type VectorWorkspace, withVectorKernels } from '../../kernels/vector.js';
import { BATCH_ROWS } from '../vectors/batch.js';
import type { Cells, GroupIndex, KeyList } from './cells.js';

/** The values of one cell that have slots: `span` of them, from `low`. */
export interface Extent {
  readonly low: number;
  readonly span: number;
}

export function extentOf(cell: Values | null): Extent {
  if (!cell) return { low: 0, span: 1 };
  let [low, high] = [Infinity, -Infinity];
  for (let start = 0; start < cell.length; start += BATCH_ROWS) {
    withVectorKernels((workspace) => {
      const part = cell.subarray(start, start + BATCH_ROWS);
      const out = workspace.allocate(16);
      (part instanceof Int32Array ? workspace.kernels.extent32 : workspace.kernels.extent64)(
        workspace.put(part),
        part.length,
        out,
      );
      const [least, greatest] = workspace.view(Float64Array, out, 2);
      [low, high] = [Math.min(low, least), Math.max(high, greatest)];
    });
  }
  // Arithmetic on extents must stay exact.
  return { low, span: Math.max(-low, high) < 2 ** 52 ? high - low + 1 : Infinity };
}

export function covers(outer: Extent, inner: Extent): boolean {
  return inner.low >= outer.low && inner.low + inner.span <= outer.low + outer.span;
}

/** Takes in both. On a side where it grows, it grows by at least `slack` times its span, so that it seldom must. */
export function widened(extent: Extent, other: Extent, slack: number): Extent {
  const padding = Math.ceil(extent.span * slack);
  const [end, otherEnd] = [extent.low + extent.span, other.low + other.span];
  const low = other.low < extent.low ? Math.min(other.low, extent.low - padding) : extent.low;
  return { low, span: (otherEnd > end ? Math.max(otherEnd, end + padding) : end) - low };
}

export function slotCount(extents: readonly Extent[]): number {
  return extents.reduce((product, { span }) => product * span, 1);
}

export class DenseIndex implements GroupIndex {
  /** A zero for keys that have no slot, then each slot's group plus one, or 0. */
  readonly #table: KernelArray<Int32Array>;

  /** All keys that are added, and those in the list, must lie within the extents. */
  constructor(
    readonly keys: KeyList,
    readonly extents: readonly Extent[],
  ) {
    this.#table = new KernelArray(Int32Array, 1 + slotCount(extents));
    for (let start = 0; start < keys.count; start += BATCH_ROWS) {
      const cells = keys.all.map((cell) => cell && cell.subarray(start, start + BATCH_ROWS));
      this.#lookUp(cells, Math.min(BATCH_ROWS, keys.count - start), start);
    }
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
    return this.#table.run((workspace, pointer) => {
      const { kernels } = workspace;
      const table = pointer + 4;
      const slots = this.#slotsOf(workspace, cells, length);
      const [groups, newRows] = [workspace.allocate(4 * length), workspace.allocate(4 * length)];
      kernels.readSlots(table, slots, length, groups);
      const added =
        nextGroup === undefined ? 0 : kernels.fillSlots(table, slots, length, groups, nextGroup, newRows);
      return {
        groups: workspace.view(Int32Array, groups, length).slice(),
        newRows: workspace.view(Int32Array, newRows, added).slice(),
      };
    });
  }

  #slotsOf(workspace: VectorWorkspace, cells: Cells, length: number): number {
    const slots = workspace.allocate(4 * length);
    const { top, kernels } = workspace;
    workspace.view(Int32Array, slots, length).fill(0);
    this.extents.forEach(({ low, span }, index) => {
      if (!cells[index] && low === 0 && span === 1) return;
      const given = cells[index] ?? new Int32Array(length);
      // Only near zero can 32-bit arithmetic not wrap a value into the extent.
      const cell = given instanceof Int32Array && Math.abs(low) > 2 ** 29 ? new Float64Array(given) : given;
      (cell instanceof Int32Array ? kernels.addToSlots32 : kernels.addToSlots64)(
        slots,
        workspace.put(cell),
        length,
        low,
        span,
      );
      workspace.top = top;
    });
    return slots;
  }
}
