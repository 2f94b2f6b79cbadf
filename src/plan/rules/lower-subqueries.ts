// Takes correlated subqueries out of expressions: into semi and anti joins where they are plain conditions, and
// otherwise into an `apply` operator that computes them as a column.
import { BOOLEAN, INTEGER } from '../../base/data-type.js';
import { assert, LexicolError } from '../../base/errors.js';
import { filter, firstRows, join, project } from '../../sql/build-plan.js';
import {
  and,
  call,
  type Call,
  type ColumnMaker,
  contains,
  type Expression,
  FALSE,
  isCall,
  isNull,
  mapArgs,
  not,
  type Subquery,
  TRUE,
} from '../../sql/expression.js';
import { canFail, hasSubquery, isVolatile } from '../../sql/expression-facts.js';
import type { Apply, Join, Plan } from '../../sql/plan.js';
import {
  expressionsOf,
  idsOf,
  mapInputs,
  operatorsOf,
  outerColumns,
  replaceParts,
  substitution,
  usesOnly,
} from '../../sql/walk-plan.js';
import { splitOuterJoin } from './split-outer-join.js';
import { unnest } from './unnest.js';

/** Each split doubles or triples the plan below it. */
const SPLIT_JOINS = 6;

function isCorrelated(expression: Expression): boolean {
  return contains(expression, (part) => part.kind === 'subquery' && outerColumns(part.plan).length > 0);
}

/** Splits a subquery into rows that use no outer column and conditions that tie them to the outer query. */
function pullUp(
  plan: Plan,
  above: readonly Expression[] = [],
): { rows: Plan; conditions: Expression[] } | undefined {
  if (outerColumns(plan).length === 0) {
    const ids = idsOf(plan.columns);
    const own = above.filter(
      (condition) => usesOnly(condition, ids) && (!canFail(condition) || hasSubquery(condition)),
    );
    const conditions = above.filter((condition) => !own.includes(condition));
    return conditions.some(isCorrelated) ? undefined : { rows: filter(plan, own), conditions };
  }
  if (plan.kind === 'filter') return pullUp(plan.input, [...plan.conditions, ...above]);
  if (plan.kind === 'sort') return pullUp(plan.input, above);
  if (plan.kind !== 'project' || plan.expressions.some(isVolatile)) return undefined;
  const replace = substitution(plan.columns, plan.expressions);
  return pullUp(
    plan.input,
    above.map((condition) => replaceParts(condition, replace)),
  );
}

/** For which rows argument `index` of a call is computed, given the arguments before it. */
function reaches({ name }: Call, before: readonly Expression[], index: number): Expression[] {
  const is = (condition: Expression, value: Expression): Expression => call('same', [condition, value]);
  if (name === 'and' || name === 'or')
    return before.map((term) => not(is(term, name === 'and' ? FALSE : TRUE)));
  if (name === 'coalesce') return before.map(isNull);
  if (name !== 'case') return [];
  const taken = (at: number): boolean => at === index - 1 && index % 2 === 1;
  return before.flatMap((arg, at) => (at % 2 === 1 ? [] : [taken(at) ? is(arg, TRUE) : not(is(arg, TRUE))]));
}

/** Stacks `apply` operators on a plan for the subqueries of expressions over it. */
class Applier {
  constructor(
    public plan: Plan,
    readonly maker: ColumnMaker,
    readonly optimise: boolean,
  ) {}

  /** The expression with columns in the place of its subqueries, which are computed only where `guards` hold. */
  extract(expression: Expression, guards: readonly Expression[] = []): Expression {
    if (!isCorrelated(expression)) return expression;
    if (expression.kind === 'subquery') return this.#apply(expression, and(guards));
    const before: Expression[] = [];
    return mapArgs(expression, (arg, index) => {
      const inner = isCorrelated(arg) ? [...guards, ...reaches(expression as Call, before, index)] : [];
      before.push(this.extract(arg, inner.some(isVolatile) ? guards : inner));
      return before[index];
    });
  }

  #apply(subquery: Subquery, guard: Expression): Expression {
    const { maker, plan: input } = this;
    const correlated = outerColumns(subquery.plan);
    const result = subquery.result ?? maker.make('exists', BOOLEAN);
    const output = maker.make(subquery.result ? '(subquery)' : 'exists(subquery)', subquery.type);
    const inTurn = subquery.result ? subquery.plan : project(firstRows(subquery.plan, 1), [result], [TRUE]);
    const apply: Apply = {
      kind: 'apply',
      columns: [...input.columns, output],
      input,
      correlated,
      guard,
      subquery: inTurn,
      result,
      output,
    };
    this.plan = (this.optimise && this.#atOnce(apply, subquery)) || apply;
    return subquery.result ? output : call('coalesce', [output, FALSE]);
  }

