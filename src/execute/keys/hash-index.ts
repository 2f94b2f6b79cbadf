// Groups of any keys. kernels/assembly/vector/hash.ts has the layout of keys and entries.
import { inStrides, runSteps, type Steps } from '../../base/pacer.js';
import { temporary, temporaryCopy } from '../../kernels/arena.js';
import { KernelArray } from '../../kernels/kernel-array.js';
import { BATCH_ROWS } from '../vectors/batch.js';
import { asDoubles } from '../vectors/compute.js';
import { type Cells, type GroupIndex, type Groups, inSteps } from './cells.js';

/** Up to this many entries the table grows fourfold, since each growth enters all keys again. */
const SMALL_CAPACITY = 2 ** 18;
/** Fewer keys are entered again without a pause. */
const UNPAUSED_KEYS = 2 ** 19;
/** Keeps the table at most two thirds full. */
const ENTRIES_PER_KEY = 1.5;

function capacityFor(keyCount: number): number {
  return 2 ** Math.ceil(Math.log2(ENTRIES_PER_KEY * keyCount + 2));
}

export class HashIndex implements GroupIndex {
  count = 0;
  /** The keys, then the entries. It grows in place, and further keys take the room of the old entries. */
  readonly #table = new KernelArray(Float64Array);
  #entriesAt = 0;
  #capacity = 0;
  /** The cells that are stored: those that some batch has had. */
  #heldCells: number[] = [];

  /** It starts with the first `count` keys of `known`, which must differ. */
  constructor(
    readonly width: number,
    known: Cells = [],
    count = 0,
  ) {
    if (count > 0) runSteps(this.#makeRoom(count, known));
    for (const { cells, length } of inSteps(known, count)) this.groupsOf(cells, length, true);
  }

  release(): void {
    this.#table.release();
  }

  get byteLength(): number {
    return this.#table.byteLength;
  }

  /** If a large table might grow for the next batch, steps that do it beforehand. Nothing may be looked up meanwhile. */
  growth(): Steps<void> | undefined {
    const { count } = this;
    const isDue = count >= UNPAUSED_KEYS && capacityFor(count + BATCH_ROWS) > this.#capacity;
    return isDue ? this.#makeRoom(count + BATCH_ROWS, []) : undefined;
  }

  groupsOf(cells: Cells, length: number, add: boolean): Int32Array {
    runSteps(add ? this.#makeRoom(this.count + length, cells) : this.#makeRoom(this.count, []));
    const groups = this.#lookUp(cells, length, add);
    cells.forEach((cell, index) => {
      if (cell && !this.#heldCells.includes(index))
        for (let row = 0; row < length; row++) if (cell[row] !== 0) groups[row] = -1;
    });
    return groups;
  }

  keysOf(groups: Groups): Cells {
    const [{ view }, { length }, stride] = [this.#table, groups, this.#heldCells.length];
    return Array.from({ length: this.width }, (_, index) => {
      const first = this.#heldCells.indexOf(index);
      if (first < 0) return null;
      const cell = temporary(Float64Array, length);
      if (groups instanceof Int32Array)
        for (let row = 0; row < length; row++) cell[row] = view[first + stride * groups[row]];
      else
        for (let row = 0, at = first + stride * groups.start; row < length; row++, at += stride)
          cell[row] = view[at];
      return cell;
    });
  }

  #lookUp(cells: Cells, length: number, add: boolean): Int32Array {
    const held = this.#heldCells.map((index) =>
      asDoubles(cells[index] ?? temporary(Float64Array, length).fill(0)),
    );
    const copiedBytes = 8 * length * held.length;
    return this.#table.run((workspace, keys) => {
      const { kernels } = workspace;
      const pointers = Uint32Array.from(held, (cell) => workspace.at(cell));
      const [hashes, groups] = [workspace.zeroed(4 * length), workspace.allocate(4 * length)];
      for (const cell of pointers) kernels.addToHashes(hashes, cell, 8, length);
      this.count += kernels.findEntries(
        keys + 8 * this.#entriesAt,
        this.#capacity - 1,
        keys,
        workspace.put(pointers),
        held.length,
        hashes,
        length,
        groups,
        add ? this.count : -1,
      );
      return temporaryCopy(workspace.view(Int32Array, groups, length));
    }, copiedBytes);
  }

  /** For that many keys in all, of which some have these cells. */
  *#makeRoom(keyCount: number, cells: Cells): Steps<void> {
    const newCells = cells.flatMap((cell, index) =>
      cell && !this.#heldCells.includes(index) ? [index] : [],
    );
    const needed = capacityFor(keyCount);
    if (needed <= this.#capacity && newCells.length === 0) return;
    if (needed > this.#capacity)
      this.#capacity = Math.max(needed, Math.min(SMALL_CAPACITY, 4 * this.#capacity));
    const stride = this.#heldCells.push(...newCells);
    const entriesAt = (this.#entriesAt = stride * Math.floor(this.#capacity / ENTRIES_PER_KEY));
    const table = this.#table;
    // Lengthening it a stretch at a time spreads the cost of its fresh pages.
    yield* inStrides(entriesAt + this.#capacity + 1, (_, end) => table.makeRoom(end));
    if (newCells.length > 0) spread(table.view, this.count, stride - newCells.length, stride);
    yield* inStrides(this.#capacity + 1, (start, end) =>
      table.view.fill(0, entriesAt + start, entriesAt + end),
    );
    for (let start = 0; start < this.count; start += BATCH_ROWS)
      yield this.#enter(start, Math.min(BATCH_ROWS, this.count - start));
  }

  #enter(firstGroup: number, count: number): void {
    const stride = 8 * this.#heldCells.length;
    this.#table.run((workspace, keys) => {
      const { kernels } = workspace;
      const [hashes, scratch] = [workspace.zeroed(4 * count), workspace.allocate(4 * count)];
      for (let at = 0; at < stride; at += 8)
        kernels.addToHashes(hashes, keys + stride * firstGroup + at, stride, count);
      kernels.addEntries(keys + 8 * this.#entriesAt, this.#capacity - 1, hashes, count, firstGroup, scratch);
    });
  }
}

/** Lengthens each key by cells of 0. */
function spread(keys: Float64Array, count: number, oldStride: number, stride: number): void {
  for (let key = count - 1; key >= 0; key--)
    for (let cell = stride - 1; cell >= 0; cell--)
      keys[stride * key + cell] = cell < oldStride ? keys[oldStride * key + cell] : 0;
}
