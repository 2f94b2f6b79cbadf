import {
  type DataType,
  type DecimalType,
  MAX_DECIMAL_PRECISION,
  sameType,
  typeName,
} from '../base/data-type.js';

/**
 * A type in a query: one that tables can hold, or one of three that only borrow its vectors.
 *
 * - `unknown` is a quoted literal or NULL, which takes its type from where it is used.
 * - `quotient` is a double that stands for PostgreSQL's unbounded numeric, such as an average. It differs from
 *   DOUBLE in rounding halves away from zero, not to even.
 * - `interval` is a span of time, packed into an exact integer.
 */
export type SqlType = DataType & { readonly role?: 'unknown' | 'quotient' | 'interval' };
export type Family = DataType['kind'] | NonNullable<SqlType['role']>;

export const UNKNOWN: SqlType = { kind: 'text', role: 'unknown' };
export const QUOTIENT: SqlType = { kind: 'double', role: 'quotient' };
export const INTERVAL: SqlType = {
  kind: 'decimal',
  precision: MAX_DECIMAL_PRECISION,
  scale: 0,
  role: 'interval',
};

/** Within a chain, a value converts to any later family without being asked to. */
const NUMBER_CHAIN: readonly Family[] = ['integer', 'bigint', 'decimal', 'quotient', 'double'];
const TIME_CHAIN: readonly Family[] = ['date', 'timestamp'];

export function familyOf(type: SqlType): Family {
  return type.role ?? type.kind;
}

export function isNumeric(type: SqlType): boolean {
  return NUMBER_CHAIN.includes(familyOf(type));
}

export function identicalTypes(left: SqlType, right: SqlType): boolean {
  return left === right || (left.role === right.role && sameType(left, right));
}

export function sqlTypeName(type: SqlType): string {
  return type.role === 'interval' ? 'interval' : typeName(type);
}

export function convertsImplicitly(from: Family, to: Family): boolean {
  if (from === to || from === 'unknown') return true;
  return [NUMBER_CHAIN, TIME_CHAIN].some(
    (chain) => chain.includes(from) && chain.indexOf(from) < chain.indexOf(to),
  );
}

/** A DECIMAL with as many of these digits as fit. Values that need more overflow when they are computed. */
export function cappedDecimal(wholeDigits: number, scale: number): DecimalType {
  return {
    kind: 'decimal',
    precision: Math.max(1, Math.min(MAX_DECIMAL_PRECISION, wholeDigits + scale)),
    scale,
  };
}

/** The DECIMAL that holds every value of an exact number type. */
export function asDecimal(type: SqlType): DecimalType {
  return type.kind === 'decimal' ? type : cappedDecimal(type.kind === 'integer' ? 10 : 19, 0);
}

export function wholeDigits(type: SqlType): number {
  const { precision, scale } = asDecimal(type);
  return precision - scale;
}

/** The type to which values of both types convert implicitly, if there is one. */
export function commonType(left: SqlType, right: SqlType): SqlType | undefined {
  if (left.role === 'unknown') return right;
  if (right.role === 'unknown') return left;
  const [from, to] = convertsImplicitly(familyOf(left), familyOf(right)) ? [left, right] : [right, left];
  if (!convertsImplicitly(familyOf(from), familyOf(to))) return undefined;
  if (familyOf(to) !== 'decimal') return to;
  return cappedDecimal(
    Math.max(wholeDigits(from), wholeDigits(to)),
    Math.max(asDecimal(from).scale, asDecimal(to).scale),
  );
}
