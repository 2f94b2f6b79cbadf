// Key tables see a key as a few numbers, its cells. Two keys are equal when all their cells are.
import type { RowSpan } from '../../column/decode-segment.js';
import type { Values } from '../../column/vector.js';
import { BATCH_ROWS } from '../vectors/batch.js';

/** One array for each cell, a value for each row. Null stands for all zeros. No cell is ever NaN or -0. */
export type Cells = readonly (Values | null)[];

/** Cuts keys of any number into batches. */
export function* inSteps(
  all: Cells,
  count: number,
): Generator<{ cells: Cells; start: number; length: number }> {
  for (let start = 0; start < count; start += BATCH_ROWS) {
    const length = Math.min(BATCH_ROWS, count - start);
    yield { cells: all.map((cell) => cell && cell.subarray(start, start + length)), start, length };
  }
}

export type Groups = Int32Array | RowSpan;

/** Holds distinct keys. A key's group is its number in order of arrival. */
export interface GroupIndex {
  readonly count: number;
  readonly byteLength: number;
  /** Each row's group. A key that is new gets the next one or, with `add` false, -1. */
  groupsOf(cells: Cells, length: number, add: boolean): Int32Array;
  /** They stay valid, unless they are temporary. */
  keysOf(groups: Groups): Cells;
  /** Hands its memory on. Only `count` works afterwards. */
  release(): void;
}
