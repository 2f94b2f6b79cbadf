import { compareStrings } from '../../base/string-order.js';
import { zeroNulls } from '../../column/decode-segment.js';
import { type Tail, vectorOf } from '../../column/vector.js';
import { COMPARISONS } from '../../sql/expression.js';
import type { SqlType } from '../../sql/types.js';
import { eager, type Implementation, type Implementations } from '../expressions/evaluator.js';
import { KeyTable } from '../keys/key-table.js';
import { anyNull, ONE_EMPTY_ROW, type PooledVector, poolOf } from '../vectors/batch.js';
import { concatenate } from '../vectors/collector.js';
import { between, combine } from '../vectors/compute.js';
import { translation } from '../vectors/text-unifier.js';
import { usedIds } from '../vectors/used-strings.js';
import { onRanks } from './text-tests.js';

/** The least and greatest order of the left side (less -1, equal 0, greater 1) for which an operator holds, or fails. */
const ORDERS: Readonly<Record<string, [least: number, greatest: number, fails?: boolean]>> = {
  '<': [-1, -1],
  '<=': [-1, 0],
  '=': [0, 0],
  '>=': [0, 1],
  '>': [1, 1],
  '<>': [0, 0, true],
};

function orderOfIds(left: Int32Array, right: Int32Array): Int32Array {
  return combine('order32', Int32Array, left, right);
}

function breakTiesByTails(order: Int32Array, left: Tail | null, right: Tail | null): void {
  for (const at of [0, 1]) {
    for (let row = 0; row < order.length; row++)
      order[row] ||= Math.sign((left?.[at][row] ?? 0) - (right?.[at][row] ?? 0));
  }
}

function orderOfText(left: PooledVector, right: PooledVector): Int32Array {
  const [leftIds, rightIds] = [left.values as Int32Array, right.values as Int32Array];
  const [from, to] = [poolOf(left).dictionary, poolOf(right).dictionary];
  if (from && from === to) return orderOfIds(leftIds, rightIds);
  if (from && to) {
    const ranks = translation(from)(to);
    // A string that the other dictionary lacks lies just before the string at its place there.
    return leftIds.map((id, row) =>
      Math.sign((ranks[id] < 0 ? ~ranks[id] - 0.5 : ranks[id]) - rightIds[row]),
    );
  }
  const [a, b] = [left, right].map((vector) => {
    const { ids, places } = usedIds(vector);
    return { strings: poolOf(vector).strings(ids), places };
  });
  return a.places.map((place, row) =>
    Math.sign(compareStrings(a.strings[place] ?? '', b.strings[b.places[row]] ?? '')),
  );
}

/** -1, 0 or 1 for each row of two vectors of one type; arbitrary where either is NULL. */
export function orderOfRows(left: PooledVector, right: PooledVector, type: SqlType): Int32Array {
  if (type.kind === 'text') return orderOfText(left, right);
  if (type.kind === 'boolean') return orderOfIds(left.values as Int32Array, right.values as Int32Array);
  const order = combine('order64', Int32Array, left.values, right.values);
  if (left.tail || right.tail) breakTiesByTails(order, left.tail, right.tail);
  return order;
}

const compareRows = eager(([left, right], { name, args }) => {
  const results = between(orderOfRows(left, right, args[0].type), ...ORDERS[name]);
  const nulls = anyNull([left, right]);
  return vectorOf(zeroNulls(results, nulls), nulls);
});

const same = eager(([left, right], { args }) =>
  vectorOf(
    orderOfRows(left, right, args[0].type).map((order, row) => {
      const nullCount = (left.nulls?.[row] ?? 0) + (right.nulls?.[row] ?? 0);
      return Number(nullCount === 0 ? order === 0 : nullCount === 2);
    }),
  ),
);

const inList: Implementation = ({ args: [{ type }] }, [subject, ...items]) => {
  let table: KeyTable | undefined;
  return (batch) => {
    if (!table) {
      table = new KeyTable([type]);
      table.assign(
        [
          concatenate(
            type,
            items.map((item) => item(ONE_EMPTY_ROW)),
          ),
        ],
        items.length,
      );
    }
    const vector = subject(batch);
    const found = table.find([vector], batch.length);
    return vectorOf(between(found, -1, -1, true), vector.nulls);
  };
};

export const COMPARISON: Implementations = {
  ...Object.fromEntries(COMPARISONS.map((name) => [name, onRanks(compareRows)])),
  same,
  in: onRanks(inList),
};
