// Computes a number once that several of a projection's columns need, as `price * (1 - discount)` under two sums.
import { project } from '../../sql/build-plan.js';
import { labelOf } from '../../sql/describe-expression.js';
import type { ColumnMaker, Expression } from '../../sql/expression.js';
import { expressionKey, isStrict, isVolatile } from '../../sql/expression-facts.js';
import type { Plan, Project } from '../../sql/plan.js';
import { isNumeric } from '../../sql/types.js';
import { columnsIn, distinctColumns, replaceParts, rewriteUp } from '../../sql/walk-plan.js';

/**
 * The largest calls that occur twice. Only those count that every row reaches: under CASE, say, a call may be
 * guarded from the rows for which it fails.
 */
function repeatedParts(expressions: readonly Expression[]): Expression[] {
  const seen = new Set<string>();
  const repeated = new Map<string, Expression>();
  const visit = (part: Expression): void => {
    if (part.kind !== 'call') return;
    const key = expressionKey(part);
    if (!seen.has(key)) {
      seen.add(key);
      if (isStrict(part)) part.args.forEach(visit);
    } else if (isNumeric(part.type) && columnsIn(part).length > 0 && !isVolatile(part))
      repeated.set(key, part);
  };
  expressions.forEach(visit);
  return [...repeated.values()];
}

function shareWithin(plan: Project, maker: ColumnMaker): Plan {
  const parts = repeatedParts(plan.expressions);
  if (parts.length === 0) return plan;
  const shared = new Map(parts.map((part) => [expressionKey(part), maker.make(labelOf(part), part.type)]));
  const expressions = plan.expressions.map((each) =>
    replaceParts(each, (part) => shared.get(expressionKey(part))),
  );
  const columns = distinctColumns(expressions.flatMap(columnsIn));
  const values = new Map([...shared.values()].map(({ id }, index) => [id, parts[index]]));
  const below = project(
    plan.input,
    columns,
    columns.map((column) => values.get(column.id) ?? column),
  );
  return project(below, plan.columns, expressions);
}

export function shareSubexpressions(plan: Plan, maker: ColumnMaker): Plan {
  return rewriteUp(plan, (operator) =>
    operator.kind === 'project' ? shareWithin(operator, maker) : operator,
  );
}
