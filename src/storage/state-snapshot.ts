import { nullColumn } from '../column/encode-segment.js';
import type { Bitmap, SegmentColumn } from '../column/segment.js';
import type { Dictionary } from '../dictionary/dictionary.js';
import type { DictionaryId, TableInfo } from './catalog.js';
import { bitmapCodec } from './codecs.js';
import type { Loader } from './loader.js';
import type { Snapshot } from './snapshot.js';
import { dictionaryOf, type RelabelStep, type StoredTable, type StoreState } from './state.js';

const NO_STEPS: readonly RelabelStep[] = [];

/** Reads one state. Whoever makes it keeps the state's blocks readable. */
export class StateSnapshot implements Snapshot {
  readonly #loader: Loader;
  /** A scan asks for each segment. */
  readonly #histories = new Map<DictionaryId, readonly RelabelStep[]>();

  constructor(
    readonly catalog: StoreState,
    loader: Loader,
  ) {
    this.#loader = loader;
  }

  async dictionary(id: DictionaryId): Promise<Dictionary> {
    return this.#loader.dictionary(dictionaryOf(this.catalog, id));
  }

  async column(table: TableInfo, segmentIndex: number, columnIndex: number): Promise<SegmentColumn> {
    const { rowCount, columns } = (table as StoredTable).segments[segmentIndex];
    const { block, epoch } = columns[columnIndex];
    if (!block) return nullColumn(table.columns[columnIndex].type, rowCount);
    return this.#loader.column(block, epoch, this.#historyOf(table, columnIndex));
  }

  readyColumn(table: TableInfo, segmentIndex: number, columnIndex: number): SegmentColumn | undefined {
    const { block, epoch } = (table as StoredTable).segments[segmentIndex].columns[columnIndex];
    return block ? this.#loader.readyColumn(block, epoch, this.#historyOf(table, columnIndex)) : undefined;
  }

  #historyOf(table: TableInfo, columnIndex: number): readonly RelabelStep[] {
    const { dictionary } = table.columns[columnIndex];
    if (dictionary === undefined) return NO_STEPS;
    let history = this.#histories.get(dictionary);
    if (!history) this.#histories.set(dictionary, (history = dictionaryOf(this.catalog, dictionary).history));
    return history;
  }

  async deletedRows(table: TableInfo, segmentIndex: number): Promise<Bitmap | null> {
    const { deleted } = (table as StoredTable).segments[segmentIndex];
    return deleted && this.#loader.value(deleted, bitmapCodec);
  }
}
