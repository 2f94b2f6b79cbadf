import type { A_Expr, Node } from 'libpg-query';
import { and, call, constant, type Expression, not, or } from '../expression.js';
import { itemsOf, required } from './binder.js';
import { bindCast } from './cast.js';
import type { Clause } from './clause.js';
import { settle, toCondition, unify } from './coerce.js';
import { applyOperator, compare, inList } from './comparison.js';
import { bindExpression, bindRow, locationOf } from './expression.js';
import { SCALAR_FUNCTIONS } from './functions/index.js';
import { parameterConstant, parameterValue } from './literals.js';

function bindIn(clause: Clause, left: Expression[], { rexpr, location }: A_Expr): Expression {
  const rows = itemsOf(rexpr).map((item) => bindRow(clause, item));
  if (left.length === 1 && rows.every((row) => row.length === 1)) {
    return inList(clause.binder, left[0], rows.flat(), location);
  }
  return or(rows.map((row) => applyOperator(clause.binder, '=', left, row, location)));
}

function bindBetween(
  clause: Clause,
  value: Expression[],
  { kind = 'AEXPR_BETWEEN', rexpr, location }: A_Expr,
): Expression {
  const [first, second] = itemsOf(rexpr).map((item) => bindRow(clause, item));
  const within = (low: Expression[], high: Expression[]): Expression =>
    and([
      applyOperator(clause.binder, '>=', value, low, location),
      applyOperator(clause.binder, '<=', value, high, location),
    ]);
  const between = kind.endsWith('SYM')
    ? or([within(first, second), within(second, first)])
    : within(first, second);
  return kind.includes('NOT') ? not(between) : between;
}

/** The elements of `ARRAY[…]` or of an array parameter. Arrays exist nowhere else. */
function bindArray(clause: Clause, node: Node): Expression[] {
  const { binder } = clause;
  if ('A_ArrayExpr' in node)
    return (node.A_ArrayExpr.elements ?? []).map((item) => bindExpression(clause, item));
  if ('TypeCast' in node && node.TypeCast.typeName?.arrayBounds) {
    const { arrayBounds, ...elementType } = node.TypeCast.typeName;
    const elements = binder.nested(() => bindArray(clause, required(node.TypeCast.arg)));
    return elements.map((element) => bindCast(binder, element, elementType));
  }
  if ('ParamRef' in node) {
    const values = parameterValue(binder, node.ParamRef);
    if (Array.isArray(values))
      return Array.from(values, (value) => parameterConstant(binder, node.ParamRef, value));
  }
  throw binder.unsupported(
    'ANY or ALL over anything but a subquery, ARRAY[…] or an array parameter',
    locationOf(node),
  );
}

function bindQuantified(clause: Clause, operator: string, left: Expression[], node: A_Expr): Expression {
  const { binder } = clause;
  const items = bindArray(clause, required(node.rexpr));
  const any = node.kind === 'AEXPR_OP_ANY';
  if (left.length === 1 && operator === (any ? '=' : '<>')) {
    const listed = inList(binder, left[0], items, node.location);
    return any ? listed : not(listed);
  }
  const tests = items.map((item) =>
    toCondition(
      binder,
      applyOperator(binder, operator, left, [item], node.location),
      'ANY or ALL',
      node.location,
    ),
  );
  return any ? or(tests) : and(tests);
}

function bindNullIf(clause: Clause, { lexpr, rexpr, location }: A_Expr): Expression {
  const operands = [required(lexpr), required(rexpr)].map((operand) => bindExpression(clause, operand));
  const [left, right] = unify(clause.binder, operands, 'NULLIF', location);
  // The result keeps the first operand's type unless the comparison had to change its kind.
  const value =
    operands[0].type.role === 'unknown' || left.type.kind !== operands[0].type.kind ? left : operands[0];
  const equal = compare(clause.binder, '=', left, right, location);
  return call('case', [equal, constant(null, value.type), settle(value)], value.type);
}

export function bindOperator(clause: Clause, node: A_Expr): Expression {
  const { binder } = clause;
  const { kind, lexpr, rexpr, location } = node;
  const operator = binder.names(node.name, location).at(-1) ?? '';
  if (!lexpr)
    return SCALAR_FUNCTIONS.bind(binder, operator, [bindExpression(clause, required(rexpr))], location);
  if (kind === 'AEXPR_NULLIF') return bindNullIf(clause, node);
  const left = bindRow(clause, lexpr);
  const binary = (name: string): Expression =>
    applyOperator(binder, name, left, bindRow(clause, required(rexpr)), location);
  switch (kind) {
    case 'AEXPR_IN':
      return operator === '=' ? bindIn(clause, left, node) : not(bindIn(clause, left, node));
    case 'AEXPR_BETWEEN':
    case 'AEXPR_NOT_BETWEEN':
    case 'AEXPR_BETWEEN_SYM':
    case 'AEXPR_NOT_BETWEEN_SYM':
      return bindBetween(clause, left, node);
    case 'AEXPR_OP_ANY':
    case 'AEXPR_OP_ALL':
      return bindQuantified(clause, operator, left, node);
    case 'AEXPR_DISTINCT':
      return not(binary('same'));
    case 'AEXPR_NOT_DISTINCT':
      return binary('same');
    default:
      return binary(operator);
  }
}
