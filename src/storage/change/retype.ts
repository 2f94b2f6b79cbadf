import { sameType } from '../../base/data-type.js';
import { assert } from '../../base/errors.js';
import type { Column } from '../../column/column.js';
import { decodeBooleans, decodeIds, decodeNumbers } from '../../column/decode-segment.js';
import { encodeNumbers, encodeText } from '../../column/encode-segment.js';
import type { Bitmap, SegmentColumn } from '../../column/segment.js';
import { addStrings } from './add-strings.js';
import type { ColumnInfo } from '../catalog.js';
import { holdsNull } from './deleted-rows.js';
import { allNull, type Edit, epochOf, writeColumn } from './edit.js';
import { columnAt, dropOrphans, notNullError, prepareColumn, replaceColumn } from './schema.js';
import { StateSnapshot } from '../state-snapshot.js';
import { type StoredColumn, type StoredTable, type StoreState, tableOf, withTable } from '../state.js';

export interface Retyping {
  readonly table: string;
  readonly columnIndex: number;
  readonly info: ColumnInfo;
  readonly convert: (old: Column) => Column;
}

function nullWhere(column: SegmentColumn, rows: Bitmap | null): SegmentColumn {
  return rows ? { ...column, nulls: rows.map((bits, index) => bits | (column.nulls?.[index] ?? 0)) } : column;
}

/** A value in a deleted row must not make a conversion fail, so such rows read NULL. */
async function readColumn(
  snapshot: StateSnapshot,
  table: StoredTable,
  segmentIndex: number,
  columnIndex: number,
): Promise<Column> {
  const { name, type, dictionary } = table.columns[columnIndex];
  const column = nullWhere(
    await snapshot.column(table, segmentIndex, columnIndex),
    await snapshot.deletedRows(table, segmentIndex),
  );
  if (column.kind === 'number') {
    return { name, type, vector: (type.kind === 'boolean' ? decodeBooleans : decodeNumbers)(column, null) };
  }
  assert(dictionary !== undefined, 'a text column has a dictionary');
  const vector = decodeIds(
    column,
    null,
    column.codes.map((_, id) => id),
  );
  return { name, type, vector, strings: (await snapshot.dictionary(dictionary)).decodeCodes(column.codes) };
}

function withColumns(
  state: StoreState,
  name: string,
  columnIndex: number,
  replace: (old: StoredColumn, segmentIndex: number, rowCount: number) => StoredColumn,
): StoreState {
  const table = tableOf(state, name);
  const segments = table.segments.map((segment, index) => {
    const column = replace(segment.columns[columnIndex], index, segment.rowCount);
    return column === segment.columns[columnIndex]
      ? segment
      : { ...segment, columns: segment.columns.with(columnIndex, column) };
  });
  return withTable(state, { ...table, segments });
}

export async function retypeColumn(
  edit: Edit,
  before: StoreState,
  { table: name, columnIndex, info: wanted, convert }: Retyping,
): Promise<StoreState> {
  const source = new StateSnapshot(before, edit.loader);
  const table = tableOf(before, name);
  const oldInfo = columnAt(table, columnIndex);
  const [prepared, info] = prepareColumn(before, wanted, [], edit);
  // The column starts out empty and each new segment enters the state at once, so that a relabelling that a later
  // segment causes finds the bounds of the earlier ones, and nothing of the old type.
  let state = withColumns(
    replaceColumn(prepared, name, columnIndex, info),
    name,
    columnIndex,
    (_, __, rowCount) => allNull(rowCount),
  );
  for (const [segmentIndex, { rowCount, columns }] of table.segments.entries()) {
    if (!columns[columnIndex].block) continue;
    const column = convert(await readColumn(source, table, segmentIndex, columnIndex));
    assert(
      sameType(column.type, info.type) && column.vector.values.length === rowCount,
      'a conversion gives every row in the new type',
    );
    let codeById: Uint32Array | undefined;
    if (info.dictionary !== undefined)
      [state, [codeById]] = await addStrings(edit, state, info.dictionary, [column]);
    const encoded = codeById ? encodeText(column.vector, codeById) : encodeNumbers(column.vector);
    const stored = await writeColumn(edit, encoded, epochOf(state, info));
    state = withColumns(state, name, columnIndex, (old, index) => (index === segmentIndex ? stored : old));
  }
  if (
    info.notNull &&
    (await holdsNull(new StateSnapshot(state, edit.loader), tableOf(state, name), columnIndex))
  ) {
    throw notNullError(table, info);
  }
  return dropOrphans(state, [oldInfo]);
}
