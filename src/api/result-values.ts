// A result column's vector as the JavaScript values that users get.
import { formatDate, formatTimestamp } from '../base/calendar.js';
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

/** Reads a row that is not NULL. */
type Reader = (row: number) => unknown;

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

function dateReader({ values }: PooledVector): Reader {
  const formatted = new Map<number, string>();
  return (row) => {
    let text = formatted.get(values[row]);
    if (text === undefined) formatted.set(values[row], (text = formatDate(values[row])));
    return text;
  };
}

/** Outside a query an interval is PostgreSQL's text for it. */
export function intervalsAsText(vector: PooledVector): PooledVector {
  const texts = toScalars(vector, INTERVAL).map((value) =>
    value === null ? null : writeText(value, INTERVAL),
  );
  return fromScalars(texts, TEXT);
}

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
    case 'date':
      return dateReader(vector);
    case 'timestamp':
      return (row) => formatTimestamp(exactAt(vector, row));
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
