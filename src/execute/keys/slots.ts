// Integer keys that lie close together, such as ranks, have slots: a key's cells are the digits of its slot's number.
import { assert } from '../../base/errors.js';
import { memoise } from '../../base/memoise.js';
import type { Values } from '../../column/vector.js';
import { computed, withVectorKernels } from '../../kernels/arena.js';
import { BATCH_ROWS } from '../vectors/batch.js';
import { asDoubles } from '../vectors/compute.js';
import type { Cells } from './cells.js';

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
        workspace.at(part),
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

/** For an array that no longer changes, such as a column of a join's build side. */
export const lastingExtentOf = memoise<Values, Extent>(extentOf);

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

/** As `slotsOf`, for keys that must all have a slot. Ranks are their own slots. */
export function checkedSlotsOf(cells: Cells, extents: readonly Extent[], length: number): Int32Array {
  const [only] = cells;
  const slots =
    cells.length === 1 && only instanceof Int32Array && extents[0].low === 0
      ? only
      : slotsOf(cells, extents, length);
  assert(
    length === 0 || covers({ low: 0, span: slotCount(extents) }, extentOf(slots)),
    'keys lie within their extents',
  );
  return slots;
}

/** Each row's slot, or -1 if a cell is outside its extent. */
export function slotsOf(cells: Cells, extents: readonly Extent[], length: number): Int32Array {
  const digits = extents.flatMap(({ low, span }, index) => {
    if (!cells[index] && low === 0 && span === 1) return [];
    const given = cells[index] ?? new Int32Array(length);
    // Only near zero can 32-bit arithmetic not wrap a value into the extent.
    return [{ cell: Math.abs(low) > 2 ** 29 ? asDoubles(given) : given, low, span }];
  });
  return computed(Int32Array, length, (workspace, slots) => {
    const { top, kernels } = workspace;
    workspace.view(Uint8Array, slots, 4 * length).fill(0);
    for (const { cell, low, span } of digits) {
      const addDigit = cell instanceof Int32Array ? kernels.addToSlots32 : kernels.addToSlots64;
      addDigit(slots, workspace.at(cell), length, low, span);
      workspace.top = top;
    }
  });
}

/** The keys of some slots. */
export function cellsOfSlots(slots: Int32Array, extents: readonly Extent[]): Cells {
  const total = slotCount(extents);
  let weight = total;
  return extents.map(({ low, span }) => {
    const unit = (weight /= span);
    if (low === 0 && span === 1) return null;
    if (low === 0 && span === total) return slots;
    const cell = new Float64Array(slots.length);
    for (let row = 0; row < cell.length; row++) cell[row] = low + (((slots[row] / unit) | 0) % span);
    return cell;
  });
}
