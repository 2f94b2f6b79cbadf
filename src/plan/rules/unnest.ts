// Rewrites a correlated subquery to run once for many outer values. Those values arrive as rows, the bindings,
// whose first column numbers them. They are joined in where the subquery first needs them, and every operator
// above keeps them apart: it groups, partitions or limits by binding. (Neumann and Kemper's unnesting.)
import { BIGINT } from '../../base/data-type.js';
import { aggregate, filter, join, numberRows, project, window } from '../../sql/build-plan.js';
import { call, type ColumnMaker, constant, type Expression } from '../../sql/expression.js';
import { isVolatile } from '../../sql/expression-facts.js';
import type { Aggregate, Join, Limit, Plan } from '../../sql/plan.js';
import { outerColumns } from '../../sql/walk-plan.js';

/** A join of rows that belong to the same binding. `right` has `columns` and the bindings' columns. */
function joinByBinding(
  type: Join['type'],
  left: Plan,
  right: Plan,
  columns: Plan['columns'],
  conditions: readonly Expression[],
  { columns: [number] }: Plan,
  maker: ColumnMaker,
): Plan {
  const other = maker.make(number.name, number.type);
  return join(type, left, project(right, [other, ...columns], [number, ...columns]), [
    call('=', [number, other]),
    ...conditions,
  ]);
}

function unnestJoin(plan: Join, bindings: Plan, maker: ColumnMaker): Plan | undefined {
  const { type, conditions } = plan;
  if (type === 'full') return undefined;
  if (type === 'inner' && outerColumns(plan.left).length === 0) {
    const right = unnest(plan.right, bindings, maker);
    return right && join(type, plan.left, right, conditions);
  }
  const left = unnest(plan.left, bindings, maker);
  if (outerColumns(plan.right).length === 0) return left && join(type, left, plan.right, conditions);
  const right = unnest(plan.right, bindings, maker);
  return left && right && joinByBinding(type, left, right, plan.right.columns, conditions, bindings, maker);
}

/** Without keys, an aggregate has a row even for a binding with no input: NULL for all but the counts. */
function unnestAggregate(plan: Aggregate, input: Plan, bindings: Plan, maker: ColumnMaker): Plan {
  if (plan.keys.length > 0) return aggregate(input, [...bindings.columns, ...plan.keys], plan.calls);
  const calls = plan.calls.map((each) => ({
    ...each,
    output: maker.make(each.output.name, each.output.type),
  }));
  const outputs = calls.map(({ output }) => output);
  const joined = joinByBinding(
    'left',
    bindings,
    aggregate(input, [bindings.columns[0]], calls),
    outputs,
    [],
    bindings,
    maker,
  );
  const values = calls.map(({ name, output }) =>
    name === 'count' ? call('coalesce', [output, constant(0n, BIGINT)], BIGINT) : output,
  );
  return project(
    joined,
    [...bindings.columns, ...plan.calls.map(({ output }) => output)],
    [...bindings.columns, ...values],
  );
}

function unnestLimit({ input, count, offset }: Limit, bindings: Plan, maker: ColumnMaker): Plan | undefined {
  if (count.kind !== 'constant' || offset.kind !== 'constant') return undefined;
  if (Number(count.value) < 0 || Number(offset.value) < 0) return undefined;
  const rows = unnest(input.kind === 'sort' ? input.input : input, bindings, maker);
  const position = maker.make('row_number()', BIGINT);
  const skipped = constant(offset.value ?? 0n, BIGINT);
  const conditions = [call('>', [position, skipped])];
  if (count.value !== null) conditions.push(call('<=', [call('-', [position, skipped], BIGINT), count]));
  return (
    rows &&
    filter(
      numberRows(rows, [bindings.columns[0]], input.kind === 'sort' ? input.keys : [], position),
      conditions,
    )
  );
}

/** A plan with the subquery's rows for each binding, and the bindings' columns. Undefined if no rule applies. */
export function unnest(plan: Plan, bindings: Plan, maker: ColumnMaker): Plan | undefined {
  if (outerColumns(plan).length === 0) return join('inner', bindings, plan, []);
  if (plan.kind === 'join') return unnestJoin(plan, bindings, maker);
  if (plan.kind === 'limit') return unnestLimit(plan, bindings, maker);
  if (plan.kind === 'union') {
    const inputs = plan.inputs.map((input) => unnest(input, bindings, maker));
    if (!inputs.every((input) => input !== undefined)) return undefined;
    return { kind: 'union', columns: [...bindings.columns, ...plan.columns], inputs };
  }
  const input = 'input' in plan ? unnest(plan.input, bindings, maker) : undefined;
  if (!input) return undefined;
  switch (plan.kind) {
    case 'filter':
      return filter(input, plan.conditions);
    case 'project':
      if (plan.expressions.some(isVolatile)) return undefined;
      return project(
        input,
        [...bindings.columns, ...plan.columns],
        [...bindings.columns, ...plan.expressions],
      );
    case 'aggregate':
      return unnestAggregate(plan, input, bindings, maker);
    case 'window':
      return window(input, [bindings.columns[0], ...plan.partition], plan.order, plan.calls);
    case 'sort':
      return { ...plan, columns: input.columns, input };
    default:
      return undefined;
  }
}
