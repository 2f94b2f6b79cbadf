import { and, call, COMPARISONS, type Expression, not, or } from '../expression.js';
import type { Binder } from './binder.js';
import { unify } from './coerce.js';
import { SCALAR_FUNCTIONS } from './functions/index.js';
import { comparable } from './functions/time.js';

/** `operator` is a comparison or `same`. */
export function compare(
  binder: Binder,
  operator: string,
  left: Expression,
  right: Expression,
  location?: number,
): Expression {
  return call(operator, unify(binder, [left, right], 'A comparison', location).map(comparable));
}

/** Applies any binary operator to two values, or a comparison to two rows. */
export function applyOperator(
  binder: Binder,
  operator: string,
  left: readonly Expression[],
  right: readonly Expression[],
  location?: number,
): Expression {
  if (left.length !== right.length) {
    const message = `The two sides have ${left.length} and ${right.length} columns, which must be as many.`;
    throw binder.error('INVALID_QUERY', message, location);
  }
  if (operator !== 'same' && !COMPARISONS.includes(operator)) {
    if (left.length > 1) throw binder.unsupported(`The operator ${operator} on rows`, location);
    return SCALAR_FUNCTIONS.bind(binder, operator, [left[0], right[0]], location);
  }
  const at = (name: string, index: number): Expression =>
    compare(binder, name, left[index], right[index], location);
  if (left.length === 1) return at(operator, 0);
  if (operator === '=' || operator === 'same') return and(left.map((_, index) => at(operator, index)));
  if (operator === '<>') return not(and(left.map((_, index) => at('=', index))));
  // Rows are ordered by the first pair of fields that differ.
  const from = (index: number): Expression =>
    index === left.length - 1
      ? at(operator, index)
      : binder.nested(() => or([at(operator[0], index), and([at('=', index), from(index + 1)])]), 2);
  return from(0);
}

/** `value IN (items)`. Constants are gathered into one call, which can become a set of ranges. */
export function inList(
  binder: Binder,
  value: Expression,
  items: readonly Expression[],
  location?: number,
): Expression {
  if (items.length === 0) return or([]);
  const [subject, ...candidates] = unify(binder, [value, ...items], 'IN', location).map(comparable);
  const listed = (item: Expression): boolean => item.kind === 'constant' && item.value !== null;
  const constants = candidates.filter(listed);
  const others = candidates.filter((item) => !listed(item)).map((item) => call('=', [subject, item]));
  return or(constants.length > 0 ? [call('in', [subject, ...constants]), ...others] : others);
}
