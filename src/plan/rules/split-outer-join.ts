// An outer join as the union of its pairs and its rows without a partner. That reads each side more than once, but
// lets a subquery in its condition see a pair of rows.
import { BOOLEAN } from '../../base/data-type.js';
import { filter, join, project, yields } from '../../sql/build-plan.js';
import { constant, not } from '../../sql/expression.js';
import type { Join, Plan } from '../../sql/plan.js';

export function splitOuterJoin(plan: Join): Plan {
  const { columns, left, right, conditions } = plan;
  const alone = (side: Plan, other: Plan): Plan =>
    project(
      filter(side, [not({ kind: 'subquery', plan: filter(other, conditions), type: BOOLEAN })]),
      columns,
      columns.map((column) => (yields(side, column) ? column : constant(null, column.type))),
    );
  const inputs = [join('inner', left, right, conditions), alone(left, right)];
  return { kind: 'union', columns, inputs: plan.type === 'full' ? [...inputs, alone(right, left)] : inputs };
}
