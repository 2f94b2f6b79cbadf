// How a key column becomes cells, and back.
//
//   TEXT, BOOLEAN   one cell: the id, or -1 for NULL
//   the others      two cells: the value, and a mark that is 0 for a plain one. NULL, NaN and each distinct
//                   tail of a wide exact value have marks of their own.
import { zeroNulls } from '../../column/decode-segment.js';
import { type Tail, vectorOf } from '../../column/vector.js';
import { temporary } from '../../kernels/arena.js';
import type { SqlType } from '../../sql/types.js';
import type { PooledVector } from '../vectors/batch.js';
import { TextUnifier } from '../vectors/text-unifier.js';
import { CellTable } from './cell-table.js';
import type { Cells } from './cells.js';
import { type Extent, extentOf, widened } from './slots.js';

const NULL_MARK = 1;
const NAN_MARK = 2;
/** Past this, a mark is the number of a tail. The mark just before it is for a tail that `find` does not know. */
const FIRST_TAIL_MARK = 4;

/** What is known beforehand of the values of a column that is not DOUBLE. For text, they are ranks of one dictionary. */
export interface Domain extends Extent {
  readonly nullable: boolean;
}

interface KeyCodec {
  readonly width: number;
  readonly byteLength: number;
  /** The extents of the cells that such values give. */
  extentsOf(domain: Domain): Extent[];
  encode(vector: PooledVector, add: boolean): Cells;
  decode(cells: Cells, count: number): PooledVector;
}

class IdCodec implements KeyCodec {
  readonly width = 1;

  constructor(readonly unifier: TextUnifier | undefined) {}

  get byteLength(): number {
    return this.unifier?.pool.extraBytes ?? 0;
  }

  extentsOf({ low, span, nullable }: Domain): Extent[] {
    return [nullable ? widened({ low, span }, { low: -1, span: 1 }, 0) : { low, span }];
  }

  encode(vector: PooledVector, add: boolean): Cells {
    const { unifier } = this;
    const ids = !unifier ? vector.values : add ? unifier.absorb(vector).values : unifier.find(vector);
    const { nulls } = vector;
    if (!nulls) return [ids];
    const cell = temporary(Int32Array, ids.length);
    for (let row = 0; row < cell.length; row++) cell[row] = ids[row] - nulls[row];
    return [cell];
  }

  decode([cell]: Cells, count: number): PooledVector {
    const given = cell ?? new Int32Array(count);
    const isReady = given instanceof Int32Array && extentOf(given).low >= 0;
    const values = isReady ? given : new Int32Array(given);
    const nullRow = isReady ? -1 : values.indexOf(-1);
    const nulls = nullRow < 0 ? null : new Uint8Array(count);
    if (nulls) for (let row = nullRow; row < count; row++) nulls[row] = values[row] >>> 31;
    return { values: zeroNulls(values, nulls), nulls, tail: null, pool: this.unifier?.pool };
  }
}

class NumberCodec implements KeyCodec {
  readonly width = 2;
  #tails: CellTable | undefined;

  constructor(readonly isDouble: boolean) {}

  get byteLength(): number {
    return this.#tails?.byteLength ?? 0;
  }

  extentsOf({ low, span, nullable }: Domain): Extent[] {
    const values = nullable ? widened({ low, span }, { low: 0, span: 1 }, 0) : { low, span };
    return [values, { low: 0, span: nullable ? NULL_MARK + 1 : 1 }];
  }

  encode({ values, nulls, tail }: PooledVector, add: boolean): Cells {
    let marks = nulls && new Int32Array(nulls);
    if (tail) {
      this.#tails ??= new CellTable(2, true, 0);
      const numbers = add ? this.#tails.assign(tail, values.length) : this.#tails.find(tail, values.length);
      marks ??= new Int32Array(values.length);
      for (let row = 0; row < values.length; row++)
        if (tail[0][row] !== 0) marks[row] = FIRST_TAIL_MARK + numbers[row];
    }
    if (!this.isDouble) return [values, marks];
    const plain = new Float64Array(values.length);
    for (let row = 0; row < plain.length; row++) {
      if (Number.isNaN(values[row])) (marks ??= new Int32Array(plain.length))[row] = NAN_MARK;
      // Adding 0 turns -0 into 0.
      else plain[row] = values[row] + 0;
    }
    return [plain, marks];
  }

  decode([cell, marks]: Cells, count: number): PooledVector {
    if (!marks && cell instanceof Float64Array) return vectorOf(cell);
    const values = cell ? new Float64Array(cell) : new Float64Array(count);
    if (!marks) return vectorOf(values);
    const nulls = new Uint8Array(count);
    const known = this.#tails?.keysOf(Int32Array.from(marks, (mark) => Math.max(0, mark - FIRST_TAIL_MARK)));
    const tail: Tail | null = known ? [new Float64Array(count), new Float64Array(count)] : null;
    for (let row = 0; row < count; row++) {
      const mark = marks[row];
      if (mark === NULL_MARK) nulls[row] = 1;
      if (mark === NAN_MARK) values[row] = NaN;
      if (mark >= FIRST_TAIL_MARK) tail?.forEach((terms, at) => (terms[row] = known?.[at]?.[row] ?? 0));
    }
    return { values, nulls, tail };
  }
}

function keyCodec({ kind }: SqlType): KeyCodec {
  if (kind === 'text' || kind === 'boolean')
    return new IdCodec(kind === 'text' ? new TextUnifier() : undefined);
  return new NumberCodec(kind === 'double');
}

/** The codecs of all columns of a key. */
export class KeyCodecs {
  readonly width: number;
  readonly allIntegers: boolean;
  readonly #codecs: KeyCodec[];

  constructor(types: readonly SqlType[]) {
    this.#codecs = types.map(keyCodec);
    this.width = this.#codecs.reduce((sum, codec) => sum + codec.width, 0);
    this.allIntegers = types.every(({ kind }) => kind !== 'double');
  }

  get byteLength(): number {
    return this.#codecs.reduce((sum, codec) => sum + codec.byteLength, 0);
  }

  extentsOf(domains: readonly Domain[]): Extent[] {
    return this.#codecs.flatMap((codec, index) => codec.extentsOf(domains[index]));
  }

  /** Once `add` has been false, it must stay so. */
  encode(vectors: readonly PooledVector[], add: boolean): Cells {
    const cells: Cells[number][] = [];
    this.#codecs.forEach((codec, index) => cells.push(...codec.encode(vectors[index], add)));
    return cells;
  }

  decode(all: Cells, count: number): PooledVector[] {
    const cells = [...all];
    return this.#codecs.map((codec) => codec.decode(cells.splice(0, codec.width), count));
  }
}
