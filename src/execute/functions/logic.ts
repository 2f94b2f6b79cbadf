// Three-valued logic.
import { type ErrorCode, isValueError, LexicolError } from '../../base/errors.js';
import { zeroNulls } from '../../column/decode-segment.js';
import { vectorOf } from '../../column/vector.js';
import { temporary } from '../../kernels/arena.js';
import type { Constant } from '../../sql/expression.js';
import { canFail } from '../../sql/expression-facts.js';
import { eager, evaluateRows, type Implementation, type Implementations } from '../expressions/evaluator.js';
import { allNull, type PooledVector, rowsWhere } from '../vectors/batch.js';
import { between, combine } from '../vectors/compute.js';

/** AND is decided by a false term, and OR by a true one. A term that can fail sees only the undecided rows. */
function connective(decisive: 0 | 1): Implementation {
  return (call, args) => (batch) => {
    let decided: Int32Array = temporary(Int32Array, batch.length).fill(0);
    let unknown: Uint8Array | null = null;
    for (const [index, term] of call.args.entries()) {
      const rows = index > 0 && canFail(term) ? rowsWhere(decided, 0) : null;
      const { values, nulls } = evaluateRows(term, args[index], batch, rows);
      if (!rows && !nulls) {
        decided = combine(
          'orFlags',
          Int32Array,
          decided,
          decisive ? values : between(values as Int32Array, 0, 0),
        );
        continue;
      }
      for (let at = 0; at < values.length; at++) {
        const row = rows ? rows[at] : at;
        if (nulls?.[at]) (unknown ??= new Uint8Array(batch.length))[row] = 1;
        else decided[row] |= values[at] ^ decisive ^ 1;
      }
    }
    if (unknown) for (let row = 0; row < decided.length; row++) unknown[row] &= decided[row] ^ 1;
    return decisive ? vectorOf(decided, unknown) : negate(vectorOf(decided, unknown));
  };
}

function negate({ values, nulls }: PooledVector): PooledVector {
  return vectorOf(zeroNulls(between(values as Int32Array, 0, 0), nulls), nulls);
}

export const LOGIC: Implementations = {
  and: connective(0),
  or: connective(1),
  not: eager(([condition]) => negate(condition)),
  'is null': eager(([{ nulls }], _, length) =>
    vectorOf(nulls ? new Int32Array(nulls) : new Int32Array(length)),
  ),
  tolerant:
    (_, [condition]) =>
    (batch) => {
      try {
        return condition(batch);
      } catch (error) {
        if (isValueError(error)) return vectorOf(new Int32Array(batch.length).fill(1));
        throw error;
      }
    },
  fail:
    ({ args, type }) =>
    (batch) => {
      const [code, message] = args.map((arg) => (arg as Constant).value as string);
      if (batch.length > 0) throw new LexicolError(code as ErrorCode, message);
      return allNull(type, 0);
    },
};
