import type { Pacer } from '../../base/pacer.js';
import type { Threads } from '../../base/threads.js';
import { rowCountOf } from '../../column/segment.js';
import type { DictionaryOptions } from '../../dictionary/dictionary.js';
import type { Batch } from '../backend.js';
import type { ColumnInfo } from '../catalog.js';
import { columnCodec } from '../codecs.js';
import type { SerializedColumn } from './encode-rows.js';
import type { Loader } from '../loader.js';
import { dictionaryOf, type StoredColumn, type StoreState } from '../state.js';

/** What a change to a state works with. A change returns a new state, so one that throws has changed nothing. */
export interface Edit {
  readonly batch: Batch;
  readonly loader: Loader;
  readonly pacer: Pacer;
  readonly threads: Threads;
  /** For the dictionaries that it makes. */
  readonly dictionaryOptions: DictionaryOptions;
}

export function allNull(rowCount: number): StoredColumn {
  return { nullCount: rowCount, min: 0, max: 0, epoch: 0, block: null };
}

export function epochOf(state: StoreState, { dictionary }: ColumnInfo): number {
  return dictionary === undefined ? 0 : dictionaryOf(state, dictionary).epoch;
}

/** Stores a column, and caches it, since what was just loaded is often read next. */
export async function writeColumn(
  edit: Edit,
  { column, summary, parts }: SerializedColumn,
  epoch: number,
): Promise<StoredColumn> {
  await edit.pacer.checkpoint();
  const rowCount = rowCountOf(column);
  if (summary.nullCount === rowCount) return allNull(rowCount);
  const block = await edit.batch.write(
    column,
    parts ? { ...columnCodec, serialize: () => parts } : columnCodec,
  );
  edit.loader.keepColumn(block, column);
  return { nullCount: summary.nullCount, min: summary.min, max: summary.max, epoch, block };
}
