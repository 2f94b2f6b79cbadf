import type { Plan } from '../../sql/plan.js';
import type { Context, Operator } from '../context.js';
import { scanTable } from '../scan/scan.js';
import { scanSummaries } from '../scan/scan-summaries.js';
import { aggregate } from './aggregate.js';
import { apply } from './apply.js';
import { join } from './join.js';
import { recursive } from './recursive.js';
import { filter, limit, project, shared, supplied, union, values } from './row-by-row.js';
import { sort } from './sort.js';
import { window } from './window.js';

const OPERATORS: { readonly [Kind in Plan['kind']]: Operator<Extract<Plan, { kind: Kind }>> } = {
  scan: (plan, context) => (plan.summary ? scanSummaries : scanTable)(plan, context),
  values,
  filter,
  project,
  join,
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
