// Moves a computed column that can fail above the joins and filters that do not read it, so that it is not computed
// for the rows that they drop: `s::int` in a subquery, say, where a join keeps only the rows that hold numbers.
import { filter, join, project } from '../../sql/build-plan.js';
import type { ColumnId, ColumnMaker, Expression } from '../../sql/expression.js';
import { canFail, hasSubquery, isVolatile } from '../../sql/expression-facts.js';
import type { Filter, Join, Plan } from '../../sql/plan.js';
import {
  columnsIn,
  columnsReadBy,
  distinctColumns,
  idsOf,
  replaceParts,
  rewriteUp,
  substitution,
} from '../../sql/walk-plan.js';
import type { Estimator } from '../estimate.js';
import { isNullWhenAllAre } from './push-filters.js';

/** A column stays below a join that has more rows than this, and more than `GROWTH` times those of its side. */
const CHEAP_ROWS = 100_000;
const GROWTH = 2;

/** Folds a projection that only renames into the one below it. */
function withoutRenaming(plan: Plan): Plan {
  if (plan.kind !== 'project' || plan.expressions.some(({ kind }) => kind === 'call')) return plan;
  const below = withoutRenaming(plan.input);
  if (below.kind !== 'project' || below.expressions.some(isVolatile)) return plan;
  const replace = substitution(below.columns, below.expressions);
  return project(
    below.input,
    plan.columns,
    plan.expressions.map((each) => replace(each) ?? each),
  );
}

function deferPast(plan: Join | Filter, maker: ColumnMaker, estimator: Estimator): Plan {
  const read = idsOf(columnsReadBy(plan));
  const deferred = new Map<ColumnId, Expression>();
  /** A `padded` side gets rows of NULLs, for which a deferred column must be NULL too. */
  const split = (given: Plan, padded: boolean): Plan => {
    const side = withoutRenaming(given);
    if (side.kind !== 'project') return given;
    const all = side.columns.map((column, index) => ({ column, value: side.expressions[index] }));
    const later = all.filter(
      ({ column, value }) =>
        !read.has(column.id) &&
        canFail(value) &&
        !isVolatile(value) &&
        !hasSubquery(value) &&
        (!padded || isNullWhenAllAre(value, idsOf(side.input.columns))),
    );
    if (later.length === 0 || estimator.rows(plan) > Math.max(CHEAP_ROWS, GROWTH * estimator.rows(given)))
      return given;
    // The operands get new ids, since the join's other side may yield the old ones.
    const operands = distinctColumns(later.flatMap(({ value }) => columnsIn(value)));
    const copies = operands.map(({ name, type }) => maker.make(name, type));
    const replace = substitution(operands, copies);
    for (const { column, value } of later) deferred.set(column.id, replaceParts(value, replace));
    const now = all.filter(({ column }) => !deferred.has(column.id));
    return project(
      side.input,
      [...now.map(({ column }) => column), ...copies],
      [...now.map(({ value }) => value), ...operands],
    );
  };
  const below =
    plan.kind === 'filter'
      ? filter(split(plan.input, false), plan.conditions)
      : {
          ...join(
            plan.type,
            split(plan.left, plan.type === 'full'),
            split(plan.right, plan.type !== 'inner'),
            plan.conditions,
          ),
          build: plan.build,
        };
  if (deferred.size === 0) return plan;
  return project(
    below,
    plan.columns,
    plan.columns.map((column) => deferred.get(column.id) ?? column),
  );
}

/** Runs after joins are ordered, since the projections that it adds would cut their trees apart. */
export function deferFailures(plan: Plan, maker: ColumnMaker, estimator: Estimator): Plan {
  return rewriteUp(plan, (operator) =>
    operator.kind === 'join' || operator.kind === 'filter' ? deferPast(operator, maker, estimator) : operator,
  );
}
