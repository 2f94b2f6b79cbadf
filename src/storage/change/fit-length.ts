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

/** Calls `onExcess` for each row that is longer than `maxLength`, with the bytes that are too much. */
function findExcess(
  { strings, vector }: Column,
  maxLength: number,
  onExcess: (row: number, excess: Uint8Array) => void,
): void {
  if (!strings) return;
  const { bytes, offsets } = strings;
  for (let row = 0; row < vector.values.length; row++) {
    if (vector.nulls?.[row]) continue;
    const end = offsets[vector.values[row] + 1];
    const start = excessStart(bytes, offsets[vector.values[row]], end, maxLength);
    if (start < end) onExcess(row, bytes.subarray(start, end));
  }
}

const isSpaces = (bytes: Uint8Array): boolean => bytes.every((byte) => byte === 0x20);

/** The rows that `fitLength` would refuse. */
export function tooLongRows(column: Column, maxLength: number): number[] {
  const rows: number[] = [];
  findExcess(column, maxLength, (row, excess) => isSpaces(excess) || rows.push(row));
  return rows;
}

/** Enforces `varchar(n)` as SQL does: a longer value is refused, unless all that is too much is spaces. */
export function fitLength(table: TableInfo, { name, maxLength }: ColumnInfo, column: Column): Column {
  const { strings, vector } = column;
  if (maxLength === undefined || !strings) return column;
  const excessSpaces = new Map<number, number>();
  findExcess(column, maxLength, (row, excess) => {
    const id = vector.values[row];
    if (!isSpaces(excess)) {
      throw new LexicolError(
        'CONSTRAINT_VIOLATION',
        `${quoted(stringAt(strings, id))} is too long for column ${quoted(name)} of table ` +
          `${quoted(table.name)}, which is varchar(${maxLength}).`,
      );
    }
    excessSpaces.set(id, excess.length);
  });
  if (excessSpaces.size === 0) return column;
  const cut = unpackStrings(strings).map((text, id) =>
    text.slice(0, text.length - (excessSpaces.get(id) ?? 0)),
  );
  return { ...column, strings: packStrings(cut) };
}