  #atOnce(apply: Apply, subquery: Subquery): Apply | undefined {
    const number = this.maker.make('binding', INTEGER);
    const bindings: Plan = {
      kind: 'supplied',
      columns: [number, ...apply.correlated],
      key: number.id,
      label: 'outer values',
    };
    const pulled = subquery.result ? undefined : pullUp(subquery.plan);
    const rows = pulled
      ? join('semi', bindings, pulled.rows, pulled.conditions)
      : unnest(subquery.result ? subquery.plan : firstRows(subquery.plan, 1), bindings, this.maker);
    if (!rows) return undefined;
    const plan = project(rows, [number, apply.result], [number, subquery.result ?? TRUE]);
    return { ...apply, subquery: plan, atOnce: { key: number.id, number } };
  }
}

function asJoin(input: Plan, condition: Expression): Plan | undefined {
  const subquery = isCall(condition, 'not') ? condition.args[0] : condition;
  const pulled = subquery.kind === 'subquery' && !subquery.result ? pullUp(subquery.plan) : undefined;
  return pulled && join(subquery === condition ? 'semi' : 'anti', input, pulled.rows, pulled.conditions);
}

function lowerFilter(
  input: Plan,
  conditions: readonly Expression[],
  maker: ColumnMaker,
  optimise: boolean,
): Plan {
  let plan = filter(
    input,
    conditions.filter((condition) => !isCorrelated(condition)),
  );
  for (const condition of conditions.filter(isCorrelated)) {
    const applier = new Applier(plan, maker, optimise);
    const joined = optimise ? asJoin(plan, condition) : undefined;
    const remaining = joined ? [] : [applier.extract(condition)];
    plan = joined ?? filter(applier.plan, remaining);
  }
  return plan;
}

function needsBothSides(part: Expression, plan: Join): boolean {
  if (part.kind === 'call') return part.args.some((arg) => needsBothSides(arg, plan));
  return [plan.left, plan.right].every(({ columns }) => !usesOnly(part, idsOf(columns)));
}

function mustSplit(plan: Plan): boolean {
  return plan.kind === 'join' && plan.type !== 'inner' && needsBothSides(and(plan.conditions), plan);
}

/** An outer join's condition cannot move above it, so each subquery is computed on the side that it depends on. */
function lowerOuterJoin(plan: Join, maker: ColumnMaker, optimise: boolean): Plan {
  if (mustSplit(plan)) {
    const operators = operatorsOf(plan);
    if (
      operators.filter(mustSplit).length <= SPLIT_JOINS &&
      !operators.flatMap(expressionsOf).some(isVolatile)
    )
      return splitOuterJoin(plan);
    throw new LexicolError(
      'UNSUPPORTED',
      `A subquery in an outer join's ON that uses both sides is not supported with random(), or in more than ${SPLIT_JOINS} nested joins.`,
    );
  }
  const sides = [plan.left, plan.right].map((side) => new Applier(side, maker, optimise));
  const plain = plan.conditions.filter((each) => !isCorrelated(each) && !canFail(each) && !isVolatile(each));
  const extract = (part: Expression): Expression => {
    if (!isCorrelated(part)) return part;
    for (const side of sides) {
      const ids = idsOf(side.plan.columns);
      if (usesOnly(part, ids))
        return side.extract(
          part,
          plain.filter((each) => usesOnly(each, ids)),
        );
    }
    return mapArgs(part, extract);
  };
  const conditions = plan.conditions.map(extract);
  return join(plan.type, sides[0].plan, sides[1].plan, conditions);
}

function lowerOperator(plan: Plan, maker: ColumnMaker, optimise: boolean): Plan {
  if (!expressionsOf(plan).some(isCorrelated)) return plan;
  if (plan.kind === 'filter') return lowerFilter(plan.input, plan.conditions, maker, optimise);
  if (plan.kind === 'join') {
    if (plan.type !== 'inner') return lowerOuterJoin(plan, maker, optimise);
    return lowerFilter({ ...plan, conditions: [] }, plan.conditions, maker, optimise);
  }
  assert(
    plan.kind === 'project',
    'only filters, joins and projections have rows for a subquery to depend on',
  );
  const applier = new Applier(plan.input, maker, optimise);
  const expressions = plan.expressions.map((expression) => applier.extract(expression));
  return project(applier.plan, plan.columns, expressions);
}

/** The plan must use no outer column. Without `optimise`, every subquery runs once for each outer value. */
export function lowerSubqueries(plan: Plan, maker: ColumnMaker, optimise: boolean): Plan {
  return mapInputs(lowerOperator(plan, maker, optimise), (input) => lowerSubqueries(input, maker, optimise));
}
