import { assert } from '../../base/errors.js';
import type { Scalar } from '../../base/scalar.js';
import type { Constant, Expression } from '../../sql/expression.js';
import { FUNCTIONS } from '../functions/index.js';
import {
  keptVector,
  ONE_EMPTY_ROW,
  type PooledVector,
  rowsWhere,
  type Selection,
  slice,
  vectorIn,
} from '../vectors/batch.js';
import { fromScalars, toScalars } from '../vectors/scalars.js';
import { take } from '../vectors/take.js';
import type { Evaluator } from './evaluator.js';

function compileConstant({ value, type }: Constant): Evaluator {
  let repeated: PooledVector | undefined;
  return ({ length }) => {
    repeated ??= fromScalars([value], type);
    if (repeated.values.length < length) repeated = keptVector(take(repeated, new Int32Array(length)));
    return repeated.values.length === length ? repeated : slice(repeated, 0, length);
  };
}

export function compile(expression: Expression): Evaluator {
  if (expression.kind === 'column') return (batch) => vectorIn(batch, expression);
  if (expression.kind === 'constant') return compileConstant(expression);
  assert(expression.kind === 'call', 'the planner has replaced every subquery');
  const implementation = FUNCTIONS.get(expression.name);
  assert(implementation, `${expression.name} is implemented`);
  return implementation(expression, expression.args.map(compile));
}

/** The value of an expression that uses no column. */
export function evaluateConstant(expression: Expression): Scalar {
  if (expression.kind === 'constant') return expression.value;
  return toScalars(compile(expression)(ONE_EMPTY_ROW), expression.type)[0];
}

/** The rows for which a vector of conditions is true. A NULL holds 0, so it needs no look of its own. */
export function trueRows({ values }: PooledVector): Selection {
  const rows = rowsWhere(values as Int32Array, 1);
  return rows.length === values.length ? null : rows;
}
