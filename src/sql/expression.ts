// Typed expressions: immutable plain data, so that subtrees can be shared and facts about them cached.
import { BOOLEAN } from '../base/data-type.js';
import type { Scalar } from '../base/scalar.js';
import type { Plan } from './plan.js';
import type { SqlType } from './types.js';

/** Unique within a statement. A column keeps its id for as long as operators pass it on unchanged. */
export type ColumnId = number;

export interface ColumnRef {
  readonly kind: 'column';
  readonly id: ColumnId;
  /** For EXPLAIN and messages only. */
  readonly name: string;
  readonly type: SqlType;
}

export interface Constant {
  readonly kind: 'constant';
  readonly value: Scalar;
  readonly type: SqlType;
}

/**
 * A function or operator, whose arguments already have the types that it needs. Beside those in
 * `bind/signatures.ts` there are:
 *
 * | name                            | arguments                                                     |
 * | ------------------------------- | ------------------------------------------------------------- |
 * | `and`, `or`, `not`, `is null`   |                                                               |
 * | `=` `<>` `<` `<=` `>` `>=`      | two values of one type                                        |
 * | `same`                          | likewise: IS NOT DISTINCT FROM                                |
 * | `in`                            | a value, then constants of its type that are not NULL         |
 * | `case`                          | condition, result, condition, result, …, the ELSE result      |
 * | `coalesce`, `greatest`, `least` | values of one type                                            |
 * | `cast`                          | a value, converted to the call's type                         |
 * | `tolerant`                      | a condition, which counts as true where computing it fails    |
 * | `fail`                          | an error's code and message, thrown for any row that gets here |
 */
export interface Call {
  readonly kind: 'call';
  readonly name: string;
  readonly args: readonly Expression[];
  readonly type: SqlType;
}

/** With a `result`, its value in the plan's only row. Without, whether the plan has any row. */
export interface Subquery {
  readonly kind: 'subquery';
  readonly plan: Plan;
  readonly result?: ColumnRef;
  readonly type: SqlType;
}

export type Expression = ColumnRef | Constant | Call | Subquery;

export const COMPARISONS: readonly string[] = ['=', '<>', '<', '<=', '>', '>='];
/** `a < b` is `b > a`. */
export const MIRRORED: Readonly<Record<string, string>> = {
  '=': '=',
  '<>': '<>',
  '<': '>',
  '<=': '>=',
  '>': '<',
  '>=': '<=',
};
/** `not a < b` is `a >= b`, for NULL and NaN too. */
export const NEGATED: Readonly<Record<string, string>> = {
  '=': '<>',
  '<>': '=',
  '<': '>=',
  '<=': '>',
  '>': '<=',
  '>=': '<',
};

export const TRUE = constant(true, BOOLEAN);
export const FALSE = constant(false, BOOLEAN);

/** Hands out the column ids of one statement. */
export class ColumnMaker {
  #nextId = 0;

  make(name: string, type: SqlType): ColumnRef {
    return { kind: 'column', id: this.#nextId++, name, type };
  }
}

export function constant(value: Scalar, type: SqlType): Constant {
  return { kind: 'constant', value, type };
}

export function call(name: string, args: readonly Expression[], type: SqlType = BOOLEAN): Call {
  return { kind: 'call', name, args, type };
}

export function isCall<Name extends string>(
  expression: Expression,
  name: Name,
): expression is Call & { readonly name: Name } {
  return expression.kind === 'call' && expression.name === name;
}

export function isConstant(expression: Expression, value: Scalar): boolean {
  return expression.kind === 'constant' && expression.value === value;
}

export function and(terms: readonly Expression[]): Expression {
  return terms.length > 1 ? call('and', terms) : (terms[0] ?? TRUE);
}

export function or(terms: readonly Expression[]): Expression {
  return terms.length > 1 ? call('or', terms) : (terms[0] ?? FALSE);
}

export function not(condition: Expression): Expression {
  return call('not', [condition]);
}

export function isNull(value: Expression): Expression {
  return call('is null', [value]);
}

/** The terms of nested ANDs, without those that are plainly true. */
export function conjuncts(condition: Expression): Expression[] {
  if (isCall(condition, 'and')) return condition.args.flatMap(conjuncts);
  return isConstant(condition, true) ? [] : [condition];
}

/** The same call with other arguments, or the very same object if none changed. */
export function mapArgs(
  expression: Expression,
  map: (arg: Expression, index: number) => Expression,
): Expression {
  if (expression.kind !== 'call') return expression;
  const args = expression.args.map(map);
  return args.every((arg, index) => arg === expression.args[index]) ? expression : { ...expression, args };
}

/** Whether the expression or a part of it passes the test. It does not look into subqueries' plans. */
export function contains(expression: Expression, test: (part: Expression) => boolean): boolean {
  return (
    test(expression) || (expression.kind === 'call' && expression.args.some((arg) => contains(arg, test)))
  );
}
