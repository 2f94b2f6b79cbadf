// A result column's vector as the JavaScript values that users get.
import { formatDate, formatTimestamp, MICROS_PER_DAY } from '../base/calendar.js';
import { scaleOf, TEXT } from '../base/data-type.js';
import { formatDecimal } from '../base/decimal.js';
import { LexicolError } from '../base/errors.js';
import { quoted } from '../base/printable.js';
import { exactAt } from '../column/exact.js';
import { exactToDoubles } from '../execute/functions/cast.js';
import { type PooledVector, poolOf } from '../execute/vectors/batch.js';
import { fromScalars, toScalars } from '../execute/vectors/scalars.js';
import { usedIds } from '../execute/vectors/used-strings.js';
import { writeText } from '../sql/text-cast.js';
import { INTERVAL, type SqlType } from '../sql/types.js';
import type { OpenOptions } from './options.js';

export type ValueOptions = Pick<OpenOptions, 'int64' | 'decimal'>;

export type Reader = (row: number) => unknown;

const DAY_MICROS = Number(MICROS_PER_DAY);
const [LETTER_T, COLON, POINT, LETTER_Z] = [...'T:.Z'].map((character) => character.charCodeAt(0));

/** An integer is never rounded silently: as a key or a total, the nearest number would be a wrong one. */
function checkSafeIntegers(name: string, vector: PooledVector, advice: string): void {
  const row = vector.tail ? vector.values.findIndex((value) => !Number.isSafeInteger(value)) : -1;
  if (row < 0) return;
  throw new LexicolError(
    'OUT_OF_RANGE',
    `The column ${quoted(name)} holds ${exactAt(vector, row)}, which a JavaScript number cannot hold exactly. ` +
      `Open the database with the option { ${advice} }.`,
  );
}

function dateFormatter(): (day: number) => string {
  const formatted = new Map<number, string>();
  return (day) => {
    let text = formatted.get(day | 0);
    if (text === undefined) formatted.set(day | 0, (text = formatDate(day)));
    return text;
  };
}

function digit(value: number, unit: number, base = 10): number {
  return 0x30 + (((value / unit) | 0) % base);
}

/** Gives what `formatTimestamp` does, without a bigint or a `Date`, for a vector without a tail. */
function timestampReader({ values }: PooledVector): Reader {
  const format = dateFormatter();
  return (row) => {
    // The quotient may be rounded up to the next day.
    let day = Math.floor(values[row] / DAY_MICROS);
    if (day * DAY_MICROS > values[row]) day--;
    const micros = values[row] - day * DAY_MICROS;
    const ms = (micros / 1000) | 0;
    const [hour, extra] = [(ms / 3_600_000) | 0, (micros - 1000 * ms) | 0];
    // prettier-ignore
    const time = String.fromCharCode(
      LETTER_T, digit(hour, 10), digit(hour, 1),
      COLON, digit(ms, 600_000, 6), digit(ms, 60_000),
      COLON, digit(ms, 10_000, 6), digit(ms, 1000),
      POINT, digit(ms, 100), digit(ms, 10), digit(ms, 1), LETTER_Z,
    );
    if (extra === 0) return format(day) + time;
    const rest = String.fromCharCode(digit(extra, 100), digit(extra, 10), digit(extra, 1), LETTER_Z);
    return format(day) + time.slice(0, -1) + rest;
  };
}

/** Outside a query an interval is PostgreSQL's text for it. */
export function intervalsAsText(vector: PooledVector): PooledVector {
  const texts = toScalars(vector, INTERVAL).map((value) =>
    value === null ? null : writeText(value, INTERVAL),
  );
  return fromScalars(texts, TEXT);
}

/** Reads the rows that are not NULL. */
function readerOf(name: string, type: SqlType, vector: PooledVector, options: ValueOptions): Reader {
  if (type.role === 'interval') return readerOf(name, TEXT, intervalsAsText(vector), options);
  const { values } = vector;
  switch (type.kind) {
    case 'text': {
      const { ids, places } = usedIds(vector);
      const strings = poolOf(vector).strings(ids);
      return (row) => strings[places[row]];
    }
    case 'boolean':
      return (row) => values[row] === 1;
    case 'integer':
      return (row) => values[row] | 0;
    case 'double':
      return (row) => values[row];
    case 'bigint':
      if (options.int64 === 'bigint') return (row) => exactAt(vector, row);
      checkSafeIntegers(name, vector, "int64: 'bigint'");
      return (row) => values[row];
    case 'decimal': {
      if (options.decimal === 'string') return (row) => formatDecimal(exactAt(vector, row), type.scale);
      if (type.scale === 0) checkSafeIntegers(name, vector, "decimal: 'string'");
      const doubles = exactToDoubles(vector, scaleOf(type));
      return (row) => doubles[row];
    }
    case 'date': {
      const format = dateFormatter();
      return (row) => format(values[row]);
    }
    case 'timestamp':
      return vector.tail ? (row): string => formatTimestamp(exactAt(vector, row)) : timestampReader(vector);
  }
}

/** A function from a row's number to its value. Each distinct string is decoded once, here. */
export function valueReader(
  name: string,
  type: SqlType,
  vector: PooledVector,
  options: ValueOptions,
): Reader {
  const read = readerOf(name, type, vector, options);
  const { nulls } = vector;
  return nulls ? (row): unknown => (nulls[row] ? null : read(row)) : read;
}
