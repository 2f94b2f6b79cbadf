import type { Pacer } from '../base/pacer.js';
import type { Threads } from '../base/threads.js';
import type { Column } from '../column/column.js';
import type { DictionaryOptions } from '../dictionary/dictionary.js';
import type { ColumnInfo, DictionaryId, IndexInfo, TableInfo, UniqueKey, ViewInfo } from './catalog.js';
import type { Snapshot } from './snapshot.js';

export interface NewColumn extends Column {
  /** Promises that some row uses each of `strings`, which saves finding out. */
  readonly usesAllStrings?: boolean;
}

/** What new rows did to their dictionaries. */
export interface AppendReport {
  readonly newStrings: number;
  /** How many existing codes moved. */
  readonly relabelled: number;
}

/**
 * The next state of a store, while one writer builds it. It reads its own writes: `catalog` is the present
 * state. Tables go by their exact names. A call that throws changes nothing. Await each change before the next.
 */
export interface Draft extends Snapshot {
  /** Those that its changes work on. */
  readonly threads: Threads;
  /** The present state, frozen. It can be read until the write ends. */
  snapshot(): Snapshot;
  /** Returns a function that takes the draft back to its present state. */
  savepoint(): () => void;
  /** The table's present state. */
  table(name: string): TableInfo;

  /** A dictionary without a name goes when its last column does. */
  createDictionary(name?: string, options?: DictionaryOptions): DictionaryId;
  /** Refused while a column uses the dictionary. */
  dropDictionary(id: DictionaryId): void;

  /** Here and below, a TEXT column without a `dictionary` gets one of its own. */
  createTable(name: string, columns: readonly ColumnInfo[]): void;
  dropTable(table: string): void;
  renameTable(table: string, newName: string): void;
  /** Old rows read NULL, and none is rewritten. */
  addColumn(table: string, info: ColumnInfo): void;
  /** Unique keys and indexes that hold the column go with it. */
  dropColumn(table: string, columnIndex: number): void;
  renameColumn(table: string, columnIndex: number, newName: string): void;
  /** Rewrites no row. */
  setOrigin(table: string, columnIndex: number, origin: Pick<ColumnInfo, 'origin' | 'isRespelled'>): void;
  /**
   * Rewrites a column, one segment at a time, as `convert` gives it in the type of `info`. Deleted rows reach
   * `convert` as NULL, and segments that hold only NULL do not reach it.
   */
  retypeColumn(
    table: string,
    columnIndex: number,
    info: ColumnInfo,
    convert: (old: Column) => Column,
    pacer?: Pacer,
  ): Promise<AppendReport>;
  /** Turning it on is refused if a row holds NULL. */
  setNotNull(table: string, columnIndex: number, notNull: boolean): Promise<void>;
  setUniqueKeys(table: string, uniqueKeys: readonly UniqueKey[]): void;
  setIndexes(table: string, indexes: readonly IndexInfo[]): void;
  setViews(views: readonly ViewInfo[]): void;

  /**
   * Adds rows: one column for each of the table's, in order and in the table's types. `strings` may hold
   * duplicates, and entries that no row uses, which stay out of the dictionary. Nothing of `columns` is kept,
   * so the caller may reuse their arrays. Long runs of rows are cheapest.
   */
  append(table: string, columns: readonly NewColumn[], pacer?: Pacer): Promise<AppendReport>;
  /** `rows` are positions in the segment, in any order. Segment indexes stay as they are until the commit. */
  deleteRows(table: string, segmentIndex: number, rows: Int32Array): Promise<void>;
  /** Joins small segments now, as the commit would. Segment indexes change. */
  mergeSegments(table: string): Promise<void>;
  /** Removes all rows. The table still knows its bulks. */
  truncate(table: string): void;
  /** Adds one to `bulkCount`, and records the id for `hasBulk`. */
  countBulk(table: string, bulkId?: string): void;
  /** False also when there is no such table. */
  hasBulk(table: string, bulkId: string): boolean;

  /**
   * Rewrites the whole store into full segments without deleted rows, and its dictionaries without unused
   * strings and with evenly spread codes. Segment indexes change.
   */
  compact(pacer?: Pacer): Promise<void>;
}
