import { project } from '../../sql/build-plan.js';
import { type Expression, mapArgs } from '../../sql/expression.js';
import type { Plan } from '../../sql/plan.js';
import { mapExpressions, rewriteUp } from '../../sql/walk-plan.js';

function inlineInSubqueries(expression: Expression): Expression {
  if (expression.kind === 'subquery') return { ...expression, plan: inlineShared(expression.plan) };
  return mapArgs(expression, inlineInSubqueries);
}

/** A WITH query that is read once takes its reader's place, so that filters and pruning reach into it. */
export function inlineShared(plan: Plan): Plan {
  return rewriteUp(plan, (operator) =>
    operator.kind === 'shared' && operator.query.readers === 1
      ? project(inlineShared(operator.query.plan), operator.columns, operator.sources)
      : mapExpressions(operator, inlineInSubqueries),
  );
}
