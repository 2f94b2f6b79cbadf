// What binder, optimiser and executor need to know about an expression.
import { MAX_DECIMAL_PRECISION } from '../base/data-type.js';
import { memoise } from '../base/memoise.js';
import { type Call, COMPARISONS, contains, type Expression } from './expression.js';
import { asDecimal, convertsImplicitly, familyOf, sqlTypeName, wholeDigits } from './types.js';

const VOLATILE = new Set(['random']);
const INFALLIBLE = new Set([
  ...COMPARISONS,
  ...['and', 'or', 'not', 'is null', 'same', 'in', 'case', 'coalesce', 'greatest', 'least'],
  ...['lower', 'upper', 'initcap', 'length', 'octet_length', 'left', 'right', 'btrim', 'ltrim', 'rtrim'],
  ...['starts_with', 'strpos', 'translate', 'reverse', 'ascii', 'md5'],
  ...['random', 'sign', 'floor', 'ceil', 'extract', 'elapsed', 'span', 'age'],
  ...['&', '|', '#', '<<', '>>', 'cbrt', 'radians', 'atan', 'atan2'],
]);
/** These fail for a bad pattern only, and a constant one is bad for every row. */
const PATTERN_TESTS = new Set(['like', 'regexp_like', 'matches']);
/** These can give a value although an argument is NULL. All others then give NULL. */
const NULL_TOLERANT = new Set([
  ...['and', 'or', 'is null', 'same', 'case', 'coalesce', 'greatest', 'least', 'tolerant'],
  ...['concat', 'concat_ws'],
]);

let nextIdentity = 0;

/** Equal for expressions that are written alike, and so have the same value in any row. */
export const expressionKey: (expression: Expression) => string = memoise((expression) => {
  if (expression.kind === 'column') return `#${expression.id}`;
  if (expression.kind === 'subquery' || (expression.kind === 'call' && VOLATILE.has(expression.name))) {
    return `@${nextIdentity++}`;
  }
  const type = `${sqlTypeName(expression.type)}${expression.type.role ?? ''}`;
  if (expression.kind === 'call')
    return `${expression.name}(${expression.args.map(expressionKey).join()})${type}`;
  const { value } = expression;
  return `${typeof value === 'string' ? JSON.stringify(value) : Object.is(value, -0) ? '-0' : String(value)}:${type}`;
});

/** Each expression once, in order of first appearance. */
export function distinctExpressions<E extends Expression>(expressions: readonly E[]): E[] {
  if (expressions.length < 2) return [...expressions];
  return [...new Map(expressions.map((expression) => [expressionKey(expression), expression])).values()];
}

/** The number of nodes, counting a shared part as often as it is used. */
export const expressionSize: (expression: Expression) => number = memoise((expression) =>
  expression.kind === 'call' ? expression.args.reduce((size, arg) => size + expressionSize(arg), 1) : 1,
);

export function isVolatile(expression: Expression): boolean {
  return contains(expression, (part) => part.kind === 'call' && VOLATILE.has(part.name));
}

export function hasSubquery(expression: Expression): boolean {
  return contains(expression, (part) => part.kind === 'subquery');
}

/** Whether a NULL in any argument makes the call NULL. */
export function isStrict({ name }: Call): boolean {
  return !NULL_TOLERANT.has(name);
}

function castCanFail({ args: [{ type: from }], type: to }: Call): boolean {
  if (to.kind === 'text') return false;
  if (!convertsImplicitly(familyOf(from), familyOf(to))) return true;
  return to.kind === 'decimal' && (wholeDigits(to) < wholeDigits(from) || to.scale < asDecimal(from).scale);
}

function callCanFail(expression: Call): boolean {
  const { name, args, type } = expression;
  if (name === 'cast') return castCanFail(expression);
  if (PATTERN_TESTS.has(name)) return args.slice(1).some(({ kind }) => kind !== 'constant');
  // A DECIMAL result has been given all the digits that it can need, unless it ran into the cap.
  if (['+', '-', '*'].includes(name) && type.kind === 'decimal')
    return type.precision === MAX_DECIMAL_PRECISION;
  return !INFALLIBLE.has(name);
}

/** Whether some row could make it throw, in which case it must never be computed for a row that SQL skips. */
export const canFail: (expression: Expression) => boolean = memoise((expression) => {
  if (expression.kind === 'subquery') return expression.result !== undefined;
  if (expression.kind !== 'call' || expression.name === 'tolerant') return false;
  return callCanFail(expression) || expression.args.some(canFail);
});
