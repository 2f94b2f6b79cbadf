import type { TypeName } from 'libpg-query';
import {
  BIGINT,
  BOOLEAN,
  DATE,
  DOUBLE,
  INTEGER,
  MAX_DECIMAL_PRECISION,
  TEXT,
  TIMESTAMP,
} from '../../base/data-type.js';
import { matchName } from '../../base/names.js';
import { quoted } from '../../base/printable.js';
import { call, constant, type Expression } from '../expression.js';
import { packInterval } from '../interval.js';
import { parseInterval } from '../interval-text.js';
import type { TimeUnit } from '../time-units.js';
import {
  asDecimal,
  cappedDecimal,
  type Family,
  familyOf,
  INTERVAL,
  isNumeric,
  QUOTIENT,
  type SqlType,
  sqlTypeName,
} from '../types.js';
import type { Binder } from './binder.js';
import { convert, literalAsDecimal } from './coerce.js';

/** By the names that the parser gives them. */
const PLAIN_TYPES = new Map<string, SqlType>([
  ['text', TEXT],
  ['varchar', TEXT],
  ['bool', BOOLEAN],
  ['int2', INTEGER],
  ['int4', INTEGER],
  ['int8', BIGINT],
  ['float4', DOUBLE],
  ['float8', DOUBLE],
  ['double', DOUBLE],
  ['numeric', QUOTIENT],
  ['date', DATE],
  ['timestamp', TIMESTAMP],
  ['timestamptz', TIMESTAMP],
]);
/** The types that are held in a wider one, with the call that checks a value which is cast to them. */
const NARROW_TYPES = new Map([
  ['int2', 'smallint'],
  ['float4', 'real'],
]);
/** The bits by which the parser names the fields after an interval literal. */
const FIELD_BITS = { year: 2, month: 1, day: 3, hour: 10, minute: 11, second: 12 };

export interface BoundType {
  /** NUMERIC without a precision is `QUOTIENT`. */
  readonly type: SqlType;
  /** The `n` of `varchar(n)`. */
  readonly maxLength?: number;
  /** The shared dictionary that a domain's name stands for. */
  readonly domain?: string;
}

function modifiersOf({ typmods = [] }: TypeName): number[] {
  return typmods.map((modifier) =>
    'A_Const' in modifier && modifier.A_Const.ival ? (modifier.A_Const.ival.ival ?? 0) : NaN,
  );
}

export function bindTypeName(binder: Binder, node: TypeName): BoundType {
  binder.allowOnly(node, ['names', 'typmods', 'typemod']);
  const name = binder.names(node.names, node.location).at(-1) ?? '';
  const modifiers = modifiersOf(node);
  const type = PLAIN_TYPES.get(name);
  if (!type) {
    const named = binder.statement.catalog.dictionaries.map((dictionary) => ({
      name: dictionary.name ?? '',
    }));
    const domains = matchName(named, name);
    if (domains.length === 1 && modifiers.length === 0) return { type: TEXT, domain: domains[0].name };
    throw binder.unsupported(`The type ${quoted(name === 'bpchar' ? 'char' : name)}`, node.location);
  }
  if (modifiers.length === 0) return { type };
  const [size, scale = 0] = modifiers;
  if (name === 'varchar' && modifiers.length === 1 && size > 0) return { type, maxLength: size };
  if (name !== 'numeric') throw binder.unsupported(`A precision for ${sqlTypeName(type)}`, node.location);
  if (modifiers.length <= 2 && size >= 1 && size <= MAX_DECIMAL_PRECISION && scale >= 0 && scale <= size) {
    return { type: cappedDecimal(size - scale, scale) };
  }
  const message = `A decimal has a precision of 1 to ${MAX_DECIMAL_PRECISION} and a scale of 0 to its precision.`;
  throw binder.error('INVALID_QUERY', message, node.location);
}

function castExists(from: SqlType, to: SqlType): boolean {
  const between = (...families: Family[]): boolean =>
    families.includes(familyOf(from)) && families.includes(familyOf(to));
  if (from.kind === 'text' || to.kind === 'text' || familyOf(from) === familyOf(to)) return true;
  return (isNumeric(from) && isNumeric(to)) || between('date', 'timestamp') || between('boolean', 'integer');
}

/** `interval '3' month` */
function intervalWithFields(binder: Binder, operand: Expression, node: TypeName): Expression {
  const [mask, ...precision] = modifiersOf(node);
  if (precision.length > 0) throw binder.unsupported('A precision for interval', node.location);
  if (operand.kind !== 'constant' || operand.type.role !== 'unknown') {
    throw binder.unsupported('An interval with fields that is not a literal', node.location);
  }
  if (operand.value === null) return constant(null, INTERVAL);
  const units = Object.entries(FIELD_BITS).flatMap(([unit, bit]) =>
    (mask >> bit) & 1 ? [unit as TimeUnit] : [],
  );
  const text = String(operand.value);
  const interval = parseInterval(text, { first: units[0], last: units.at(-1) ?? 'second' });
  if (interval) return constant(packInterval(interval), INTERVAL);
  throw binder.error('INVALID_VALUE', `${quoted(text)} is not a valid interval.`, node.location);
}

/** Only a cast can name INTERVAL, since no table holds one. */
export function bindCast(binder: Binder, operand: Expression, typeName: TypeName): Expression {
  const name = binder.names(typeName.names, typeName.location).at(-1) ?? '';
  const isInterval = name === 'interval' && !typeName.arrayBounds;
  if (isInterval && typeName.typmods) return intervalWithFields(binder, operand, typeName);
  const { type, maxLength }: BoundType = isInterval ? { type: INTERVAL } : bindTypeName(binder, typeName);
  if (type === QUOTIENT) {
    // A value whose digits are known keeps them.
    const number = literalAsDecimal(operand);
    const exact = isNumeric(number.type) && number.type.kind !== 'double';
    if (exact) return convert(binder, number, asDecimal(number.type));
  }
  if (!castExists(operand.type, type)) {
    const message = `There is no cast from ${sqlTypeName(operand.type)} to ${sqlTypeName(type)}.`;
    throw binder.error('TYPE_MISMATCH', message, typeName.location);
  }
  const value = convert(binder, operand, type, typeName.location);
  const check = NARROW_TYPES.get(name);
  if (check) return call(check, [value], type);
  return maxLength === undefined ? value : call('left', [value, constant(BigInt(maxLength), BIGINT)], TEXT);
}
