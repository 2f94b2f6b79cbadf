// Rows as plain values on their way into a store and out again. A row is an array of strings, numbers and nulls.
import { DOUBLE, TEXT } from '../../src/base/data-type.js';
import { packStrings, unpackStrings } from '../../src/base/packed-strings.js';
import { decodeIds, decodeNumbers } from '../../src/column/decode-segment.js';
import { MemoryFiles } from './memory-files.js';

export const textColumn = (name, dictionary?) => ({ name, type: TEXT, origin: 'declared', dictionary });
export const numberColumn = (name) => ({ name, type: DOUBLE, origin: 'declared' });

/** A text column's list has an entry for each row, so duplicates, and an unused one for each NULL. */
export function columnOf({ name, type }, cells) {
  const nulls = cells.includes(null) ? Uint8Array.from(cells, (cell) => Number(cell === null)) : null;
  if (type.kind !== 'text') {
    return {
      name,
      type,
      vector: { values: Float64Array.from(cells, (cell) => cell ?? 0), nulls, tail: null },
    };
  }
  const values = Int32Array.from(cells, (cell, row) => (cell === null ? 0 : row));
  const strings = packStrings(cells.map((cell) => cell ?? 'never used'));
  return { name, type, vector: { values, nulls, tail: null }, strings };
}

export function appendRows(draft, table, rows, pacer?) {
  const columns = draft.table(table).columns.map((info, index) =>
    columnOf(
      info,
      rows.map((row) => row[index]),
    ),
  );
  return draft.append(table, columns, pacer);
}

const isSet = (bitmap, row) => bitmap !== null && ((bitmap[row >> 3] >> (row & 7)) & 1) === 1;

async function readCells(snapshot, table, segmentIndex, columnIndex) {
  const column = await snapshot.column(table, segmentIndex, columnIndex);
  const { min, max } = table.segments[segmentIndex].columns[columnIndex];
  if (column.kind === 'number') {
    return Array.from(decodeNumbers(column, null).values, (value, row) =>
      isSet(column.nulls, row) ? null : value,
    );
  }
  if (min !== (column.codes[0] ?? 0) || max !== (column.codes.at(-1) ?? 0))
    throw new Error('The bounds are stale.');
  const dictionary = await snapshot.dictionary(table.columns[columnIndex].dictionary);
  const strings = unpackStrings(dictionary.decodeCodes(column.codes));
  return Array.from(
    decodeIds(
      column,
      null,
      column.codes.map((_, id) => id),
    ).values,
    (id: number, row) => (isSet(column.nulls, row) ? null : strings[id]),
  );
}

/** A segment's rows, with `undefined` for each that is deleted. */
async function readSegment(snapshot, table, segmentIndex) {
  const columns = [];
  for (const index of table.columns.keys())
    columns.push(await readCells(snapshot, table, segmentIndex, index));
  const deleted = await snapshot.deletedRows(table, segmentIndex);
  return columns[0].map((_, row) => (isSet(deleted, row) ? undefined : columns.map((cells) => cells[row])));
}

/** The rows of each table, by its name. */
export async function readTables(snapshot) {
  const tables = {};
  for (const table of snapshot.catalog.tables) {
    const segments = [];
    for (const index of table.segments.keys()) segments.push(await readSegment(snapshot, table, index));
    tables[table.name] = segments.flat().filter((row) => row !== undefined);
    if (tables[table.name].length !== table.rowCount) throw new Error('The row count is wrong.');
  }
  return tables;
}

export async function readStore(store) {
  const snapshot = await store.snapshot();
  return readTables(snapshot).finally(() => snapshot.release());
}

export async function deleteWhere(draft, name, predicate) {
  for (const index of draft.table(name).segments.keys()) {
    const rows = await readSegment(draft, draft.table(name), index);
    const doomed = rows.flatMap((row, position) => (row && predicate(row) ? [position] : []));
    await draft.deleteRows(name, index, Int32Array.from(doomed));
  }
}

export function copyOf(files) {
  return new MemoryFiles(
    new Map([...files.byName].map(([name, { bytes }]) => [name, { bytes: bytes.slice() }])),
  );
}

export function bytesIn(files) {
  return [...files.byName.values()].reduce((sum, file) => sum + file.bytes.length, 0);
}
