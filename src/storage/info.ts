import { typeName } from '../base/data-type.js';
import type { Pin } from './backend.js';
import type { Cache } from './cache.js';
import { totalBytes } from './disk/frame.js';
import { dictionaryBlocks } from './disk/repack.js';
import {
  columnsUsing,
  dictionaryOf,
  type StoredDictionary,
  type StoredTable,
  type StoreState,
} from './state.js';

/** A column's share of a store. Here and below, stored bytes are on disk, or in memory if there is no disk. */
export interface ColumnReport {
  readonly name: string;
  /** Such as `text` or `decimal(10,2)`. */
  readonly type: string;
  /** The name of the dictionary that it shares, if any. */
  readonly dictionary?: string;
  /** Without its dictionary. */
  readonly storedBytes: number;
}

export interface TableReport {
  readonly name: string;
  readonly rowCount: number;
  /** Rows that are deleted but still take space. */
  readonly deletedCount: number;
  readonly bulkCount: number;
  readonly segmentCount: number;
  readonly storedBytes: number;
  readonly columns: readonly ColumnReport[];
}

export interface DictionaryReport {
  /** Absent for a column's own dictionary. */
  readonly name?: string;
  readonly users: readonly { readonly table: string; readonly column: string }[];
  readonly index: 'array-trie' | 'prefix-tree';
  readonly stringCount: number;
  /** The strings as plain UTF-8. */
  readonly rawBytes: number;
  /** When loaded, with codes and indexes. */
  readonly memoryBytes: number;
  readonly storedBytes: number;
  readonly deltaCount: number;
  /** How many times a gap ran out, and how many codes moved in all. */
  readonly relabelCount: number;
  readonly relabelledCodes: number;
}

/**
 * What a store holds, and the space that it takes.
 *
 * @example
 * ```ts
 * for (const { name, rawBytes, storedBytes } of (await db.info()).dictionaries) {
 *   console.log(name, storedBytes / rawBytes);
 * }
 * ```
 */
export interface StoreInfo {
  readonly tables: readonly TableReport[];
  readonly dictionaries: readonly DictionaryReport[];
  /** The data files, with their dead space. 0 for a store in memory. */
  readonly fileCount: number;
  readonly storedBytes: number;
  /** The columns and dictionaries that are in this process's cache. */
  readonly cachedBytes: number;
}

function storedBytesOf(parts: readonly { readonly storedBytes: number }[]): number {
  return parts.reduce((sum, part) => sum + part.storedBytes, 0);
}

function describeTable(state: StoreState, table: StoredTable): TableReport {
  const { name, rowCount, bulkCount, segments } = table;
  const columns = table.columns.map((column, index) => {
    const dictionary =
      column.dictionary === undefined ? undefined : dictionaryOf(state, column.dictionary).name;
    return {
      name: column.name,
      type: typeName(column.type),
      ...(dictionary === undefined ? {} : { dictionary }),
      storedBytes: totalBytes(segments.flatMap((segment) => segment.columns[index].block ?? [])),
    };
  });
  const deletedCount = segments.reduce((sum, segment) => sum + segment.deletedCount, 0);
  const storedBytes = storedBytesOf(columns);
  return { name, rowCount, deletedCount, bulkCount, segmentCount: segments.length, storedBytes, columns };
}

function describeDictionary(state: StoreState, stored: StoredDictionary): DictionaryReport {
  return {
    ...(stored.name === undefined ? {} : { name: stored.name }),
    users: state.tables.flatMap((table) =>
      columnsUsing(table, stored.id).map((index) => ({
        table: table.name,
        column: table.columns[index].name,
      })),
    ),
    index: stored.index,
    stringCount: stored.stringCount,
    rawBytes: stored.rawByteLength,
    memoryBytes: stored.byteLength,
    storedBytes: totalBytes(dictionaryBlocks(stored)),
    deltaCount: stored.deltas.length,
    relabelCount: stored.epoch,
    relabelledCodes: stored.relabelledCodes,
  };
}

/** @internal */
export function describe({ state, packBytes }: Pin, cache: Cache): StoreInfo {
  const tables = state.tables.map((table) => describeTable(state, table));
  const dictionaries = state.dictionaries.map((stored) => describeDictionary(state, stored));
  const fileBytes = packBytes?.reduce((sum, [, byteLength]) => sum + byteLength, 0);
  return {
    tables,
    dictionaries,
    fileCount: packBytes?.length ?? 0,
    storedBytes: fileBytes ?? storedBytesOf([...tables, ...dictionaries]),
    cachedBytes: cache.byteLength,
  };
}
