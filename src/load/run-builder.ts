// Gathers batches into the long runs of rows that a dictionary encodes best. Its arrays serve run after run.
import type { DataType } from '../base/data-type.js';
import { appendOffsets, type PackedStrings } from '../base/packed-strings.js';
import { copyArray, copyBytes } from '../base/shared-memory.js';
import type { Column } from '../column/column.js';
import { zeroNulls } from '../column/decode-segment.js';
import { newValues, type Values } from '../column/vector.js';
import { areOwnIds } from '../formats/cells/pick-strings.js';
import type { NewColumn } from '../storage/draft.js';
import type { RunMemory } from './run-memory.js';

/** An array that most runs do without, as `Vector.nulls` is. It is zero where it was not given. */
class Optional<T extends Uint8Array | Float64Array> {
  #isUsed = false;

  constructor(
    private array: T,
    readonly memory: RunMemory,
  ) {}

  add(part: T | undefined, at: number, count: number): void {
    if (!part && !this.#isUsed) return;
    this.array = this.memory.withRoom(this.array, this.#isUsed ? at : 0, at + count);
    if (!this.#isUsed) this.array.fill(0, 0, at);
    this.#isUsed = true;
    if (part) this.array.set(part, at);
    else this.array.fill(0, at, at + count);
  }

  take(length: number): T | null {
    const taken = this.#isUsed ? (this.array.subarray(0, length) as T) : null;
    this.#isUsed = false;
    return taken;
  }
}

/** The least and greatest id that is not NULL; there must be one. */
function boundsOf(ids: Values, nulls: Uint8Array | undefined): [number, number] {
  let least = 2 ** 30;
  let greatest = -1;
  for (let row = 0; row < ids.length; row++) {
    if (nulls?.[row]) continue;
    if (ids[row] < least) least = ids[row];
    if (ids[row] > greatest) greatest = ids[row];
  }
  return [least, greatest];
}

/** Numbers the rows that are not NULL from `first` on. */
function countRows(nulls: Uint8Array | undefined, first: number, output: Values): void {
  if (!nulls) for (let row = 0; row < output.length; row++) output[row] = first + row;
  else for (let row = 0; row < output.length; row++) output[row] = nulls[row] ? 0 : first++;
}

/** Whether the strings of the rows that are not NULL lie end to end, in the order of the rows. */
function lieInTurn({ offsets }: PackedStrings, ids: Values, nulls: Uint8Array): boolean {
  for (let row = 0, end = offsets[ids[nulls.indexOf(0)]]; row < ids.length; row++) {
    if (nulls[row]) continue;
    if (offsets[ids[row]] !== end) return false;
    end = offsets[ids[row] + 1];
  }
  return true;
}

class StringsBuilder {
  usesAll = true;
  #bytes = new Uint8Array(0);
  #offsets = new Uint32Array(1);
  #count = 0;
  /** For the last list of strings that was picked from: each string's id here plus one, or 0. */
  #picked: { readonly from: PackedStrings; readonly ids: Int32Array } | undefined;

  constructor(readonly memory: RunMemory) {}

  get byteLength(): number {
    return this.#offsets[this.#count] + 4 * this.#count;
  }

  /** Takes the strings that `ids` use, and writes their ids here to `output`. */
  add(from: PackedStrings, ids: Values, nulls: Uint8Array | undefined, output: Values): void {
    if (!nulls && areOwnIds(ids)) {
      countRows(nulls, this.#count, output);
      return this.#addRange(from, ids[0], ids[0] + ids.length);
    }
    if (nulls && lieInTurn(from, ids, nulls)) {
      countRows(nulls, this.#count, output);
      return this.#addInTurn(from, ids, nulls);
    }
    const [least, greatest] = boundsOf(ids, nulls);
    if (greatest - least >= ids.length) return this.#pick(from, ids, nulls, output);
    const shift = this.#count - least;
    for (let row = 0; row < ids.length; row++) output[row] = ids[row] + shift;
    zeroNulls(output, nulls ?? null);
    this.#addRange(from, least, greatest + 1);
    this.usesAll = false;
  }

  take(): PackedStrings {
    const offsets = this.#offsets.subarray(0, this.#count + 1);
    this.#count = 0;
    this.#picked = undefined;
    this.usesAll = true;
    return { bytes: this.#bytes.subarray(0, offsets[offsets.length - 1]), offsets };
  }

  /** Takes the bytes `[start, end)` for `count` more strings. Returns by how much their offsets move. */
  #addBytes(bytes: Uint8Array, start: number, end: number, count: number): number {
    const usedBytes = this.#offsets[this.#count];
    this.#bytes = this.memory.withRoom(this.#bytes, usedBytes, usedBytes + end - start);
    this.#offsets = this.memory.withRoom(this.#offsets, this.#count + 1, this.#count + 1 + count);
    copyBytes(bytes, start, end, this.#bytes, usedBytes);
    return usedBytes - start;
  }

  #addRange({ bytes, offsets }: PackedStrings, first: number, end: number): void {
    const shift = this.#addBytes(bytes, offsets[first], offsets[end], end - first);
    appendOffsets(offsets, first, end, this.#offsets, this.#count, offsets[first] + shift);
    this.#count += end - first;
  }

  /** Leaves out the empty cells of NULL rows, which must not enter the dictionary. */
  #addInTurn({ bytes, offsets }: PackedStrings, ids: Values, nulls: Uint8Array): void {
    const [first, last] = [nulls.indexOf(0), nulls.lastIndexOf(0)];
    if (first < 0) return;
    const shift = this.#addBytes(bytes, offsets[ids[first]], offsets[ids[last] + 1], last + 1 - first);
    const own = this.#offsets;
    let count = this.#count;
    for (let row = first; row <= last; row++) if (!nulls[row]) own[++count] = offsets[ids[row] + 1] + shift;
    this.#count = count;
  }

  /** For rows that use a few entries of a large dictionary, each of which is taken once in a run. */
  #pick(from: PackedStrings, ids: Values, nulls: Uint8Array | undefined, output: Values): void {
    if (this.#picked?.from !== from) this.#picked = { from, ids: new Int32Array(from.offsets.length) };
    const known = this.#picked.ids;
    for (let row = 0; row < ids.length; row++) {
      const id = ids[row];
      if (known[id] === 0 && !nulls?.[row]) {
        this.#addRange(from, id, id + 1);
        known[id] = this.#count;
      }
      output[row] = nulls?.[row] ? 0 : known[id] - 1;
    }
  }
}

/** One column of a run. */
export class RunColumn {
  #values: Values;
  #rowCount = 0;
  readonly #nulls: Optional<Uint8Array>;
  readonly #tails: Optional<Float64Array>[];
  readonly #strings: StringsBuilder;

  constructor(
    readonly name: string,
    readonly type: DataType,
    readonly memory: RunMemory,
  ) {
    this.#values = newValues(type, 0);
    this.#nulls = new Optional<Uint8Array>(new Uint8Array(0), memory);
    this.#tails = [0, 1].map(() => new Optional<Float64Array>(new Float64Array(0), memory));
    this.#strings = new StringsBuilder(memory);
  }

  get byteLength(): number {
    return this.#rowCount * this.#values.BYTES_PER_ELEMENT + this.#strings.byteLength;
  }

  /** Copies the rows from `start` up to `end`. */
  add({ vector, strings }: Column, start: number, end: number): void {
    const at = this.#rowCount;
    const count = end - start;
    const values = vector.values.subarray(start, end);
    const nulls = vector.nulls?.subarray(start, end);
    this.#values = this.memory.withRoom(this.#values, at, at + count);
    if (strings) this.#strings.add(strings, values, nulls, this.#values.subarray(at, at + count));
    else copyArray(values, this.#values, at);
    this.#nulls.add(nulls, at, count);
    this.#tails.forEach((tail, term) => tail.add(vector.tail?.[term].subarray(start, end), at, count));
    this.#rowCount += count;
  }

  /** The run so far, valid until the next `add`, which starts another. */
  take(): NewColumn {
    const { name, type } = this;
    const rowCount = this.#rowCount;
    const [middle, low] = this.#tails.map((tail) => tail.take(rowCount));
    const tail = middle && low && ([middle, low] as const);
    const vector = { values: this.#values.subarray(0, rowCount), nulls: this.#nulls.take(rowCount), tail };
    this.#rowCount = 0;
    if (type.kind !== 'text') return { name, type, vector };
    return { name, type, vector, usesAllStrings: this.#strings.usesAll, strings: this.#strings.take() };
  }
}
