import { LexicolError } from './errors.js';
import { quoted } from './printable.js';

export const MAX_DECIMAL_PRECISION = 38;

export interface DecimalType {
  readonly kind: 'decimal';
  readonly precision: number;
  readonly scale: number;
}

export type DataType =
  | { readonly kind: 'text' | 'boolean' | 'integer' | 'bigint' | 'double' | 'date' | 'timestamp' }
  | DecimalType;

export const TEXT: DataType = { kind: 'text' };
export const BOOLEAN: DataType = { kind: 'boolean' };
export const INTEGER: DataType = { kind: 'integer' };
export const BIGINT: DataType = { kind: 'bigint' };
export const DOUBLE: DataType = { kind: 'double' };
export const DATE: DataType = { kind: 'date' };
export const TIMESTAMP: DataType = { kind: 'timestamp' };

const TYPES_BY_NAME = new Map<string, DataType>([
  ['text', TEXT],
  ['varchar', TEXT],
  ['boolean', BOOLEAN],
  ['bool', BOOLEAN],
  ['integer', INTEGER],
  ['int', INTEGER],
  ['int4', INTEGER],
  ['bigint', BIGINT],
  ['int8', BIGINT],
  ['double', DOUBLE],
  ['double precision', DOUBLE],
  ['float', DOUBLE],
  ['float8', DOUBLE],
  ['date', DATE],
  ['timestamp', TIMESTAMP],
]);

export function decimalType(precision: number, scale: number): DecimalType {
  if (precision < 1 || precision > MAX_DECIMAL_PRECISION || scale < 0 || scale > precision) {
    throw new LexicolError(
      'INVALID_ARGUMENT',
      `decimal(${precision},${scale}) is not a type: the precision is 1 to ${MAX_DECIMAL_PRECISION}, ` +
        'and the scale is 0 to the precision.',
    );
  }
  return { kind: 'decimal', precision, scale };
}

/** The name that users see, such as `text` or `decimal(10,2)`. `parseType` reads it back. */
export function typeName(type: DataType): string {
  return type.kind === 'decimal' ? `decimal(${type.precision},${type.scale})` : type.kind;
}

export function parseType(name: string): DataType {
  const spelling = name.trim().toLowerCase();
  const simple = TYPES_BY_NAME.get(spelling);
  if (simple) return simple;
  const decimal = /^(?:decimal|numeric)\s*\(\s*(\d+)\s*(?:,\s*(\d+)\s*)?\)$/.exec(spelling);
  if (decimal) return decimalType(Number(decimal[1]), Number(decimal[2] ?? 0));
  throw new LexicolError(
    'INVALID_ARGUMENT',
    `${quoted(name)} is not a type. Use text, boolean, integer, bigint, double, decimal(precision,scale), ` +
      'date or timestamp.',
  );
}

export function sameType(left: DataType, right: DataType): boolean {
  return typeName(left) === typeName(right);
}

/** INTEGER, BIGINT or DECIMAL. */
function isExactNumber(type: DataType): boolean {
  return type.kind === 'integer' || type.kind === 'bigint' || type.kind === 'decimal';
}

export function isNumber(type: DataType): boolean {
  return isExactNumber(type) || type.kind === 'double';
}

/** The digits after the point; 0 for all but DECIMAL. */
export function scaleOf(type: DataType): number {
  return type.kind === 'decimal' ? type.scale : 0;
}
