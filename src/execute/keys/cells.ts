// Key tables see a key as a few numbers, its cells. Two keys are equal when all their cells are.
import type { Values } from '../../column/vector.js';
import { BATCH_ROWS } from '../vectors/batch.js';
import { withRoom } from '../vectors/growth.js';
import { takeValues } from '../vectors/take.js';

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

/** The distinct keys so far. A key's group is its position here. */
export class KeyList {
  count = 0;
  /** Null while every key has 0 in that cell. */
  readonly cells: (Float64Array | null)[];

  constructor(width: number) {
    this.cells = Array.from({ length: width }, () => null);
  }

  /** Makes room for `more` keys out of these cells. */
  prepare(cells: Cells, more: number): void {
    this.cells.forEach((stored, index) => {
      if (stored ?? cells[index])
        this.cells[index] = withRoom(stored ?? new Float64Array(0), this.count + more);
    });
  }

  /** Needs room. */
  addAll(cells: Cells, rows: Int32Array): void {
    cells.forEach((given, index) => {
      if (given && rows.length > 0) this.cells[index]?.set(takeValues(given, rows), this.count);
    });
    this.count += rows.length;
  }

  get all(): Cells {
    return this.cells.map((cell) => cell && cell.subarray(0, this.count));
  }
}

/** Finds the groups of a `KeyList`. */
export interface GroupIndex {
  readonly byteLength: number;
  /** Each row's group. A key that is new gets the next one or, with `add` false, -1. */
  groupsOf(cells: Cells, length: number, add: boolean): Int32Array;
  /** Hands its memory on. Nothing may be looked up afterwards. */
  release(): void;
}
