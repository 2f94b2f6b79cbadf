import { ByteBuilder } from '../byte-builder.js';
import { ownIdVector } from '../cells/pick-strings.js';
import { TEXT } from '../../base/data-type.js';
import type { PackedStrings } from '../../base/packed-strings.js';
import type { SourceColumn } from '../format.js';
import { Byte, isDigit } from './scanner.js';

/** What a row has for a column. An `open` value has its type found by the load. */
export const Kind = { absent: 0, null: 1, open: 2, text: 3, nested: 4 } as const;

/** Strings that stand for what JSON has no type for. */
const NOT_FINITE = ['NaN', 'Infinity', '-Infinity'];
const DATE_BYTES = 10;

/** Whether the string from `start` to `end` may be an ISO date or timestamp, or a number that is not finite. */
export function mayBeTyped(bytes: Uint8Array, start: number, end: number): boolean {
  if (end - start >= DATE_BYTES)
    return bytes[start + 4] === Byte.minus && bytes[start + 7] === Byte.minus && isDigit(bytes[start]);
  for (const word of NOT_FINITE) {
    if (word.length !== end - start || word.charCodeAt(0) !== bytes[start]) continue;
    return word === String.fromCharCode(...bytes.subarray(start, end));
  }
  return false;
}

/** One column's cells in the batch that is being gathered. Most rows may lack it. */
export class JsonColumn {
  readonly cells = new ByteBuilder();
  /** Whether some row has an object in its place. */
  isParent = false;
  #isShown = false;
  /** For each cell in turn. */
  readonly #rows: number[] = [];
  readonly #ends: number[] = [];
  readonly #kinds: number[] = [];
  #count = 0;

  constructor(
    readonly name: string,
    readonly field: number,
    readonly isWanted: boolean,
    /** Whether the members of an object in its place become columns. Otherwise the object is its value. */
    readonly spreadsObjects: boolean,
  ) {}

  /** Whether some cell is an array or an object. */
  get hasNested(): boolean {
    const first = this.#kinds.indexOf(Kind.nested);
    return first >= 0 && first < this.#count;
  }

  has(row: number): boolean {
    return this.#count > 0 && this.#rows[this.#count - 1] === row;
  }

  /** Closes the cell that has been added to `cells`. */
  endCell(row: number, kind: number): void {
    this.#rows[this.#count] = row;
    this.#ends[this.#count] = this.cells.length;
    this.#kinds[this.#count++] = kind;
  }

  /** Adds a cell to each row from `firstRow` on. `kind` is the greatest of theirs, and their offsets start at 0. */
  addCells(firstRow: number, { bytes, offsets }: PackedStrings, nulls: Uint8Array, kind: number): void {
    const start = this.cells.length;
    this.cells.append(bytes);
    const [rows, ends, kinds, count] = [this.#rows, this.#ends, this.#kinds, this.#count];
    for (let cell = 0; cell < nulls.length; cell++) {
      rows[count + cell] = firstRow + cell;
      ends[count + cell] = start + offsets[cell + 1];
      kinds[count + cell] = nulls[cell] ? Kind.null : kind;
    }
    this.#count += nulls.length;
  }

  /** Drops what the last row has added, an unclosed cell too. */
  forget(row: number): void {
    while (this.has(row)) this.#count--;
    this.cells.length = this.#count === 0 ? 0 : this.#ends[this.#count - 1];
  }

  /** Undefined for a column that only bad rows have had, or that has only stood for a missing object. */
  take(rowCount: number): SourceColumn | undefined {
    const offsets = new Uint32Array(rowCount + 1);
    const marks = new Uint8Array(rowCount).fill(1);
    let greatestKind: number = Kind.absent;
    for (let row = 0, cell = 0; row < rowCount; row++) {
      const isPresent = cell < this.#count && this.#rows[cell] === row;
      offsets[row + 1] = isPresent ? this.#ends[cell] : offsets[row];
      if (!isPresent) continue;
      marks[row] = Number(this.#kinds[cell] === Kind.null);
      greatestKind = Math.max(greatestKind, this.#kinds[cell++]);
    }
    this.#count = 0;
    const cells = { bytes: this.cells.take(), offsets };
    this.#isShown ||= greatestKind > (this.isParent ? Kind.null : Kind.absent);
    if (!this.#isShown) return undefined;
    const { name, field } = this;
    const nulls = marks.includes(1) ? marks : null;
    return greatestKind >= Kind.text
      ? { kind: 'typed', name, field, type: TEXT, vector: ownIdVector(rowCount, nulls), strings: cells }
      : { kind: 'written', name, field, cells, nulls, hasDecimalPoints: true };
  }
}
