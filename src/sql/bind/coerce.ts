// Giving expressions the types that their context needs.
import { BOOLEAN, TEXT } from '../../base/data-type.js';
import { rescale } from '../../base/decimal.js';
import { quoted } from '../../base/printable.js';
import { exactLimits } from '../../base/scalar.js';
import { call, type Constant, constant, type Expression } from '../expression.js';
import { readText } from '../text-cast.js';
import {
  asDecimal,
  commonType,
  convertsImplicitly,
  familyOf,
  identicalTypes,
  type SqlType,
  sqlTypeName,
} from '../types.js';
import type { Binder } from './binder.js';
import { decimalConstant } from './literals.js';

function isLiteral(expression: Expression): expression is Constant & { readonly value: string | null } {
  return expression.kind === 'constant' && expression.type.role === 'unknown';
}

/** Widens an exact constant on the spot, so that a long IN list stays a list of constants. */
function widenedConstant({ value, type: from }: Constant, to: SqlType): Constant | undefined {
  if (value === null) return constant(null, to);
  if (typeof value !== 'bigint' || !convertsImplicitly(familyOf(from), familyOf(to))) return undefined;
  const { scale } = asDecimal(from);
  if (to.kind === 'double') return constant(Number(`${value}e-${scale}`), to);
  if (to.kind === 'timestamp') return undefined;
  const widened = rescale(value, scale, asDecimal(to).scale);
  const [least, greatest] = exactLimits(to);
  return widened >= least && widened <= greatest ? constant(widened, to) : undefined;
}

/** Converts without asking whether SQL allows it here. A literal is read at once, and refused if it is bad. */
export function convert(
  binder: Binder,
  expression: Expression,
  type: SqlType,
  location?: number,
): Expression {
  if (identicalTypes(expression.type, type)) return expression;
  if (isLiteral(expression) && expression.value !== null) {
    const value = readText(expression.value, type);
    if (value !== undefined) return constant(value, type);
    throw binder.error(
      'INVALID_VALUE',
      `${quoted(expression.value)} is not a valid ${sqlTypeName(type)}.`,
      location,
    );
  }
  return (
    (expression.kind === 'constant' && widenedConstant(expression, type)) || call('cast', [expression], type)
  );
}

/** Makes text of a literal that nothing has given a type. */
export function settle(expression: Expression): Expression {
  return isLiteral(expression) ? constant(expression.value, TEXT) : expression;
}

/** A quoted number that meets a DECIMAL keeps all its digits, whatever that DECIMAL's scale. */
export function literalAsDecimal(expression: Expression): Expression {
  return (
    (isLiteral(expression) && expression.value !== null && decimalConstant(expression.value.trim())) ||
    expression
  );
}

/** The type that all the expressions can take. `what` names their context, such as `CASE`. */
export function unifiedType(
  binder: Binder,
  expressions: readonly Expression[],
  what: string,
  location?: number,
): SqlType {
  const hasDecimal = expressions.some(({ type }) => familyOf(type) === 'decimal');
  const types = (hasDecimal ? expressions.map(literalAsDecimal) : expressions).map(({ type }) => type);
  const unified = types.reduce((left, right) => {
    const common = commonType(left, right);
    if (common) return common;
    const message = `${what} cannot mix ${sqlTypeName(left)} and ${sqlTypeName(right)}. Cast one of them.`;
    throw binder.error('TYPE_MISMATCH', message, location);
  });
  return unified.role === 'unknown' ? TEXT : unified;
}

export function unify(
  binder: Binder,
  expressions: readonly Expression[],
  what: string,
  location?: number,
): Expression[] {
  const type = unifiedType(binder, expressions, what, location);
  return expressions.map((expression) => convert(binder, expression, type, location));
}

export function toCondition(
  binder: Binder,
  expression: Expression,
  what: string,
  location?: number,
): Expression {
  if (convertsImplicitly(familyOf(expression.type), 'boolean'))
    return convert(binder, expression, BOOLEAN, location);
  throw binder.error(
    'TYPE_MISMATCH',
    `${what} takes a boolean, not ${sqlTypeName(expression.type)}.`,
    location,
  );
}
