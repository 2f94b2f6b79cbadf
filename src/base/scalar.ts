import {
  FIRST_DAY,
  formatDate,
  formatTimestamp,
  LAST_DAY,
  MICROS_PER_DAY,
  parseDate,
  parseTimestamp,
} from './calendar.js';
import { type DataType, scaleOf } from './data-type.js';
import { formatDecimal, parseDecimal, powerOfTen, rescale } from './decimal.js';

/**
 * One value of a known type: a string for TEXT, a boolean for BOOLEAN, a number for DOUBLE, and a bigint for
 * the exact types, which count units (INTEGER, BIGINT), last digits (DECIMAL), days (DATE) or microseconds
 * (TIMESTAMP).
 */
export type Scalar = string | boolean | number | bigint | null;

const BOOLEANS = new Map<string, boolean>([
  ...['true', 't', 'yes', 'y', 'on', '1'].map((word) => [word, true] as const),
  ...['false', 'f', 'no', 'n', 'off', '0'].map((word) => [word, false] as const),
]);
const FINITE_DOUBLE = /^[+-]?(?:\d+(?:\.\d*)?|\.\d+)(?:e[+-]?\d+)?$/i;

/** The least and greatest value of an exact type. */
export function exactLimits(type: DataType): readonly [bigint, bigint] {
  switch (type.kind) {
    case 'integer':
      return [-(2n ** 31n), 2n ** 31n - 1n];
    case 'decimal':
      return [1n - powerOfTen(type.precision), powerOfTen(type.precision) - 1n];
    case 'date':
      return [BigInt(FIRST_DAY), BigInt(LAST_DAY)];
    case 'timestamp':
      return [BigInt(FIRST_DAY) * MICROS_PER_DAY, BigInt(LAST_DAY + 1) * MICROS_PER_DAY - 1n];
    default:
      return [-(2n ** 63n), 2n ** 63n - 1n];
  }
}

function parseDouble(text: string): number | undefined {
  if (FINITE_DOUBLE.test(text)) {
    const value = Number(text);
    const underflows = value === 0 && /^[^e]*[1-9]/i.test(text);
    return Number.isFinite(value) && !underflows ? value : undefined;
  }
  if (/^[+-]?inf(?:inity)?$/i.test(text)) return text.startsWith('-') ? -Infinity : Infinity;
  return /^nan$/i.test(text) ? NaN : undefined;
}

function parseExactNumber(text: string, type: DataType): bigint | undefined {
  const decimal = type.kind === 'decimal' || /^[+-]?\d+$/.test(text) ? parseDecimal(text) : undefined;
  if (!decimal) return undefined;
  const value = rescale(decimal.unscaled, decimal.scale, scaleOf(type));
  const [least, greatest] = exactLimits(type);
  return value >= least && value <= greatest ? value : undefined;
}

/** Reads text as a cast does, which rounds a DECIMAL to its scale. Undefined when it is no value of the type. */
export function parseScalar(text: string, type: DataType): Scalar | undefined {
  const trimmed = text.trim();
  switch (type.kind) {
    case 'text':
      return text;
    case 'boolean':
      return BOOLEANS.get(trimmed.toLowerCase());
    case 'double':
      return parseDouble(trimmed);
    case 'date': {
      const days = parseDate(trimmed);
      return days === undefined ? undefined : BigInt(days);
    }
    case 'timestamp':
      return parseTimestamp(trimmed);
    default:
      return parseExactNumber(trimmed, type);
  }
}

/** The value's exact spelling, which `parseScalar` reads back. */
export function formatScalar(value: NonNullable<Scalar>, type: DataType): string {
  if (typeof value !== 'bigint') return Object.is(value, -0) ? '-0' : String(value);
  if (type.kind === 'date') return formatDate(Number(value));
  return type.kind === 'timestamp' ? formatTimestamp(value) : formatDecimal(value, scaleOf(type));
}
