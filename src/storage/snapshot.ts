import type { Bitmap, SegmentColumn } from '../column/segment.js';
import type { Dictionary } from '../dictionary/dictionary.js';
import type { Catalog, DictionaryId, TableInfo } from './catalog.js';

/** One state of a store, which no later change disturbs. Tables are passed as its own catalog holds them. */
export interface Snapshot {
  readonly catalog: Catalog;
  /** The same object for the same version while it stays cached, so it can key a `WeakMap`. */
  dictionary(id: DictionaryId): Promise<Dictionary>;
  /** In the column's present type, with the codes of this snapshot's dictionary version. */
  column(table: TableInfo, segmentIndex: number, columnIndex: number): Promise<SegmentColumn>;
  /** The same, if it is in memory. */
  readyColumn?(table: TableInfo, segmentIndex: number, columnIndex: number): SegmentColumn | undefined;
  /** Null when the segment's `deletedCount` is 0. */
  deletedRows(table: TableInfo, segmentIndex: number): Promise<Bitmap | null>;
}
