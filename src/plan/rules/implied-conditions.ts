// Conditions that follow from others, and that can be pushed further down than those.
import {
  and,
  type ColumnId,
  type ColumnRef,
  conjuncts,
  type Expression,
  isCall,
  or,
} from '../../sql/expression.js';
import { canFail, hasSubquery, isVolatile } from '../../sql/expression-facts.js';
import type { Plan } from '../../sql/plan.js';
import { columnsIn, idsOf, replaceParts, substitution, usesOnly } from '../../sql/walk-plan.js';

/** Whether it may be computed for more rows, or more often, than the query says. */
function isHarmless(condition: Expression): boolean {
  return !canFail(condition) && !isVolatile(condition) && !hasSubquery(condition);
}

/** For each column that an equality ties to others, all of them. Doubles are left out: 0 equals -0 but differs. */
export function equalColumns(conditions: readonly Expression[]): Map<ColumnId, ColumnRef[]> {
  const classes = new Map<ColumnId, ColumnRef[]>();
  for (const condition of conditions) {
    if (!isCall(condition, '=')) continue;
    const [left, right] = condition.args;
    if (left.kind !== 'column' || right.kind !== 'column' || left.type.kind === 'double') continue;
    const [first, second] = [left, right].map((column) => classes.get(column.id) ?? [column]);
    if (first === second) continue;
    const merged = [...first, ...second];
    for (const { id } of merged) classes.set(id, merged);
  }
  return classes;
}

/** From `a = b` among `equalities` and `a like 'x%'` among `conditions`, `b like 'x%'`. */
export function throughEqualities(
  conditions: readonly Expression[],
  equalities: readonly Expression[],
): Expression[] {
  const tests = conditions.filter((condition) => columnsIn(condition).length === 1 && isHarmless(condition));
  const classes = tests.length > 0 ? equalColumns(equalities) : undefined;
  return tests.flatMap((condition) => {
    const [column] = columnsIn(condition);
    const others = classes?.get(column.id)?.filter(({ id }) => id !== column.id) ?? [];
    return others.map((other) => replaceParts(condition, substitution([column], [other])));
  });
}

/** From `(a = 1 and b = 2) or (a = 3 and b = 4)`, for the side that has `a`: `a = 1 or a = 3`. */
export function fromOrs(conditions: readonly Expression[], side: Plan): Expression[] {
  const ors = conditions.filter((condition) => isCall(condition, 'or'));
  const ids = idsOf(ors.length > 0 ? side.columns : []);
  return ors.flatMap((condition) => {
    if (usesOnly(condition, ids)) return [];
    const parts = condition.args.map((branch) =>
      conjuncts(branch).filter((term) => usesOnly(term, ids) && isHarmless(term)),
    );
    return parts.every((part) => part.length > 0) ? [or(parts.map(and))] : [];
  });
}
