import type { Plan, SortKey } from '../../sql/plan.js';
import { rewriteUp } from '../../sql/walk-plan.js';

/** The plan, changed to yield its rows in this order by itself, if it can. */
function inCodeOrder(plan: Plan, key: SortKey): Plan | undefined {
  if (plan.kind === 'filter') {
    const input = inCodeOrder(plan.input, key);
    return input && { ...plan, input };
  }
  const byKey = plan.kind === 'aggregate' && plan.keys.length === 1 && plan.keys[0].id === key.column.id;
  return byKey && key.column.type.kind === 'text' ? { ...plan, order: key } : undefined;
}

/**
 * Groups of one text key lie in an array by rank, so reading them in order sorts them. The key is unique, which
 * makes any later sort key needless too.
 */
export function removeNeedlessSorts(plan: Plan): Plan {
  return rewriteUp(
    plan,
    (operator) => (operator.kind === 'sort' && inCodeOrder(operator.input, operator.keys[0])) || operator,
  );
}
