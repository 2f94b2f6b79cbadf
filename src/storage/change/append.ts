import { sameType } from '../../base/data-type.js';
import { assert } from '../../base/errors.js';
import type { Column } from '../../column/column.js';
import { encodeNumbers, encodeText } from '../../column/encode-segment.js';
import { MAX_SEGMENT_ROWS } from '../../column/segment.js';
import { sliceVector } from '../../column/vector.js';
import type { ColumnInfo } from '../catalog.js';
import { addStrings } from './add-strings.js';
import { type Edit, epochOf, writeColumn } from './edit.js';
import { fitLength } from './fit-length.js';
import { notNullError } from './schema.js';
import {
  columnsUsing,
  type StoredColumn,
  type StoredSegment,
  type StoredTable,
  type StoreState,
  tableOf,
  withSegments,
  withTable,
} from '../state.js';

function checkColumns(table: StoredTable, columns: readonly Column[]): void {
  assert(columns.length === table.columns.length, 'new rows have all the columns of their table');
  table.columns.forEach((info, index) => {
    const { type, vector } = columns[index];
    assert(sameType(type, info.type), 'new rows have the types of their table');
    assert(
      vector.values.length === columns[0].vector.values.length,
      'the columns of new rows are equally long',
    );
    if (info.notNull && vector.nulls?.includes(1)) throw notNullError(table, info);
  });
}

export async function append(
  edit: Edit,
  state: StoreState,
  name: string,
  columns: readonly Column[],
): Promise<StoreState> {
  const before = tableOf(state, name);
  checkColumns(before, columns);
  columns = columns.map((column, index) => fitLength(before, before.columns[index], column));
  const rowCount = columns[0].vector.values.length;
  if (rowCount === 0) return state;

  const codesByColumn = new Map<number, Uint32Array>();
  for (const id of new Set(before.columns.flatMap((column) => column.dictionary ?? []))) {
    const indexes = columnsUsing(before, id);
    const [next, codes] = await addStrings(
      edit,
      state,
      id,
      indexes.map((index) => columns[index]),
    );
    state = next;
    indexes.forEach((columnIndex, index) => codesByColumn.set(columnIndex, codes[index]));
  }

  const table = tableOf(state, name);
  const epochs = table.columns.map((info) => epochOf(state, info));
  const segments: StoredSegment[] = [...table.segments];
  for (let start = 0; start < rowCount; start += MAX_SEGMENT_ROWS) {
    const end = Math.min(rowCount, start + MAX_SEGMENT_ROWS);
    const stored: StoredColumn[] = [];
    for (const [index, column] of columns.entries()) {
      const vector = sliceVector(column.vector, start, end);
      const codeById = codesByColumn.get(index);
      stored.push(
        await writeColumn(
          edit,
          codeById ? encodeText(vector, codeById) : encodeNumbers(vector),
          epochs[index],
        ),
      );
    }
    segments.push({ rowCount: end - start, deletedCount: 0, deleted: null, columns: stored });
  }
  // Once a column holds a value, its type is no stand-in that a later bulk may replace.
  const isFilled = (info: ColumnInfo, index: number): boolean =>
    info.origin === 'empty' && (columns[index].vector.nulls?.includes(0) ?? true);
  const infos = table.columns.some(isFilled)
    ? table.columns.map((info, index) =>
        isFilled(info, index) ? { ...info, origin: 'inferred' as const } : info,
      )
    : table.columns;
  return withTable(state, withSegments({ ...table, columns: infos }, segments));
}
