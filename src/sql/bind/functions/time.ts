// Dates, timestamps and intervals. There is one time zone, UTC.
import { DATE, DOUBLE, MAX_DECIMAL_PRECISION, TEXT, TIMESTAMP } from '../../../base/data-type.js';
import { quoted } from '../../../base/printable.js';
import { call, constant, type Expression } from '../../expression.js';
import { CLOCK_MICROS, TIME_FIELDS, TIME_UNITS, type TimeField, timeField } from '../../time-units.js';
import { cappedDecimal, INTERVAL, type SqlType, sqlTypeName } from '../../types.js';
import type { Binder } from '../binder.js';
import { convert } from '../coerce.js';
import { type Build, constantText, type Parameter, signature, type Signatures } from '../signatures.js';

const MICROS = cappedDecimal(MAX_DECIMAL_PRECISION, 0);
const INTERVAL_FIELDS: readonly TimeField[] = [...TIME_UNITS, 'epoch'];
const DATE_FIELDS = TIME_FIELDS.filter((field) => !CLOCK_MICROS[field]);
const FIELD_SCALES: Readonly<Partial<Record<TimeField, number>>> = { millisecond: 3, second: 6, epoch: 6 };
/** Enough for the seconds in any interval. */
const FIELD_DIGITS = 15;

/** Intervals are compared by their length in microseconds, whatever their parts. Other values stay as they are. */
export function comparable(value: Expression): Expression {
  return value.type.role === 'interval' ? call('span', [value], MICROS) : value;
}

/** Calls `name` with the unit's own name, which must be among those that the value's type has. */
function callWithUnit(
  binder: Binder,
  name: string,
  [unit, value]: readonly Expression[],
  allowed: readonly TimeField[],
  typeFor: (field: TimeField) => SqlType,
): Expression {
  const spelling = constantText(binder, unit, 'A unit of time');
  if (spelling === null) return constant(null, typeFor('year'));
  const field = timeField(spelling);
  if (field && allowed.includes(field)) return call(name, [constant(field, TEXT), value], typeFor(field));
  const message = `${name} has no unit ${quoted(spelling)} for ${sqlTypeName(value.type)}. Use ${allowed.join(', ')}.`;
  throw binder.error('INVALID_VALUE', message);
}

const extract: Build = (args, binder) => {
  const { kind, role } = args[1].type;
  const allowed = role === 'interval' ? INTERVAL_FIELDS : kind === 'date' ? DATE_FIELDS : TIME_FIELDS;
  return callWithUnit(binder, 'extract', args, allowed, (field) =>
    cappedDecimal(FIELD_DIGITS, kind === 'date' ? 0 : (FIELD_SCALES[field] ?? 0)),
  );
};

const datePart: Build = (args, binder) => convert(binder, extract(args, binder), DOUBLE);

const dateTrunc: Build = (args, binder) => {
  const { type } = args[1];
  const allowed = TIME_UNITS.filter((unit) => type.role !== 'interval' || unit !== 'week');
  return callWithUnit(binder, 'date_trunc', args, allowed, () => type);
};

const negate: Build = (args) => call('negate', args, INTERVAL);
const shift: Build = (args) => call('add_interval', args, args[0].type);
const shiftBack: Build = ([value, interval], binder) => shift([value, negate([interval], binder)], binder);
const scale: Build = (args) => call('multiply_interval', args, INTERVAL);

function swapped(build: Build): Build {
  return (args, binder) => build(args.toReversed(), binder);
}

export function now(binder: Binder): Expression {
  return constant(binder.statement.now, TIMESTAMP);
}

export function today(binder: Binder): Expression {
  return convert(binder, now(binder), DATE);
}

const atTimeZone: Build = ([zone, value], binder) => {
  const name = constantText(binder, zone, 'A time zone');
  if (name === null) return constant(null, TIMESTAMP);
  if (/^(?:(?:etc\/)?(?:utc|gmt)|z)$/i.test(name)) return value;
  throw binder.unsupported(`The time zone ${quoted(name)}, like any but UTC,`);
};

const INTERVAL_PARTS: readonly Parameter[] = [...Array<Parameter>(6).fill('integer'), 'double'];

/** The names of the parameters of the functions that take `name => value`. Those left out are 0. */
export const PARAMETER_NAMES: ReadonlyMap<string, readonly string[]> = new Map([
  ['make_interval', ['years', 'months', 'weeks', 'days', 'hours', 'mins', 'secs']],
]);

const CLOCK = [signature([], (_, binder) => now(binder))];

export const TIME_FUNCTIONS: Signatures = {
  '+': [
    signature(['interval', 'interval'], shift),
    signature(['timestamp', 'interval'], shift),
    signature(['interval', 'timestamp'], swapped(shift)),
  ],
  '-': [
    signature(['interval'], negate),
    signature(['interval', 'interval'], shiftBack),
    signature(['timestamp', 'timestamp'], (args) => call('elapsed', args, INTERVAL)),
    signature(['timestamp', 'interval'], shiftBack),
  ],
  '*': [signature(['interval', 'double'], scale), signature(['double', 'interval'], swapped(scale))],
  '/': [signature(['interval', 'double'], (args) => call('divide_interval', args, INTERVAL))],
  extract: (['date', 'timestamp', 'interval'] as const).map((family) => signature(['text', family], extract)),
  date_part: [signature(['text', 'timestamp'], datePart), signature(['text', 'interval'], datePart)],
  date_trunc: [signature(['text', 'timestamp'], dateTrunc), signature(['text', 'interval'], dateTrunc)],
  date_bin: [signature(['interval', 'timestamp', 'timestamp'], TIMESTAMP)],
  date: [
    signature(['timestamp'], ([value], binder) => convert(binder, value, DATE)),
    signature(['text'], ([value], binder) => convert(binder, value, DATE)),
  ],
  age: [
    signature(['timestamp', 'timestamp'], INTERVAL),
    signature(['timestamp'], ([value], binder) =>
      call('age', [convert(binder, today(binder), TIMESTAMP), value], INTERVAL),
    ),
  ],
  justify_hours: [signature(['interval'], INTERVAL)],
  justify_days: [signature(['interval'], INTERVAL)],
  justify_interval: [signature(['interval'], INTERVAL)],
  make_date: [signature(['integer', 'integer', 'integer'], DATE)],
  make_timestamp: [signature(INTERVAL_PARTS.slice(1), TIMESTAMP)],
  make_interval: [signature(INTERVAL_PARTS, INTERVAL)],
  to_timestamp: [
    signature(['double'], (args) => call('from_epoch', args, TIMESTAMP)),
    signature(['text', 'text'], TIMESTAMP),
  ],
  to_date: [
    signature(['text', 'text'], (args, binder) =>
      convert(binder, call('to_timestamp', args, TIMESTAMP), DATE),
    ),
  ],
  to_char: [signature(['timestamp', 'text'], TEXT)],
  timezone: [signature(['text', 'timestamp'], atTimeZone)],
  now: CLOCK,
  statement_timestamp: CLOCK,
};
