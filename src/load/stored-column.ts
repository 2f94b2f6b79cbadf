// What a load needs to know of a column that the table already has, and what it does to it when its type changes.
import { type DataType, typeName } from '../base/data-type.js';
import { LexicolError } from '../base/errors.js';
import { quoted } from '../base/printable.js';
import type { Column } from '../column/column.js';
import { decodeNumbers } from '../column/decode-segment.js';
import type { TableInfo } from '../storage/catalog.js';
import type { Snapshot } from '../storage/snapshot.js';
import { convertColumn, spellValue } from './convert.js';
import { scaleOfDoubles, type Shape, shapeOfType } from './shape.js';

/** From the segments' summaries alone. A DOUBLE is taken to fit no DECIMAL unless `doubleScale` says so. */
export function storedShape(table: TableInfo, columnIndex: number, doubleScale = Infinity): Shape {
  let magnitude = 0;
  for (const segment of table.segments) {
    const { min, max } = segment.columns[columnIndex];
    magnitude = Math.max(magnitude, Math.abs(min), Math.abs(max));
  }
  return shapeOfType(table.columns[columnIndex].type, magnitude, doubleScale);
}

/** The shape of a DOUBLE column with its digits counted, which reads all of it. */
export async function countedShape(
  snapshot: Snapshot,
  table: TableInfo,
  columnIndex: number,
): Promise<Shape> {
  let scale = 0;
  for (let index = 0; index < table.segments.length && Number.isFinite(scale); index++) {
    const column = await snapshot.column(table, index, columnIndex);
    if (column.kind === 'number') scale = Math.max(scale, scaleOfDoubles(decodeNumbers(column, null).values));
  }
  return storedShape(table, columnIndex, scale);
}

/** Stored values in another type. Refused if one would not stay the same. */
export function retyped(old: Column, type: DataType): Column {
  // Text is read strictly, so that 007 does not become 7.
  const rules = { isLenient: false, takesMissingWords: false, stopsAtForeign: false };
  const source = { ...old, kind: 'typed', field: 1 } as const;
  const { column, badRows } = convertColumn(old.name, source, { type, origin: 'declared' }, rules);
  if (badRows.length === 0) return column;
  throw new LexicolError(
    'SCHEMA_MISMATCH',
    `Column ${quoted(old.name)} cannot change from ${typeName(old.type)} to ${typeName(type)}, ` +
      `because it holds ${quoted(spellValue(old, badRows[0].row))}.`,
  );
}
