// Constants: those written in the SQL, and the JavaScript values of its parameters.
import type { A_Const, ParamRef } from 'libpg-query';
import { BIGINT, BOOLEAN, DOUBLE, INTEGER, MAX_DECIMAL_PRECISION, TIMESTAMP } from '../../base/data-type.js';
import { parseDecimal } from '../../base/decimal.js';
import { checkWellFormed } from '../../base/packed-strings.js';
import { exactLimits, parseScalar } from '../../base/scalar.js';
import { type Constant, constant } from '../expression.js';
import { cappedDecimal, QUOTIENT, type SqlType, UNKNOWN } from '../types.js';
import type { Binder } from './binder.js';

function fits(value: bigint, type: SqlType): boolean {
  const [least, greatest] = exactLimits(type);
  return value >= least && value <= greatest;
}

/** The DECIMAL with exactly these digits, if the text is a number of at most 38. */
export function decimalConstant(text: string): Constant | undefined {
  const decimal = parseDecimal(text);
  if (!decimal || decimal.scale > MAX_DECIMAL_PRECISION) return undefined;
  const digits = String(decimal.unscaled).replace('-', '').length;
  const type = cappedDecimal(Math.max(0, digits - decimal.scale), decimal.scale);
  return fits(decimal.unscaled, type) ? constant(decimal.unscaled, type) : undefined;
}

function integerConstant(value: bigint): Constant | undefined {
  const type = [INTEGER, BIGINT].find((candidate) => fits(value, candidate));
  return type ? constant(value, type) : decimalConstant(String(value));
}

function numberConstant(binder: Binder, written: string, location: number | undefined): Constant {
  const text = written.replaceAll('_', '');
  const whole = /^(-?)(\d{1,100}|0[xob][\da-f]{1,200})$/i.exec(text);
  const exact = whole ? integerConstant(BigInt(whole[2]) * (whole[1] ? -1n : 1n)) : decimalConstant(text);
  if (exact) return exact;
  // 1e100 is meant as a double. A long run of digits is meant exactly, and must not be rounded silently.
  const approximate = /e/i.test(text) ? parseScalar(text, DOUBLE) : undefined;
  if (approximate !== undefined) return constant(approximate, QUOTIENT);
  throw binder.error('OUT_OF_RANGE', `A number can have at most ${MAX_DECIMAL_PRECISION} digits.`, location);
}

export function bindLiteral(binder: Binder, node: A_Const): Constant {
  if (node.isnull) return constant(null, UNKNOWN);
  if (node.sval) return constant(node.sval.sval ?? '', UNKNOWN);
  if (node.boolval) return constant(node.boolval.boolval ?? false, BOOLEAN);
  if (node.ival) return constant(BigInt(node.ival.ival ?? 0), INTEGER);
  if (node.fval) return numberConstant(binder, node.fval.fval ?? '', node.location);
  throw binder.unsupported('A bit string', node.location);
}

/** The JavaScript value that was passed for `$n`. */
export function parameterValue(binder: Binder, { number = 0, location }: ParamRef): unknown {
  const { statement } = binder;
  if (number < 1 || number > statement.parameters.length) {
    const message = `There is no value for $${number}: ${statement.parameters.length} parameters were given.`;
    throw binder.error('INVALID_ARGUMENT', message, location);
  }
  statement.highestParameter = Math.max(statement.highestParameter, number);
  return statement.parameters[number - 1];
}

function valueConstant(value: unknown): Constant | undefined {
  switch (typeof value) {
    case 'string':
      checkWellFormed(value);
      return constant(value, UNKNOWN);
    case 'boolean':
      return constant(value, BOOLEAN);
    case 'bigint':
      return integerConstant(value);
    case 'number':
      if (Number.isSafeInteger(value)) return integerConstant(BigInt(value));
      // As if its digits stood in the SQL, so that 0.1 equals a DECIMAL 0.10 and keeps a product exact.
      return (
        (Math.abs(value) < 2 ** 53 ? decimalConstant(String(value)) : undefined) ?? constant(value, DOUBLE)
      );
    default: {
      if (value === null) return constant(null, UNKNOWN);
      if (!(value instanceof Date) || Number.isNaN(value.getTime())) return undefined;
      const micros = BigInt(value.getTime()) * 1000n;
      return fits(micros, TIMESTAMP) ? constant(micros, TIMESTAMP) : undefined;
    }
  }
}

/** `value` is the parameter's value or, for an array, one of its elements. */
export function parameterConstant(binder: Binder, node: ParamRef, value: unknown): Constant {
  const result = valueConstant(value);
  if (result) return result;
  const advice = Array.isArray(value)
    ? `An array works in "= any($${node.number})".`
    : 'Pass a string, number, boolean, null, a bigint of at most 38 digits or a Date of the years 1 to 9999.';
  const what = value === undefined ? 'is undefined' : 'has no SQL value';
  throw binder.error('INVALID_ARGUMENT', `Parameter $${node.number} ${what}. ${advice}`, node.location);
}
