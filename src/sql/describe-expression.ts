// Expressions as people read them, for EXPLAIN and for the names of computed columns.
import { printable } from '../base/printable.js';
import type { Call, Constant, Expression } from './expression.js';
import { writeText } from './text-cast.js';
import { isNumeric, sqlTypeName } from './types.js';

const INFIX_WORDS = new Map([
  ['and', 'and'],
  ['or', 'or'],
  ['like', 'like'],
  ['same', 'is not distinct from'],
]);
const SHOWN_LIST_ITEMS = 8;
const SHOWN_TEXT_LENGTH = 80;
const LABEL_LENGTH = 48;

function shortened(text: string, length: number): string {
  return text.length > length ? `${text.slice(0, length)}…` : text;
}

function describeConstant({ value, type }: Constant): string {
  if (value === null) return 'null';
  const text = writeText(value, type);
  if (isNumeric(type) || type.kind === 'boolean') return text;
  return `'${printable(shortened(text, SHOWN_TEXT_LENGTH)).replaceAll("'", "''")}'`;
}

/** Joins the first few items, and counts the rest. */
export function describeList<T>(
  items: readonly T[],
  describe: (item: T) => string,
  separator = ', ',
): string {
  const shown = items.slice(0, SHOWN_LIST_ITEMS).map((item) => describe(item));
  if (items.length > SHOWN_LIST_ITEMS) shown.push(`… ${items.length - SHOWN_LIST_ITEMS} more`);
  return shown.join(separator);
}

function infixOf({ name, args }: Call): string | undefined {
  return INFIX_WORDS.get(name) ?? (/^\W/.test(name) && args.length === 2 ? name : undefined);
}

function describeOperand(expression: Expression): string {
  const text = describeExpression(expression);
  return expression.kind === 'call' && infixOf(expression) ? `(${text})` : text;
}

function describeCall(expression: Call): string {
  const { name, args, type } = expression;
  const infix = infixOf(expression);
  if (infix) return describeList(args, describeOperand, ` ${infix} `);
  switch (name) {
    case 'not':
      return `not ${describeOperand(args[0])}`;
    case 'negate':
      return `-${describeOperand(args[0])}`;
    case 'is null':
      return `${describeOperand(args[0])} is null`;
    case 'in':
      return `${describeOperand(args[0])} in (${describeList(args.slice(1), describeExpression)})`;
    case 'cast':
      return `${describeOperand(args[0])}::${sqlTypeName(type)}`;
    case 'case': {
      const word = (index: number): string =>
        index === args.length - 1 ? 'else' : index % 2 ? 'then' : 'when';
      return `case ${args.map((arg, index) => `${word(index)} ${describeExpression(arg)}`).join(' ')} end`;
    }
    default:
      return `${name}(${describeList(args, describeExpression)})`;
  }
}

export function describeExpression(expression: Expression): string {
  switch (expression.kind) {
    case 'column':
      return printable(expression.name);
    case 'constant':
      return describeConstant(expression);
    case 'call':
      return describeCall(expression);
    case 'subquery':
      return expression.result ? '(subquery)' : 'exists(subquery)';
  }
}

export function describeConditions(conditions: readonly Expression[]): string {
  return conditions.length === 1
    ? describeExpression(conditions[0])
    : conditions.map(describeOperand).join(' and ');
}

/** A short name for a column that holds the expression. */
export function labelOf(expression: Expression): string {
  return shortened(describeExpression(expression), LABEL_LENGTH);
}
