import type { ColumnId } from '../../sql/expression.js';
import type { Plan } from '../../sql/plan.js';
import { columnsReadBy, idsOf, mapInputs } from '../../sql/walk-plan.js';

/** The operator without what it computes for nobody. It may still list columns that it only passes on. */
function withoutUnused(plan: Plan, wanted: ReadonlySet<ColumnId>): Plan {
  const kept = <T>(items: readonly T[]): T[] =>
    items.filter((_, index) => wanted.has(plan.columns[index].id));
  const columns = kept(plan.columns);
  switch (plan.kind) {
    case 'project':
      return { ...plan, columns, expressions: kept(plan.expressions) };
    case 'values':
      return { ...plan, columns, rows: plan.rows.map(kept) };
    case 'shared':
      return { ...plan, columns, sources: kept(plan.sources) };
    case 'aggregate':
      return { ...plan, columns, calls: plan.calls.filter(({ output }) => wanted.has(output.id)) };
    case 'window':
      return { ...plan, columns, calls: plan.calls.filter(({ output }) => wanted.has(output.id)) };
    case 'supplied':
    case 'recursive':
      // Their columns are matched by position.
      return plan;
    default:
      return { ...plan, columns };
  }
}

/** Makes every operator yield only the columns that are used above it. */
export function pruneColumns(given: Plan, wanted: ReadonlySet<ColumnId> = idsOf(given.columns)): Plan {
  const plan = withoutUnused(given, wanted);
  const needless =
    (plan.kind === 'window' && plan.calls.length === 0) ||
    (plan.kind === 'apply' && !wanted.has(plan.output.id));
  if (needless) return pruneColumns(plan.input, wanted);
  const passedOn = plan.kind === 'project' || plan.kind === 'aggregate' ? [] : plan.columns;
  const needed = idsOf([...passedOn, ...columnsReadBy(plan)]);
  return mapInputs(plan, (input) => pruneColumns(input, needed));
}
