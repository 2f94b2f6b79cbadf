import type { Plan } from '../../sql/plan.js';
import { rewriteUp } from '../../sql/walk-plan.js';

function keepTop(plan: Plan, top: number): Plan {
  if (plan.kind === 'sort') return { ...plan, top: Math.min(top, plan.top ?? Infinity) };
  return plan.kind === 'project' ? { ...plan, input: keepTop(plan.input, top) } : plan;
}

/** A sort under a limit keeps only the rows that can make the cut. */
export function limitSorts(plan: Plan): Plan {
  return rewriteUp(plan, (operator) => {
    if (operator.kind !== 'limit') return operator;
    const { count, offset, input } = operator;
    if (count.kind !== 'constant' || count.value === null || offset.kind !== 'constant') return operator;
    return { ...operator, input: keepTop(input, Math.max(1, Number(count.value) + Number(offset.value))) };
  });
}
