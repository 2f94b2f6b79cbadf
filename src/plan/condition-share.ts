// The share of rows that is taken to pass a condition which no ranges describe. It goes by the condition's form alone.
import type { Expression } from '../sql/expression.js';

const MATCH_SHARE = 0.1;
const ORDER_SHARE = 0.4;
const UNKNOWN_SHARE = 0.25;
const MATCHES = new Set(['=', 'same', 'is null', 'like', 'regexp_like', 'matches', 'starts_with']);
const ORDERS = new Set(['<', '<=', '>', '>=']);

function shareOf(condition: Expression): number {
  if (condition.kind !== 'call') return UNKNOWN_SHARE;
  const { name, args } = condition;
  if (name === 'and' || name === 'tolerant') return conditionsShare(args);
  if (name === 'or') return 1 - args.reduce((failing, arg) => failing * (1 - shareOf(arg)), 1);
  if (name === 'not') return 1 - shareOf(args[0]);
  if (name === '<>') return 1 - MATCH_SHARE;
  if (name === 'in') return Math.min(0.5, (args.length - 1) * MATCH_SHARE);
  return MATCHES.has(name) ? MATCH_SHARE : ORDERS.has(name) ? ORDER_SHARE : UNKNOWN_SHARE;
}

export function conditionsShare(conditions: readonly Expression[]): number {
  return conditions.reduce((share, condition) => share * shareOf(condition), 1);
}
