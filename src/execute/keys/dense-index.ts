// Groups of integer keys that lie close together, such as ranks: an array with a slot for every possible key.
// There is no hashing and no comparison.
import type { Values } from '../../column/vector.js';
import type { Cells, GroupIndex, KeyList } from './cells.js';

/** The values of one cell that have slots: `span` of them, from `low`. */
export interface Extent {
  readonly low: number;
  readonly span: number;
}

function idExtent(cell: Int32Array): Extent {
  let [low, high] = [cell[0], cell[0]];
  for (let row = 1; row < cell.length; row++) {
    if (cell[row] < low) low = cell[row];
    if (cell[row] > high) high = cell[row];
  }
  return { low, span: high - low + 1 };
}

function numberExtent(cell: Float64Array): Extent {
  let [low, high] = [cell[0], cell[0]];
  for (let row = 1; row < cell.length; row++) {
    if (cell[row] < low) low = cell[row];
    if (cell[row] > high) high = cell[row];
  }
  // Arithmetic on extents must stay exact.
  return { low, span: Math.max(-low, high) < 2 ** 52 ? high - low + 1 : Infinity };
}

export function extentOf(cell: Values | null): Extent {
  if (!cell) return { low: 0, span: 1 };
  return cell instanceof Int32Array ? idExtent(cell) : numberExtent(cell);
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

/** A slot of -1 stays so: that key lies outside. */
function addIdCell(slots: Int32Array, cell: Int32Array, { low, span }: Extent): void {
  for (let row = 0; row < slots.length; row++) {
    const offset = cell[row] - low;
    slots[row] = offset >= 0 && offset < span && slots[row] >= 0 ? slots[row] * span + offset : -1;
  }
}

function addNumberCell(slots: Int32Array, cell: Float64Array, { low, span }: Extent): void {
  for (let row = 0; row < slots.length; row++) {
    const offset = cell[row] - low;
    slots[row] = offset >= 0 && offset < span && slots[row] >= 0 ? slots[row] * span + offset : -1;
  }
}

export class DenseIndex implements GroupIndex {
  /** Each key's group plus one, or 0. */
  readonly #groups: Int32Array;

  /** All keys that are added, and those in the list, must lie within the extents. */
  constructor(
    readonly keys: KeyList,
    readonly extents: readonly Extent[],
  ) {
    this.#groups = new Int32Array(slotCount(extents));
    this.#slotsOf(keys.all, keys.count).forEach((slot, group) => (this.#groups[slot] = group + 1));
  }

  get byteLength(): number {
    return this.#groups.byteLength;
  }

  groupsOf(cells: Cells, length: number, add: boolean): Int32Array {
    const groups = this.#groups;
    const slots = this.#slotsOf(cells, length);
    if (!add) {
      for (let row = 0; row < length; row++) if (slots[row] >= 0) slots[row] = groups[slots[row]] - 1;
      return slots;
    }
    // Reading all groups first lets the processor overlap the cache misses, which a branch on each would prevent.
    const found = new Int32Array(length);
    for (let row = 0; row < length; row++) found[row] = groups[slots[row]] - 1;
    for (let row = found.indexOf(-1); row >= 0 && row < length; row++) {
      if (found[row] < 0) found[row] = (groups[slots[row]] ||= this.keys.add(cells, row) + 1) - 1;
    }
    return found;
  }

  #slotsOf(cells: Cells, length: number): Int32Array {
    const slots = new Int32Array(length);
    this.extents.forEach((extent, index) => {
      const cell = cells[index] ?? (extent.low === 0 && extent.span === 1 ? null : new Int32Array(length));
      if (cell instanceof Int32Array) addIdCell(slots, cell, extent);
      else if (cell) addNumberCell(slots, cell, extent);
    });
    return slots;
  }
}
