// min, max and count(distinct) of a whole text column need its segments' code tables and none of its rows.
import { aggregate, join } from '../../sql/build-plan.js';
import type { AggregateCall, Plan, Scan } from '../../sql/plan.js';
import { rewriteUp } from '../../sql/walk-plan.js';

function summaryFor({ name, args, distinct }: AggregateCall): Scan['summary'] {
  if (args.length !== 1 || args[0].type.kind !== 'text') return undefined;
  if (name === 'min' || name === 'max') return 'bounds';
  return name === 'count' && distinct ? 'code tables' : undefined;
}

export function readCodeTables(plan: Plan): Plan {
  return rewriteUp(plan, (operator) => {
    if (operator.kind !== 'aggregate' || operator.keys.length > 0) return operator;
    const { input: scan, calls } = operator;
    if (scan.kind !== 'scan' || scan.conditions.length > 0 || !calls.some(summaryFor)) return operator;
    if (scan.table.segments.some(({ deletedCount }) => deletedCount > 0)) return operator;
    const parts: Plan[] = calls
      .filter(summaryFor)
      .map((each) => aggregate({ ...scan, columns: each.args, summary: summaryFor(each) }, [], [each]));
    const others = calls.filter((each) => !summaryFor(each));
    if (others.length > 0) parts.push(aggregate(scan, [], others));
    return parts.reduce((left, right) => join('inner', left, right, []));
  });
}
