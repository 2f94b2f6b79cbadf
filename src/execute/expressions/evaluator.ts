import type { Call, Expression } from '../../sql/expression.js';
import { columnsIn } from '../../sql/walk-plan.js';
import type { Batch, PooledVector, Selection } from '../vectors/batch.js';
import { takeBatch } from '../vectors/take.js';

/** Computes an expression for every row of a batch. It may remember results, so it serves one operator only. */
export type Evaluator = (batch: Batch) => PooledVector;

/** Makes the evaluator of a call from those of its arguments. */
export type Implementation = (call: Call, args: readonly Evaluator[]) => Evaluator;
export type Implementations = Readonly<Record<string, Implementation>>;

/** Computes an expression for some rows only, so that the others can neither cost time nor make it fail. */
export function evaluateRows(
  expression: Expression,
  evaluate: Evaluator,
  batch: Batch,
  rows: Selection,
): PooledVector {
  const all = !rows || rows.length === batch.length;
  return evaluate(all ? batch : takeBatch(batch, columnsIn(expression), rows));
}

/** For a call that needs all its arguments, for all rows. */
export function eager(
  compute: (args: PooledVector[], call: Call, length: number) => PooledVector,
): Implementation {
  return (call, args) => (batch) =>
    compute(
      args.map((arg) => arg(batch)),
      call,
      batch.length,
    );
}
