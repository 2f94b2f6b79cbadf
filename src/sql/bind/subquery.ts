// Subqueries in expressions. IN, ANY and ALL are spelled out with EXISTS and scalar subqueries, so that the
// optimiser and the executor know those two alone.
import type { SubLink } from 'libpg-query';
import { BOOLEAN } from '../../base/data-type.js';
import { aggregate, aggregateCall, filter } from '../build-plan.js';
import {
  and,
  call,
  COMPARISONS,
  constant,
  type Expression,
  FALSE,
  isNull,
  NEGATED,
  not,
  or,
} from '../expression.js';
import type { Plan } from '../plan.js';
import { operatorCount, outerColumns } from '../walk-plan.js';
import { type Binder, required } from './binder.js';
import type { Clause } from './clause.js';
import { toCondition } from './coerce.js';
import { readShared } from './common-table.js';
import { applyOperator } from './comparison.js';
import { bindRow } from './expression.js';
import { bindQuery } from './query.js';
import { type BoundQuery, EMPTY_SCOPE } from './scope.js';

/** A subquery with more operators than this is computed once instead of being copied. */
const COPIED_OPERATORS = 40;

function exists(plan: Plan, ...conditions: Expression[]): Expression {
  return { kind: 'subquery', plan: filter(plan, conditions), type: BOOLEAN };
}

/** Whether `left operator value` is true for some value, from the extremes instead of from every pair. */
function holdsForExtreme(
  binder: Binder,
  operator: string,
  left: Expression[],
  query: BoundQuery,
): Expression {
  const [{ column }] = query.outputs;
  const against = (name: string): Expression => {
    const result = binder.columns.make(`${name}(${column.name})`, column.type);
    const plan = aggregate(query.plan, [], [aggregateCall(result, name, [column])]);
    return applyOperator(binder, operator, left, [{ kind: 'subquery', plan, result, type: column.type }]);
  };
  const extremes = operator === '<>' ? ['min', 'max'] : [operator.startsWith('<') ? 'max' : 'min'];
  return call('coalesce', [or(extremes.map(against)), FALSE]);
}

/** True if the test is true for some row; otherwise NULL if it is NULL for some row; otherwise false. */
function bindAny(binder: Binder, left: Expression[], query: BoundQuery, node: SubLink): Expression {
  const written = binder.names(node.operName, node.location).at(-1) ?? '=';
  const right = query.outputs.map(({ column }) => column);
  // ALL is "not ANY of the opposite".
  const opposite = node.subLinkType === 'ALL_SUBLINK';
  const isComparison = COMPARISONS.includes(written);
  const operator = opposite && isComparison ? NEGATED[written] : written;
  const applied = toCondition(
    binder,
    applyOperator(binder, operator, left, right, node.location),
    'ANY or ALL',
  );
  const test = opposite && !isComparison ? not(applied) : applied;
  const { plan } = query;
  const byExtreme = left.length === 1 && isComparison && operator !== '=';
  const holds = byExtreme ? holdsForExtreme(binder, operator, left, query) : exists(plan, test);
  // The test can only be NULL where a side is. Asking that first spares a pass over all pairs of rows.
  const unknownIf = left.length === 1 ? [] : [isNull(test)];
  const unknown = or([
    exists(plan, or(right.map(isNull)), ...unknownIf),
    and([or(left.map(isNull)), exists(plan, ...unknownIf)]),
  ]);
  const any = or([holds, and([constant(null, BOOLEAN), unknown])]);
  return opposite ? not(any) : any;
}

export function bindSubquery(clause: Clause, node: SubLink): Expression {
  const { binder } = clause;
  const { subLinkType, location } = node;
  const volatileCalls = binder.statement.volatileCalls;
  const scope = { ...EMPTY_SCOPE, outer: clause.scope, inExpression: true };
  const bound = bindQuery(binder, scope, required(node.subselect));
  if (subLinkType === 'EXISTS_SUBLINK') return exists(bound.plan);
  // ANY, BETWEEN and the like read the query more than once. Random rows must be the same each time, and nested
  // queries must not multiply.
  const once = binder.statement.volatileCalls > volatileCalls || operatorCount(bound.plan) > COPIED_OPERATORS;
  const query =
    once && outerColumns(bound.plan).length === 0
      ? readShared(binder, { name: 'subquery', plan: bound.plan, readers: 1 }, bound.outputs)
      : bound;
  switch (subLinkType) {
    case 'EXPR_SUBLINK': {
      if (query.outputs.length !== 1) {
        const message = `A subquery that is used as a value must have one column, not ${query.outputs.length}. Compare a row with IN.`;
        throw binder.error('INVALID_QUERY', message, location);
      }
      const [{ column }] = query.outputs;
      return { kind: 'subquery', plan: query.plan, result: column, type: column.type };
    }
    case 'ANY_SUBLINK':
    case 'ALL_SUBLINK':
      return bindAny(binder, bindRow(clause, required(node.testexpr)), query, node);
    default:
      throw binder.unsupported('An ARRAY subquery', location);
  }
}
