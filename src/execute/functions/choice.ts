// Calls that take each row's value from one of their arguments, which is computed for those rows alone.
import { newValues, type Tail } from '../../column/vector.js';
import type { SqlType } from '../../sql/types.js';
import { evaluateRows, type Implementation, type Implementations } from '../expressions/evaluator.js';
import { allRows, type PooledVector, poolOf, rowsWhere } from '../vectors/batch.js';
import { take, takeInts } from '../vectors/take.js';
import { TextUnifier } from '../vectors/text-unifier.js';
import { orderOfRows } from './comparison.js';

/** A pool of results is replaced when its computed strings pass this size, so that a stream stays bounded. */
const POOL_BYTES = 64 * 2 ** 20;

/** Values for some rows of a batch. */
interface Part {
  readonly rows: Int32Array;
  readonly vector: PooledVector;
}

/** Puts parts together, which between them cover each row once. */
class Assembler {
  #unifier = new TextUnifier();

  constructor(readonly type: SqlType) {}

  assemble(given: readonly Part[], length: number): PooledVector {
    const isText = this.type.kind === 'text';
    const parts = isText ? this.#inOnePool(given) : given;
    const values = newValues(this.type, length);
    let nulls: Uint8Array | null = null;
    let tail: Tail | null = null;
    for (const { rows, vector } of parts) {
      scatter(vector.values, rows, values);
      if (vector.nulls) scatter(vector.nulls, rows, (nulls ??= new Uint8Array(length)));
      if (!vector.tail) continue;
      tail ??= [new Float64Array(length), new Float64Array(length)];
      for (const at of [0, 1]) scatter(vector.tail[at], rows, tail[at]);
    }
    return { values, nulls, tail, pool: isText ? this.#unifier.pool : undefined };
  }

  /** The part with the largest dictionary goes first, so that its strings need no decoding. */
  #inOnePool(parts: readonly Part[]): Part[] {
    if (this.#unifier.pool.extraBytes > POOL_BYTES) this.#unifier = new TextUnifier();
    return parts
      .toSorted((a, b) => poolOf(b.vector).baseSize - poolOf(a.vector).baseSize)
      .map(({ rows, vector }) => ({ rows, vector: this.#unifier.absorb(vector) }));
  }
}

function scatter(from: ArrayLike<number>, rows: Int32Array, to: Record<number, number>): void {
  for (let index = 0; index < rows.length; index++) to[rows[index]] = from[index];
}

const chooseCase: Implementation = (call, args) => {
  const assembler = new Assembler(call.type);
  return (batch) => {
    const part = (index: number, rows: Int32Array): Part => ({
      rows,
      vector: evaluateRows(call.args[index], args[index], batch, rows),
    });
    const parts: Part[] = [];
    let open = allRows(batch.length);
    for (let index = 0; index < args.length - 1; index += 2) {
      const holds = part(index, open).vector.values as Int32Array;
      parts.push(part(index + 1, takeInts(open, rowsWhere(holds, 1))));
      open = takeInts(open, rowsWhere(holds, 0));
    }
    return assembler.assemble([...parts, part(args.length - 1, open)], batch.length);
  };
};

const coalesce: Implementation = (call, args) => {
  const assembler = new Assembler(call.type);
  return (batch) => {
    const parts: Part[] = [];
    let open = allRows(batch.length);
    for (const [index, arg] of call.args.entries()) {
      const vector = evaluateRows(arg, args[index], batch, open);
      if (!vector.nulls && index === 0) return vector;
      if (!vector.nulls || index === args.length - 1) {
        parts.push({ rows: open, vector });
        break;
      }
      const present = rowsWhere(vector.nulls, 0);
      parts.push({ rows: takeInts(open, present), vector: take(vector, present) });
      open = takeInts(open, rowsWhere(vector.nulls, 1));
    }
    return assembler.assemble(parts, batch.length);
  };
};

/** GREATEST with a `sign` of 1, LEAST with -1. Both pass over NULLs. */
function extreme(sign: 1 | -1): Implementation {
  return ({ type }, args) => {
    const assembler = new Assembler(type);
    const better = (best: PooledVector, next: PooledVector): PooledVector => {
      const wins = orderOfRows(next, best, type).map((order, row) =>
        Number(!next.nulls?.[row] && (order === sign || best.nulls?.[row] === 1)),
      );
      const parts = ([0, 1] as const).map((side) => {
        const rows = rowsWhere(wins, side);
        return { rows, vector: take(side ? next : best, rows) };
      });
      return assembler.assemble(parts, wins.length);
    };
    return (batch) => args.map((arg) => arg(batch)).reduce(better);
  };
}

export const CHOICES: Implementations = {
  case: chooseCase,
  coalesce,
  greatest: extreme(1),
  least: extreme(-1),
};
