import type { Plan } from '../../sql/plan.js';
import type { Context, Operator } from '../context.js';
import { streamRows } from '../pipeline/stream.js';
import { scanBounds } from '../scan/scan-bounds.js';
import { aggregate } from './aggregate.js';
import { apply } from './apply.js';
import { recursive } from './recursive.js';
import { limit, onlyPicks, pick, shared, supplied, union, values } from './row-by-row.js';
import { sort } from './sort.js';
import { window } from './window.js';

const OPERATORS: { readonly [Kind in Plan['kind']]: Operator<Extract<Plan, { kind: Kind }>> } = {
  scan: (plan, context) => (plan.summary === 'bounds' ? scanBounds : streamRows)(plan, context),
  values,
  filter: streamRows,
  project: (plan, context) => (onlyPicks(plan) ? pick : streamRows)(plan, context),
  join: streamRows,
  aggregate,
  window,
  sort,
  limit,
  union,
  supplied,
  recursive,
  shared,
  apply,
};

export function runOperator(plan: Plan, context: Context): ReturnType<Operator<Plan>> {
  return (OPERATORS[plan.kind] as Operator<Plan>)(plan, context);
}
