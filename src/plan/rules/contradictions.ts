// Conditions that no row can meet, and the operators that are empty because of them.
import type { Scalar } from '../../base/scalar.js';
import { noRows } from '../../sql/build-plan.js';
import { COMPARISONS, type Expression, isCall } from '../../sql/expression.js';
import type { Plan } from '../../sql/plan.js';
import { compareScalars } from '../../sql/scalar-order.js';
import { rewriteUp } from '../../sql/walk-plan.js';

/** Pairs are compared, so only this many conditions are looked at. */
const EXAMINED_CONDITIONS = 200;

interface Bound {
  readonly id: number;
  readonly operator: string;
  readonly value: NonNullable<Scalar>;
}

function boundOf(condition: Expression): Bound[] {
  if (condition.kind !== 'call' || !COMPARISONS.includes(condition.name)) return [];
  const [column, other] = condition.args;
  if (column.kind !== 'column' || other.kind !== 'constant' || other.value === null) return [];
  return [{ id: column.id, operator: condition.name, value: other.value }];
}

function excludes(low: Bound, high: Bound): boolean {
  if (low.id !== high.id) return false;
  const order = compareScalars(low.value, high.value);
  if (low.operator === '=' && high.operator === '<>') return order === 0;
  if (!['=', '>', '>='].includes(low.operator) || !['=', '<', '<='].includes(high.operator)) return false;
  return order > 0 || (order === 0 && (low.operator === '>' || high.operator === '<'));
}

function contradictory(conditions: readonly Expression[]): boolean {
  if (conditions.some((condition) => condition.kind === 'constant' && condition.value !== true)) return true;
  const bounds = conditions.slice(0, EXAMINED_CONDITIONS).flatMap(boundOf);
  const mustBeNull = conditions.flatMap((condition) => (isCall(condition, 'is null') ? condition.args : []));
  return bounds.some(
    (low) =>
      bounds.some((high) => excludes(low, high)) ||
      mustBeNull.some((value) => value.kind === 'column' && value.id === low.id),
  );
}

function isEmpty(plan: Plan): boolean {
  return plan.kind === 'values' && plan.rows.length === 0;
}

function yieldsNothing(plan: Plan): boolean {
  switch (plan.kind) {
    case 'scan':
      return contradictory(plan.conditions);
    case 'filter':
      return isEmpty(plan.input) || contradictory(plan.conditions);
    case 'join':
      if (plan.type === 'full') return isEmpty(plan.left) && isEmpty(plan.right);
      if (plan.type === 'left' || plan.type === 'anti') return isEmpty(plan.left);
      return isEmpty(plan.left) || isEmpty(plan.right) || contradictory(plan.conditions);
    case 'aggregate':
      return plan.keys.length > 0 && isEmpty(plan.input);
    case 'union':
      return plan.inputs.every(isEmpty);
    default:
      return 'input' in plan && isEmpty(plan.input);
  }
}

export function removeContradictions(plan: Plan): Plan {
  return rewriteUp(plan, (operator) => (yieldsNothing(operator) ? noRows(operator.columns) : operator));
}
