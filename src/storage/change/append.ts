import { sameType } from '../../base/data-type.js';
import { assert } from '../../base/errors.js';
import { Scratch } from '../../base/scratch.js';
import { CALLING_THREAD } from '../../base/threads.js';
import type { Column } from '../../column/column.js';
import { MAX_SEGMENT_ROWS } from '../../column/segment.js';
import type { Vector } from '../../column/vector.js';
import type { ColumnInfo } from '../catalog.js';
import { totalBytes } from '../disk/frame.js';
import type { NewColumn } from '../draft.js';
import { addStrings } from './add-strings.js';
import { type Edit, epochOf, writeColumn } from './edit.js';
import { encodeSegmentColumn, type Encoding } from './encode-rows.js';
import { fitLength } from './fit-length.js';
import { saveBaseAhead } from './save-dictionary.js';
import { notNullError } from './schema.js';
import {
  columnsUsing,
  dictionaryOf,
  type StoredColumn,
  type StoredSegment,
  type StoredTable,
  type StoreState,
  tableOf,
  withDictionary,
  withSegments,
  withTable,
} from '../state.js';

/** Fewer values are encoded sooner than a worker starts. */
const MIN_SHARED_VALUES = 4 * MAX_SEGMENT_ROWS;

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

/** What a row has taken in the table's latest segments. */
function bytesPerRow({ segments }: StoredTable): number {
  let [byteLength, rowCount] = [0, 0];
  for (const segment of segments.slice(-2)) {
    byteLength += totalBytes(segment.columns.flatMap((column) => column.block ?? []));
    rowCount += segment.rowCount;
  }
  return byteLength / Math.max(1, rowCount);
}

function shareVector({ values, nulls, tail }: Vector, scratch: Scratch): Vector {
  return {
    values: scratch.share(values),
    nulls: nulls && scratch.share(nulls),
    tail: tail && [scratch.share(tail[0]), scratch.share(tail[1])],
  };
}

/** Writes each segment's columns while other threads encode the next. */
async function writeSegments(
  edit: Edit,
  columns: Encoding['columns'],
  epochs: readonly number[],
  scratch: Scratch,
): Promise<StoredSegment[]> {
  const rowCount = columns[0].vector.values.length;
  const threads = rowCount * columns.length < MIN_SHARED_VALUES ? CALLING_THREAD : edit.threads;
  if (threads.count > 1) {
    columns = columns.map(({ vector, codeById }) => ({
      vector: shareVector(vector, scratch),
      codeById: codeById && scratch.share(codeById),
    }));
  }
  const unitCount = Math.ceil(rowCount / MAX_SEGMENT_ROWS) * columns.length;
  const encoding = { columns, serializes: edit.batch.serializes };
  const job = threads.begin(encodeSegmentColumn, encoding, unitCount, edit.pacer);
  try {
    const segments: StoredSegment[] = [];
    for (let start = 0, unit = 0; start < rowCount; start += MAX_SEGMENT_ROWS) {
      const stored: StoredColumn[] = [];
      for (const epoch of epochs) stored.push(await writeColumn(edit, await job.output(unit++), epoch));
      const length = Math.min(MAX_SEGMENT_ROWS, rowCount - start);
      segments.push({ rowCount: length, deletedCount: 0, deleted: null, columns: stored });
      // Each step of writing a file starts when the event loop learns that the one before is done.
      if (edit.batch.serializes && start + length < rowCount) await edit.pacer.turn();
    }
    return segments;
  } finally {
    job.end();
  }
}

export async function append(
  edit: Edit,
  state: StoreState,
  name: string,
  columns: readonly NewColumn[],
): Promise<StoreState> {
  const before = tableOf(state, name);
  checkColumns(before, columns);
  columns = columns.map((column, index) => fitLength(before, before.columns[index], column));
  const rowCount = columns[0].vector.values.length;
  if (rowCount === 0) return state;

  // A load's runs end with whole segments, so these are likely to be all the rows of the commit.
  const seemsAlone = edit.batch.writtenBytes() === 0 && rowCount % MAX_SEGMENT_ROWS !== 0;
  const savesAhead = edit.batch.serializes && seemsAlone && rowCount > MAX_SEGMENT_ROWS;
  const scratch = new Scratch();
  const codesByColumn = new Map<number, Uint32Array>();
  for (const id of new Set(before.columns.flatMap((column) => column.dictionary ?? []))) {
    const indexes = columnsUsing(before, id);
    const [next, codes] = await addStrings(
      edit,
      state,
      id,
      indexes.map((index) => columns[index]),
      scratch,
    );
    state = next;
    if (savesAhead) {
      const expectedBytes = rowCount * bytesPerRow(before);
      state = withDictionary(state, await saveBaseAhead(edit, dictionaryOf(state, id), expectedBytes));
    }
    indexes.forEach((columnIndex, index) => codesByColumn.set(columnIndex, codes[index]));
  }

  const table = tableOf(state, name);
  const epochs = table.columns.map((info) => epochOf(state, info));
  const coded = columns.map(({ vector }, index) => ({ vector, codeById: codesByColumn.get(index) }));
  const segments = [...table.segments, ...(await writeSegments(edit, coded, epochs, scratch))];
  scratch.release();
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
