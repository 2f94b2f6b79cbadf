// Exact arithmetic runs on doubles first. A result within ±(2^53 - 1) from safe operands is exact, so only a
// batch that leaves that range is computed again with bigints.
import { memoise } from '../../base/memoise.js';
import { exactLimits } from '../../base/scalar.js';
import { zeroNulls } from '../../column/decode-segment.js';
import { exactAt, ExactWriter } from '../../column/exact.js';
import { type Vector, vectorOf } from '../../column/vector.js';
import type { SqlType } from '../../sql/types.js';
import { anyNull, type PooledVector } from '../vectors/batch.js';
import { allWithin } from '../vectors/compute.js';
import { outOfRange } from '../vectors/scalars.js';

const safeLimits = memoise((type: SqlType) =>
  exactLimits(type).map((limit) =>
    Math.max(Number.MIN_SAFE_INTEGER, Math.min(Number.MAX_SAFE_INTEGER, Number(limit))),
  ),
);

/**
 * The results of an operation on one or two exact vectors, checked against the type's range. `quick` computes
 * all rows as doubles, whatever NULL rows may give; `exact` computes one.
 */
export function exactResults(
  type: SqlType,
  operands: readonly Vector[],
  quick: (() => Float64Array) | undefined,
  exact: (left: bigint, right: bigint) => bigint,
): PooledVector {
  const nulls = anyNull(operands);
  if (quick && operands.every(({ tail }) => !tail)) {
    const values = zeroNulls(quick(), nulls);
    const [least, greatest] = safeLimits(type);
    if (allWithin(values, least, greatest)) return vectorOf(values, nulls);
  }
  const [left, right] = operands;
  const [least, greatest] = exactLimits(type);
  const writer = new ExactWriter(new Float64Array(left.values.length));
  for (let row = 0; row < left.values.length; row++) {
    if (nulls?.[row]) continue;
    const value = exact(exactAt(left, row), right ? exactAt(right, row) : 0n);
    if (value < least || value > greatest) throw outOfRange(type);
    writer.set(row, value);
  }
  return writer.finish(nulls);
}
