// A plan as indented lines, for EXPLAIN.
import { printable } from '../base/printable.js';
import { describeConditions, describeExpression, describeList } from '../sql/describe-expression.js';
import type { ColumnRef, Expression } from '../sql/expression.js';
import type { Aggregate, Join, Limit, Plan, SortKey } from '../sql/plan.js';
import { inputsOf, operatorsOf, replaceParts } from '../sql/walk-plan.js';
import type { Execution } from './execution.js';
import { describeScan } from './explain-scan.js';
import { joinSides } from './joins/join-keys.js';

function names(columns: readonly ColumnRef[]): string {
  return describeList(columns, describeExpression);
}

function describeKeys(keys: readonly SortKey[]): string {
  return describeList(keys, ({ column, descending, nullsFirst }) => {
    const nulls = nullsFirst === descending ? '' : nullsFirst ? ' nulls first' : ' nulls last';
    return `${describeExpression(column)}${descending ? ' desc' : ''}${nulls}`;
  });
}

/** A join's conditions name each stored column with its table, since both sides often have one of that name. */
function describeJoin(plan: Join): string {
  const { type } = plan;
  const scans = operatorsOf(plan).filter((operator) => operator.kind === 'scan');
  const qualified = (part: Expression): Expression | undefined => {
    if (part.kind !== 'column') return undefined;
    const owner = scans.find(({ sources }) => sources.has(part.id));
    return owner && { ...part, name: `${owner.table.name}.${part.name}` };
  };
  const conditions = plan.conditions.map((condition) => replaceParts(condition, qualified));
  const kind = type === 'inner' ? 'Join' : `${type[0].toUpperCase()}${type.slice(1)} join`;
  return `${kind} ${conditions.length > 0 ? `on ${describeConditions(conditions)}` : 'of all pairs'}`;
}

function describeAggregate({ keys, calls, order }: Aggregate): string {
  const title = keys.length === 0 ? 'Aggregate' : `Group by ${names(keys)}${order ? ' in code order' : ''}`;
  return calls.length === 0 ? title : `${title}: ${names(calls.map(({ output }) => output))}`;
}

function describeLimit({ count, offset }: Limit): string {
  const skips = offset.kind !== 'constant' || offset.value !== null;
  return `Limit ${describeExpression(count).replace(/^null$/, 'all')}${skips ? ` offset ${describeExpression(offset)}` : ''}`;
}

/** The operator's own line, then any lines of detail. */
function describeOperator(plan: Plan, execution: Execution): string[] {
  switch (plan.kind) {
    case 'scan':
      return describeScan(plan, execution.planner.estimator.dictionaries);
    case 'values':
      return [plan.rows.length === 0 ? 'No rows' : 'Values'];
    case 'filter':
      return [`Filter ${describeConditions(plan.conditions)}`];
    case 'project':
      return [
        `Compute ${describeList(
          plan.expressions.filter(({ kind }) => kind !== 'column'),
          describeExpression,
        )}`,
      ];
    case 'join':
      return [describeJoin(plan)];
    case 'aggregate':
      return [describeAggregate(plan)];
    case 'window': {
      const partition = plan.partition.length > 0 ? ` by ${names(plan.partition)}` : '';
      const order = plan.order.length > 0 ? ` in order of ${describeKeys(plan.order)}` : '';
      return [`Window${partition}${order}: ${names(plan.calls.map(({ output }) => output))}`];
    }
    case 'sort':
      return [`${plan.top === undefined ? 'Sort' : `Top ${plan.top}`} by ${describeKeys(plan.keys)}`];
    case 'limit':
      return [describeLimit(plan)];
    case 'union':
      return ['Union all'];
    case 'supplied':
      return [`Read ${printable(plan.label)}`];
    case 'recursive':
      return [plan.distinct ? 'Recursive union' : 'Recursive union all'];
    case 'shared':
      return [`Read ${printable(plan.query.name)}`];
    case 'apply':
      return [
        `Subquery ${plan.atOnce ? 'once for all values' : 'for each value'} of ${names(plan.correlated)}`,
      ];
  }
}

function measurements(plan: Plan, execution: Execution): string {
  const estimate = `estimated ${Math.round(execution.planner.estimator.rows(plan))}`;
  if (execution.settings.dryRun) return estimate;
  const statistics = execution.statistics.get(plan);
  if (!statistics) return `${estimate}, never run`;
  const { rows, elapsedMs, segmentsSkipped } = statistics;
  const skipped =
    plan.kind === 'scan' ? `, segments skipped ${segmentsSkipped} of ${plan.table.segments.length}` : '';
  return `${estimate}, rows ${rows}, time ${elapsedMs.toFixed(2)} ms${skipped}`;
}

function linesOf(plan: Plan, execution: Execution, role = ''): string[] {
  // A projection that only renames does no work.
  if (plan.kind === 'project' && plan.expressions.every(({ kind }) => kind === 'column'))
    return linesOf(plan.input, execution, role);
  const [title, ...details] = describeOperator(plan, execution);
  const inputs = plan.kind === 'apply' && plan.atOnce ? [plan.input, plan.subquery] : inputsOf(plan);
  const built = plan.kind === 'join' ? joinSides(plan).build : undefined;
  const below = inputs.flatMap((input) => linesOf(input, execution, input === built ? 'Build: ' : ''));
  return [
    `${role}${title}  (${measurements(plan, execution)})`,
    ...[...details, ...below].map((line) => `  ${line}`),
  ];
}

/** The plan's lines, then those of the plans beside it. They show what was measured if the execution has run. */
export function explain(plan: Plan, execution: Execution): string[] {
  const beside = execution.planner.sidePlans.flatMap(({ title, plan: side }) => [
    `${printable(title)}:`,
    ...linesOf(side, execution).map((line) => `  ${line}`),
  ]);
  return [...linesOf(plan, execution), ...beside];
}
