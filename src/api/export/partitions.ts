// Hive's partitions: a directory `column=value` for each partition column, one within the other.
import { LexicolError } from '../../base/errors.js';
import { toUtf8 } from '../../base/packed-strings.js';
import { quoted } from '../../base/printable.js';
import type { Column } from '../../column/column.js';
import { exactAt } from '../../column/exact.js';
import { spellValue } from '../../load/convert.js';

const NULL_VALUE = '__HIVE_DEFAULT_PARTITION__';
/** What common file systems allow for a name. */
const MAX_DIRECTORY_BYTES = 255;

export interface Partition {
  readonly directories: readonly string[];
  readonly rows: number[];
}

function percentEscape(character: string): string {
  return `%${character.charCodeAt(0).toString(16).toUpperCase().padStart(2, '0')}`;
}

/** Escapes what Hive does on any system. */
function escapeValue(text: string): string {
  return text.replace(/[^!-~\x80-\uFFFF]|["#%'*/:=?\\{[\]^<>|]/g, percentEscape);
}

/** Readers pass over a name that starts with a dot or an underscore. Inner spaces stay, as DuckDB unescapes no name. */
export function escapeName(name: string): string {
  return escapeValue(name)
    .replace(/(?<!^)%20(?!$)/g, ' ')
    .replace(/^[._]/, percentEscape);
}

function directoryOf(column: Column, row: number): string {
  const name = escapeName(column.name);
  if (column.vector.nulls?.[row]) return `${name}=${NULL_VALUE}`;
  const text = spellValue(column, row);
  if (text === '' || text === NULL_VALUE) {
    throw new LexicolError(
      'INVALID_VALUE',
      `Column ${quoted(column.name)} holds ${quoted(text)}, which a Hive partition cannot tell from NULL. ` +
        'Export a query that turns it into NULL or another value.',
    );
  }
  // Unescaped, some readers take this word for NULL.
  const directory = `${name}=${escapeValue(text).replace(/^n(?=ull$)/i, percentEscape)}`;
  if (toUtf8(directory).length <= MAX_DIRECTORY_BYTES) return directory;
  throw new LexicolError(
    'LIMIT_EXCEEDED',
    `Column ${quoted(column.name)} holds ${quoted(text)}, which makes a directory name of more than ` +
      `${MAX_DIRECTORY_BYTES} bytes. Partition by a shorter value.`,
  );
}

function splitBy(column: Column, { directories, rows }: Partition): Partition[] {
  const { vector } = column;
  const parts = new Map<number | bigint | null, Partition>();
  for (const row of rows) {
    const key = vector.nulls?.[row] ? null : vector.tail ? exactAt(vector, row) : vector.values[row];
    let part = parts.get(key);
    if (!part) parts.set(key, (part = { directories: [...directories, directoryOf(column, row)], rows: [] }));
    part.rows.push(row);
  }
  return [...parts.values()];
}

/** A batch's rows by their values in the key columns. */
export function partitionRows(keys: readonly Column[], rowCount: number): Partition[] {
  const whole: Partition = { directories: [], rows: Array.from({ length: rowCount }, (_, row) => row) };
  return keys.reduce((parts, key) => parts.flatMap((part) => splitBy(key, part)), [whole]);
}
