// A store's state is its catalog together with the blocks that hold the data. Like a catalog it is immutable,
// so a snapshot or a savepoint is just a reference to one.
import { assert, LexicolError } from '../base/errors.js';
import { quoted } from '../base/printable.js';
import type { Bitmap, ColumnSummary, SegmentColumn } from '../column/segment.js';
import type { Dictionary } from '../dictionary/dictionary.js';
import type { DictionaryDelta } from '../dictionary/delta.js';
import type { Relabelling } from '../dictionary/relabelling.js';
import { firstWhere } from '../dictionary/strings.js';
import type { Block, PackedBlock } from './block.js';
import type { Catalog, DictionaryId, DictionaryInfo, SegmentInfo, TableInfo, ViewInfo } from './catalog.js';

export interface StoredColumn extends ColumnSummary {
  /** Null when every row is NULL. */
  readonly block: Block<SegmentColumn> | null;
  /** For TEXT, the dictionary's epoch when the block was written. The block keeps the codes of that epoch. */
  readonly epoch: number;
}

export interface StoredSegment extends SegmentInfo {
  readonly columns: readonly StoredColumn[];
  readonly deleted: Block<Bitmap> | null;
}

/** A stretch of a long list, and the block that holds it. */
export interface Page<Item> {
  readonly block: PackedBlock;
  readonly items: readonly Item[];
}

export interface StoredTable extends TableInfo {
  readonly segments: readonly StoredSegment[];
  readonly bulkIds: readonly string[];
  /** How the two lists were last written. A draft's lists run ahead of their pages. */
  readonly segmentPages: readonly Page<StoredSegment>[];
  readonly bulkIdPages: readonly Page<string>[];
}

/** A block that brings a dictionary to a version. */
export interface Versioned<T> {
  readonly version: number;
  readonly block: Block<T>;
}

/** The relabelling that leads from the epoch of the step before it to `epoch`. */
export interface RelabelStep {
  readonly epoch: number;
  readonly block: Block<Relabelling>;
}

/** What a draft has done to a dictionary. It is written when the draft commits. */
export interface UnsavedDictionary {
  readonly dictionary: Dictionary;
  /** What came after the saved blocks. Null when a new base will replace them all. */
  readonly deltas: readonly DictionaryDelta[] | null;
  /** That base, if it has been written ahead of the commit. */
  readonly base?: Block<Dictionary>;
}

export interface StoredDictionary extends DictionaryInfo {
  /** As in the dictionary's own options, for those who have not loaded it. */
  readonly index: Dictionary['options']['index'];
  readonly byteLength: number;
  readonly rawByteLength: number;
  /** How many times codes have moved. */
  readonly epoch: number;
  readonly relabelledCodes: number;
  /** Reaches back to the oldest epoch that a segment was written in. */
  readonly history: readonly RelabelStep[];
  /** Null until the first commit. */
  readonly base: Versioned<Dictionary> | null;
  readonly deltas: readonly Versioned<DictionaryDelta>[];
  readonly unsaved?: UnsavedDictionary;
}

export interface StoreState extends Catalog {
  readonly tables: readonly StoredTable[];
  readonly dictionaries: readonly StoredDictionary[];
  readonly views: readonly ViewInfo[];
}

export const EMPTY_STATE: StoreState = { tables: [], dictionaries: [], views: [] };

export function tableOf(state: StoreState, name: string): StoredTable {
  const table = state.tables.find((candidate) => candidate.name === name);
  if (!table) throw new LexicolError('UNKNOWN_TABLE', `There is no table ${quoted(name)}.`);
  return table;
}

/** Dictionaries are listed as they were made, with ascending ids, so a binary search nearly always finds one. */
function positionOf({ dictionaries }: StoreState, id: DictionaryId | undefined): number {
  let position = firstWhere(0, dictionaries.length, (index) => dictionaries[index].id >= (id ?? 0));
  if (dictionaries.at(position)?.id !== id)
    position = dictionaries.findIndex((candidate) => candidate.id === id);
  assert(id !== undefined && position >= 0, 'a dictionary in use is in the catalog');
  return position;
}

export function dictionaryOf(state: StoreState, id: DictionaryId | undefined): StoredDictionary {
  return state.dictionaries[positionOf(state, id)];
}

/** Replaces the table that has `name`. */
export function withTable(state: StoreState, table: StoredTable, name = table.name): StoreState {
  return { ...state, tables: state.tables.map((old) => (old.name === name ? table : old)) };
}

export function withDictionary(state: StoreState, dictionary: StoredDictionary): StoreState {
  return { ...state, dictionaries: state.dictionaries.with(positionOf(state, dictionary.id), dictionary) };
}

export function liveCount(segment: SegmentInfo): number {
  return segment.rowCount - segment.deletedCount;
}

export function withSegments(table: StoredTable, segments: readonly StoredSegment[]): StoredTable {
  return { ...table, segments, rowCount: segments.reduce((sum, segment) => sum + liveCount(segment), 0) };
}

/** Found once for each list of columns, since a wide table is asked about each of its dictionaries. */
const positionsByDictionary = new WeakMap<TableInfo['columns'], Map<DictionaryId | undefined, number[]>>();

/** The positions of a table's columns that use a dictionary. */
export function columnsUsing({ columns }: TableInfo, id: DictionaryId): readonly number[] {
  let positions = positionsByDictionary.get(columns);
  if (!positions) {
    positions = new Map();
    for (const [index, { dictionary }] of columns.entries()) {
      if (!positions.get(dictionary)?.push(index)) positions.set(dictionary, [index]);
    }
    positionsByDictionary.set(columns, positions);
  }
  return positions.get(id) ?? [];
}

/** Like `map`, but gives the same list back when no item changes, since a commit skips what is the same. */
export function mapSharing<T>(items: readonly T[], change: (item: T, index: number) => T): readonly T[] {
  const changed = items.map(change);
  return changed.every((item, index) => item === items[index]) ? items : changed;
}
