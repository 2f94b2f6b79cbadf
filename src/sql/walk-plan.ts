// The shape of each operator, in one place, for code that treats all operators alike.
import { memoise } from '../base/memoise.js';
import { type ColumnId, type ColumnRef, type Expression, mapArgs } from './expression.js';
import type { AggregateCall, Plan } from './plan.js';

/** The plans whose rows the operator reads. Subqueries and shared queries are plans of their own. */
export function inputsOf(plan: Plan): readonly Plan[] {
  if (plan.kind === 'join') return [plan.left, plan.right];
  if (plan.kind === 'recursive') return [plan.seed, plan.step];
  if (plan.kind === 'union') return plan.inputs;
  return 'input' in plan ? [plan.input] : [];
}

/** The operator and all below it. */
export function operatorsOf(plan: Plan): Plan[] {
  const operators = [plan];
  for (const operator of operators) operators.push(...inputsOf(operator));
  return operators;
}

/** The same operator over other inputs, which must yield the columns that it uses. */
export function mapInputs(plan: Plan, map: (input: Plan) => Plan): Plan {
  const before = inputsOf(plan);
  const inputs = before.map((input) => map(input));
  if (inputs.every((input, index) => input === before[index])) return plan;
  if (plan.kind === 'join') return { ...plan, left: inputs[0], right: inputs[1] };
  if (plan.kind === 'recursive') return { ...plan, seed: inputs[0], step: inputs[1] };
  if (plan.kind === 'union') return { ...plan, inputs };
  return 'input' in plan ? { ...plan, input: inputs[0] } : plan;
}

/** Applies a rule to every operator, inputs first. */
export function rewriteUp(plan: Plan, rule: (operator: Plan) => Plan): Plan {
  return rule(mapInputs(plan, (input) => rewriteUp(input, rule)));
}

export function expressionsOf(plan: Plan): readonly Expression[] {
  if ('conditions' in plan) return plan.conditions;
  if (plan.kind === 'project') return plan.expressions;
  if (plan.kind === 'values') return plan.rows.flat();
  if (plan.kind === 'limit') return [plan.count, plan.offset];
  return plan.kind === 'apply' ? [plan.guard] : [];
}

export function mapExpressions(plan: Plan, map: (expression: Expression) => Expression): Plan {
  const mapAll = (expressions: readonly Expression[]): Expression[] => expressions.map((each) => map(each));
  if ('conditions' in plan) return { ...plan, conditions: mapAll(plan.conditions) };
  if (plan.kind === 'project') return { ...plan, expressions: mapAll(plan.expressions) };
  if (plan.kind === 'values') return { ...plan, rows: plan.rows.map(mapAll) };
  if (plan.kind === 'limit') return { ...plan, count: map(plan.count), offset: map(plan.offset) };
  return plan.kind === 'apply' ? { ...plan, guard: map(plan.guard) } : plan;
}

/** The call's arguments, then its ORDER BY columns. */
export function columnsOfCall({ args, order }: AggregateCall): ColumnRef[] {
  return [...args, ...order.map(({ column }) => column)];
}

/** The columns that the operator itself computes with, as opposed to passing them on. */
export function columnsReadBy(plan: Plan): readonly ColumnRef[] {
  switch (plan.kind) {
    case 'aggregate':
      return [...plan.keys, ...plan.calls.flatMap(columnsOfCall)];
    case 'window':
      return [
        ...plan.partition,
        ...plan.order.map((key) => key.column),
        ...plan.calls.flatMap(columnsOfCall),
        ...plan.calls
          .flatMap(({ frame }) => [...frame.start.operands, ...frame.end.operands])
          .flatMap(columnsIn),
      ];
    case 'sort':
      return plan.keys.map((key) => key.column);
    case 'apply':
      return [...plan.correlated, ...columnsIn(plan.guard)];
    default:
      return expressionsOf(plan).flatMap(columnsIn);
  }
}

export function distinctColumns(columns: readonly ColumnRef[]): ColumnRef[] {
  return [...new Map(columns.map((column) => [column.id, column])).values()];
}

export function idsOf(columns: readonly ColumnRef[]): Set<ColumnId> {
  return new Set(columns.map(({ id }) => id));
}

/** The columns that an expression needs, those that its subqueries take from outside included. */
export const columnsIn: (expression: Expression) => readonly ColumnRef[] = memoise((expression) => {
  if (expression.kind === 'call') return distinctColumns(expression.args.flatMap(columnsIn));
  if (expression.kind === 'subquery') return outerColumns(expression.plan);
  return expression.kind === 'column' ? [expression] : [];
});

export function usesOnly(expression: Expression, ids: ReadonlySet<ColumnId>): boolean {
  return columnsIn(expression).every(({ id }) => ids.has(id));
}

/** The columns that a plan takes from the queries around it. */
export const outerColumns: (plan: Plan) => readonly ColumnRef[] = memoise((plan) => {
  const inputs = inputsOf(plan);
  const own = plan.kind === 'scan' ? plan.sources : idsOf(inputs.flatMap((input) => input.columns));
  return distinctColumns([
    ...columnsReadBy(plan).filter(({ id }) => !own.has(id)),
    ...inputs.flatMap(outerColumns),
  ]);
});

/** The operators of an expression's subqueries. */
export const operatorsWithin: (expression: Expression) => number = memoise((expression) => {
  if (expression.kind === 'subquery') return operatorCount(expression.plan);
  return expression.kind === 'call' ? sumWithin(expression.args) : 0;
});

function sumWithin(expressions: readonly Expression[]): number {
  return expressions.reduce(
    (sum, each) => sum + (each.kind === 'call' || each.kind === 'subquery' ? operatorsWithin(each) : 0),
    0,
  );
}

/** The operators of a plan and its subqueries, counting a part as often as it is used. Shared queries count as one. */
export const operatorCount: (plan: Plan) => number = memoise((plan) =>
  inputsOf(plan).reduce((sum, input) => sum + operatorCount(input), 1 + sumWithin(expressionsOf(plan))),
);

/** Replaces parts of every expression of a plan, in its subqueries too. `replace` sees a part before its arguments. */
export function replaceInPlan(plan: Plan, replace: (part: Expression) => Expression | undefined): Plan {
  return rewriteUp(plan, (operator) => mapExpressions(operator, (each) => replaceParts(each, replace)));
}

export function replaceParts(
  expression: Expression,
  replace: (part: Expression) => Expression | undefined,
): Expression {
  const replacement = replace(expression);
  if (replacement) return replacement;
  if (expression.kind === 'subquery') return { ...expression, plan: replaceInPlan(expression.plan, replace) };
  return mapArgs(expression, (arg) => replaceParts(arg, replace));
}

/** For `replaceParts` and `replaceInPlan`: puts `expressions[i]` in the place of `columns[i]`. */
export function substitution(
  columns: readonly ColumnRef[],
  expressions: readonly Expression[],
): (part: Expression) => Expression | undefined {
  const byId = new Map(columns.map(({ id }, index) => [id, expressions[index]]));
  return (part) => (part.kind === 'column' ? byId.get(part.id) : undefined);
}
