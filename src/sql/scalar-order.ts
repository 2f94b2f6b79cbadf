import type { Scalar } from '../base/scalar.js';
import { compareStrings } from '../base/string-order.js';

/** As in PostgreSQL, NaN equals itself and is greater than every number. */
export function compareDoubles(left: number, right: number): number {
  if (left < right) return -1;
  if (left > right) return 1;
  return left === right ? 0 : Number(Number.isNaN(left)) - Number(Number.isNaN(right));
}

/** Negative, zero or positive, for two values of one type. */
export function compareScalars(left: NonNullable<Scalar>, right: NonNullable<Scalar>): number {
  if (typeof left === 'string') return compareStrings(left, right as string);
  if (typeof left === 'number') return compareDoubles(left, right as number);
  return left < right ? -1 : left > right ? 1 : 0;
}
