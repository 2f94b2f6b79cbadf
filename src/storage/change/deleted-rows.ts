// A deleted row stays in its segment, marked in a bitmap, until the segment is rewritten.
import { assert } from '../../base/errors.js';
import { newBitmap } from '../../column/encode-segment.js';
import type { Bitmap } from '../../column/segment.js';
import { bitmapCodec } from '../codecs.js';
import type { Edit } from './edit.js';
import { StateSnapshot } from '../state-snapshot.js';
import { liveCount, type StoredTable, type StoreState, tableOf, withSegments, withTable } from '../state.js';

export function hasRow(bitmap: Bitmap, row: number): boolean {
  return ((bitmap[row >> 3] >> (row & 7)) & 1) === 1;
}

/** The rows of a segment that are not deleted, or null if that is all of them. */
export async function liveRows(
  snapshot: StateSnapshot,
  table: StoredTable,
  segmentIndex: number,
): Promise<Int32Array | null> {
  const deleted = await snapshot.deletedRows(table, segmentIndex);
  if (!deleted) return null;
  const rows = new Int32Array(liveCount(table.segments[segmentIndex]));
  for (let row = 0, count = 0; count < rows.length; row++) if (!hasRow(deleted, row)) rows[count++] = row;
  return rows;
}

export async function deleteRows(
  { batch, loader }: Edit,
  state: StoreState,
  name: string,
  segmentIndex: number,
  rows: Int32Array,
): Promise<StoreState> {
  const table = tableOf(state, name);
  assert(segmentIndex in table.segments, 'a segment index is within its table');
  const segment = table.segments[segmentIndex];
  const bitmap = newBitmap(segment.rowCount);
  bitmap.set((await new StateSnapshot(state, loader).deletedRows(table, segmentIndex)) ?? []);
  let { deletedCount } = segment;
  for (const row of rows) {
    assert(row >= 0 && row < segment.rowCount, 'a deleted row is within its segment');
    if (!hasRow(bitmap, row)) deletedCount++;
    bitmap[row >> 3] |= 1 << (row & 7);
  }
  if (deletedCount === segment.deletedCount) return state;
  const deleted = await batch.write(bitmap, bitmapCodec);
  loader.keep(deleted, bitmap, bitmapCodec);
  const segments = table.segments.with(segmentIndex, { ...segment, deletedCount, deleted });
  return withTable(state, withSegments(table, segments));
}

/** Whether a column holds NULL in a row that is not deleted. */
export async function holdsNull(
  snapshot: StateSnapshot,
  table: StoredTable,
  columnIndex: number,
): Promise<boolean> {
  for (const [segmentIndex, { columns, deletedCount }] of table.segments.entries()) {
    const { nullCount } = columns[columnIndex];
    if (nullCount > deletedCount) return true;
    if (nullCount === 0) continue;
    const { nulls } = await snapshot.column(table, segmentIndex, columnIndex);
    const deleted = await snapshot.deletedRows(table, segmentIndex);
    if (nulls?.some((bits, index) => bits & ~(deleted?.[index] ?? 0))) return true;
  }
  return false;
}
