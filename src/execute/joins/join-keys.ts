// Every join: one side is held in a table by the equalities between the sides, and the other streams past it.
// The remaining conditions are computed for the pairs with equal keys, which is all pairs if there is no key.
import { type Expression, isCall } from '../../sql/expression.js';
import { isVolatile } from '../../sql/expression-facts.js';
import type { Join, Plan } from '../../sql/plan.js';
import { columnsIn, idsOf, usesOnly } from '../../sql/walk-plan.js';

export interface JoinKey {
  readonly build: Expression;
  readonly probe: Expression;
  /** For IS NOT DISTINCT FROM. */
  readonly nullsMatch: boolean;
}

/** Which of a side's rows are yielded on their own, beside any pairs. */
export type Alone = 'matched' | 'unmatched' | undefined;

export function joinSides({ build, left, right }: Join): { build: Plan; probe: Plan } {
  return build === 'left' ? { build: left, probe: right } : { build: right, probe: left };
}

export function splitKeys(plan: Join): { keys: JoinKey[]; rest: Expression[] } {
  const sides = joinSides(plan);
  const [buildIds, probeIds] = [idsOf(sides.build.columns), idsOf(sides.probe.columns)];
  const [keys, rest]: [JoinKey[], Expression[]] = [[], []];
  for (const condition of plan.conditions) {
    const operands =
      (isCall(condition, '=') || isCall(condition, 'same')) && !isVolatile(condition) ? condition.args : [];
    const from = (ids: Set<number>): Expression | undefined =>
      operands.find((each) => columnsIn(each).length > 0 && usesOnly(each, ids));
    const [build, probe] = [from(buildIds), from(probeIds)];
    if (build && probe) keys.push({ build, probe, nullsMatch: isCall(condition, 'same') });
    else rest.push(condition);
  }
  return { keys, rest };
}

export function aloneOf({ type }: Join, isLeft: boolean): Alone {
  if (type === 'full' || (isLeft && (type === 'left' || type === 'anti'))) return 'unmatched';
  return isLeft && type === 'semi' ? 'matched' : undefined;
}
