// Groups of any keys. kernels/assembly/vector/hash.ts has the table's layout.
import { inStrides, runSteps, type Steps } from '../../base/pacer.js';
import { temporary, temporaryCopy } from '../../kernels/arena.js';
import { KernelArray } from '../../kernels/kernel-array.js';
import { BATCH_ROWS } from '../vectors/batch.js';
import { asDoubles } from '../vectors/compute.js';
import { type Cells, type GroupIndex, inSteps, type KeyList } from './cells.js';

/** Up to this many entries the table grows fourfold, since each growth inserts all keys again. */
const SMALL_CAPACITY = 2 ** 18;
/** Fewer keys are inserted again without a pause. */
const UNPAUSED_KEYS = 2 ** 19;

/** Keeps the table at most two thirds full. */
function capacityFor(keyCount: number): number {
  return 2 ** Math.ceil(Math.log2(1.5 * keyCount + 2));
}

export class HashIndex implements GroupIndex {
  #entries = new KernelArray(Float64Array);
  #capacity = 0;
  /** The cells that entries hold: those in which some key is not 0. */
  #heldCells: number[] = [];

  constructor(readonly keys: KeyList) {}

  release(): void {
    this.#entries.release();
  }

  get byteLength(): number {
    return this.#entries.byteLength;
  }

  /** If a large table might grow for the next batch, steps that do it beforehand. Nothing may be looked up meanwhile. */
  growth(): Steps<void> | undefined {
    const { count } = this.keys;
    const isDue = count >= UNPAUSED_KEYS && capacityFor(count + BATCH_ROWS) > this.#capacity;
    return isDue ? this.#makeRoom(count + BATCH_ROWS) : undefined;
  }

  groupsOf(cells: Cells, length: number, add: boolean): Int32Array {
    const { keys } = this;
    runSteps(this.#makeRoom(keys.count + (add ? length : 0)));
    const { groups, newRows } = this.#lookUp(cells, length, add ? keys.count : -1);
    keys.addAll(cells, newRows);
    cells.forEach((cell, index) => {
      if (cell && !keys.cells[index])
        for (let row = 0; row < length; row++) if (cell[row] !== 0) groups[row] = -1;
    });
    return groups;
  }

  #lookUp(cells: Cells, length: number, nextGroup: number): { groups: Int32Array; newRows: Int32Array } {
    const held = this.#heldCells.map((index) =>
      asDoubles(cells[index] ?? temporary(Float64Array, length).fill(0)),
    );
    const copiedBytes = 8 * length * held.length;
    return this.#entries.run((workspace, table) => {
      const { kernels } = workspace;
      const pointers = Uint32Array.from(held, (cell) => workspace.at(cell));
      const [hashes, groups, newRows] = [0, 1, 2].map(() => workspace.allocate(4 * length));
      workspace.view(Uint8Array, hashes, 4 * length).fill(0);
      for (const cell of pointers) kernels.addToHashes(hashes, cell, length);
      const [mask, list] = [this.#capacity - 1, workspace.put(pointers)];
      const added = kernels.findEntries(
        table,
        mask,
        list,
        held.length,
        hashes,
        length,
        groups,
        nextGroup,
        newRows,
      );
      return {
        groups: temporaryCopy(workspace.view(Int32Array, groups, length)),
        newRows: temporaryCopy(workspace.view(Int32Array, newRows, added)),
      };
    }, copiedBytes);
  }

  *#makeRoom(keyCount: number): Steps<void> {
    const { keys } = this;
    const heldCells = keys.cells.flatMap((cell, index) => (cell ? [index] : []));
    const needed = capacityFor(keyCount);
    if (needed <= this.#capacity && heldCells.length === this.#heldCells.length) return;
    if (needed > this.#capacity)
      this.#capacity = Math.max(needed, Math.min(SMALL_CAPACITY, 4 * this.#capacity));
    this.#heldCells = heldCells;
    this.#entries.release();
    this.#entries = new KernelArray(Float64Array, this.#capacity * (1 + heldCells.length));
    // The first keys would otherwise touch all fresh pages of a large table in one step.
    const touchedCount = keys.count < UNPAUSED_KEYS ? 0 : this.#entries.view.length;
    yield* inStrides(touchedCount, (start, end) => this.#entries.view.fill(0, start, end));
    for (const { cells, start, length } of inSteps(keys.all, keys.count)) {
      this.#lookUp(cells, length, start);
      yield;
    }
  }
}
