import { flattened } from '../../base/stretches.js';
import type { Sort } from '../../sql/plan.js';
import type { Context } from '../context.js';
import { sortAll } from '../sort/sort-all.js';
import { topRows } from '../sort/top-rows.js';
import type { Batches } from '../vectors/batch.js';

export function sort(plan: Sort, context: Context): Batches {
  return plan.top === undefined ? flattened(sortAll(plan, context)) : topRows(plan, plan.top, context);
}
