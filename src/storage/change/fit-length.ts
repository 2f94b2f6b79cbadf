import { LexicolError } from '../../base/errors.js';
import { packStrings, stringAt, unpackStrings } from '../../base/packed-strings.js';
import { quoted } from '../../base/printable.js';
import type { Column } from '../../column/column.js';
import type { ColumnInfo, TableInfo } from '../catalog.js';

/** Where the string that lies from `start` to `end` passes `maxLength` characters, or `end` if it does not. */
function excessStart(bytes: Uint8Array, start: number, end: number, maxLength: number): number {
  if (end - start <= maxLength) return end;
  for (let at = start, length = 0; at < end; at++) {
    if ((bytes[at] & 0xc0) !== 0x80 && ++length > maxLength) return at;
  }
  return end;
}

/** Enforces `varchar(n)` as SQL does: a longer value is refused, unless all that is too much is spaces. */
export function fitLength(table: TableInfo, { name, maxLength }: ColumnInfo, column: Column): Column {
  const { strings, vector } = column;
  if (maxLength === undefined || !strings) return column;
  const { bytes, offsets } = strings;
  const excessSpaces = new Map<number, number>();
  for (let row = 0; row < vector.values.length; row++) {
    if (vector.nulls?.[row]) continue;
    const id = vector.values[row];
    const end = offsets[id + 1];
    const start = excessStart(bytes, offsets[id], end, maxLength);
    if (start === end) continue;
    if (bytes.subarray(start, end).some((byte) => byte !== 0x20)) {
      throw new LexicolError(
        'CONSTRAINT_VIOLATION',
        `${quoted(stringAt(strings, id))} is too long for column ${quoted(name)} of table ` +
          `${quoted(table.name)}, which is varchar(${maxLength}).`,
      );
    }
    excessSpaces.set(id, end - start);
  }
  if (excessSpaces.size === 0) return column;
  const cut = unpackStrings(strings).map((text, id) =>
    text.slice(0, text.length - (excessSpaces.get(id) ?? 0)),
  );
  return { ...column, strings: packStrings(cut) };
}
