// Casts from and to text, spelled as PostgreSQL spells them.
import { dayOfTimestamp } from '../base/calendar.js';
import { TIMESTAMP } from '../base/data-type.js';
import { parseDecimal, rescale } from '../base/decimal.js';
import { formatScalar, parseScalar, type Scalar } from '../base/scalar.js';
import { packInterval, unpackInterval } from './interval.js';
import { formatInterval, parseInterval } from './interval-text.js';
import type { SqlType } from './types.js';

/** Whether the double prints as the number that the text spells. */
function keepsDigits(text: string, value: number): boolean {
  const [written, held] = [parseDecimal(text.trim()), parseDecimal(String(value))];
  if (!written || !held) return true;
  const scale = Math.max(written.scale, held.scale);
  return rescale(written.unscaled, written.scale, scale) === rescale(held.unscaled, held.scale, scale);
}

/** Undefined when the text is no value of the type. */
export function readText(text: string, type: SqlType): Scalar | undefined {
  if (type.role === 'interval') {
    const interval = parseInterval(text);
    return interval && packInterval(interval);
  }
  if (type.kind === 'date') {
    const micros = parseScalar(text, TIMESTAMP);
    return typeof micros === 'bigint' ? BigInt(dayOfTimestamp(micros)) : undefined;
  }
  const value = parseScalar(text, type);
  return type.role === 'quotient' && typeof value === 'number' && !keepsDigits(text, value)
    ? undefined
    : value;
}

function writeDouble(value: number): string {
  const size = Math.abs(value);
  if (!Number.isFinite(value) || (size >= 1e-4 && size < 1e15)) return String(value);
  if (value === 0) return Object.is(value, -0) ? '-0' : '0';
  return value.toExponential().replace(/e([+-])(\d)$/, 'e$10$2');
}

export function writeText(value: NonNullable<Scalar>, type: SqlType): string {
  if (typeof value === 'number') return writeDouble(value);
  if (type.role === 'interval') return formatInterval(unpackInterval(value as bigint));
  const text = formatScalar(value, type);
  return type.kind === 'timestamp' ? text.replace('T', ' ').replace(/\.?0*Z$/, '') : text;
}
