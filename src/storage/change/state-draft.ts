import { assert, LexicolError } from '../../base/errors.js';
import { Pacer } from '../../base/pacer.js';
import type { Threads } from '../../base/threads.js';
import type { Column } from '../../column/column.js';
import type { Bitmap, SegmentColumn } from '../../column/segment.js';
import type { Dictionary, DictionaryOptions } from '../../dictionary/dictionary.js';
import { append } from './append.js';
import type { ColumnInfo, DictionaryId, TableInfo, IndexInfo, UniqueKey, ViewInfo } from '../catalog.js';
import { compact } from './compact.js';
import { deleteRows, holdsNull } from './deleted-rows.js';
import type { AppendReport, Draft, NewColumn } from '../draft.js';
import type { Edit } from './edit.js';
import { retypeColumn } from './retype.js';
import { mergeSmallSegments } from './rewrite-segments.js';
import * as schema from './schema.js';
import { StateSnapshot } from '../state-snapshot.js';
import { type StoredTable, type StoreState, tableOf, withSegments, withTable } from '../state.js';

/** The growth of a state's dictionaries since an earlier state. */
function growth(before: StoreState, after: StoreState): AppendReport {
  let newStrings = 0;
  let relabelled = 0;
  const oldById = new Map(before.dictionaries.map((dictionary) => [dictionary.id, dictionary]));
  for (const { id, stringCount, relabelledCodes } of after.dictionaries) {
    const old = oldById.get(id);
    newStrings += stringCount - (old?.stringCount ?? 0);
    relabelled += relabelledCodes - (old?.relabelledCodes ?? 0);
  }
  return { newStrings, relabelled };
}

/** A draft as a reference to an immutable state, which each change replaces. */
export class StateDraft implements Draft {
  #state: StoreState;
  #ended = false;
  #changing: Promise<unknown> = Promise.resolve();
  readonly #means: Omit<Edit, 'pacer'>;

  constructor(state: StoreState, means: Omit<Edit, 'pacer'>) {
    this.#state = state;
    this.#means = means;
  }

  get catalog(): StoreState {
    return this.#state;
  }

  get threads(): Threads {
    return this.#means.threads;
  }

  /** Refuses all later changes. One that nobody awaited fails, and this waits until it has stopped writing. */
  async end(): Promise<void> {
    this.#ended = true;
    await this.#changing;
  }

  dictionary(id: DictionaryId): Promise<Dictionary> {
    return this.snapshot().dictionary(id);
  }

  column(table: TableInfo, segmentIndex: number, columnIndex: number): Promise<SegmentColumn> {
    return this.snapshot().column(table, segmentIndex, columnIndex);
  }

  deletedRows(table: TableInfo, segmentIndex: number): Promise<Bitmap | null> {
    return this.snapshot().deletedRows(table, segmentIndex);
  }

  snapshot(): StateSnapshot {
    return new StateSnapshot(this.#state, this.#means.loader);
  }

  savepoint(): () => void {
    const state = this.#state;
    return () => this.#set(state);
  }

  table(name: string): StoredTable {
    return tableOf(this.#state, name);
  }

  createDictionary(name?: string, options?: DictionaryOptions): DictionaryId {
    const id = this.#means.batch.newId();
    this.#set(
      schema.createDictionary(this.#state, id, name, { ...this.#means.dictionaryOptions, ...options }),
    );
    return id;
  }

  dropDictionary(id: DictionaryId): void {
    this.#set(schema.dropDictionary(this.#state, id));
  }

  createTable(name: string, columns: readonly ColumnInfo[]): void {
    this.#set(schema.createTable(this.#state, name, columns, this.#means));
  }

  dropTable(table: string): void {
    this.#set(schema.dropTable(this.#state, table));
  }

  renameTable(table: string, newName: string): void {
    this.#set(schema.renameTable(this.#state, table, newName));
  }

  addColumn(table: string, info: ColumnInfo): void {
    this.#set(schema.addColumn(this.#state, table, info, this.#means));
  }

  dropColumn(table: string, columnIndex: number): void {
    this.#set(schema.dropColumn(this.#state, table, columnIndex));
  }

  renameColumn(table: string, columnIndex: number, newName: string): void {
    const column = { ...schema.columnAt(this.table(table), columnIndex), name: newName };
    this.#set(schema.replaceColumn(this.#state, table, columnIndex, column));
  }

  setOrigin(
    table: string,
    columnIndex: number,
    { origin, isRespelled }: Pick<ColumnInfo, 'origin' | 'isRespelled'>,
  ): void {
    const column = { ...schema.columnAt(this.table(table), columnIndex), origin, isRespelled };
    this.#set(schema.replaceColumn(this.#state, table, columnIndex, column));
  }

  retypeColumn(
    table: string,
    columnIndex: number,
    info: ColumnInfo,
    convert: (old: Column) => Column,
    pacer?: Pacer,
  ): Promise<AppendReport> {
    return this.#change(pacer, (edit, state) =>
      retypeColumn(edit, state, { table, columnIndex, info, convert }),
    );
  }

  async setNotNull(name: string, columnIndex: number, notNull: boolean): Promise<void> {
    await this.#change(undefined, async (_, state) => {
      const table = this.table(name);
      const column = { ...schema.columnAt(table, columnIndex), notNull };
      if (notNull && (await holdsNull(this.snapshot(), table, columnIndex)))
        throw schema.notNullError(table, column);
      return schema.replaceColumn(state, name, columnIndex, column);
    });
  }

  setUniqueKeys(table: string, uniqueKeys: readonly UniqueKey[]): void {
    this.#set(schema.setUniqueKeys(this.#state, table, uniqueKeys));
  }

  setIndexes(table: string, indexes: readonly IndexInfo[]): void {
    this.#set(schema.setIndexes(this.#state, table, indexes));
  }

  setViews(views: readonly ViewInfo[]): void {
    this.#set({
      ...this.#state,
      views: views.map(({ name, sql, columnNames, sources }) => ({ name, sql, columnNames, sources })),
    });
  }

  append(table: string, columns: readonly NewColumn[], pacer?: Pacer): Promise<AppendReport> {
    return this.#change(pacer, (edit, state) => append(edit, state, table, columns));
  }

  async deleteRows(table: string, segmentIndex: number, rows: Int32Array): Promise<void> {
    await this.#change(undefined, (edit, state) => deleteRows(edit, state, table, segmentIndex, rows));
  }

  async mergeSegments(table: string): Promise<void> {
    await this.#change(undefined, async (edit, state) =>
      withTable(state, await mergeSmallSegments(edit, state, tableOf(state, table))),
    );
  }

  truncate(table: string): void {
    this.#set(withTable(this.#state, withSegments(this.table(table), [])));
  }

  countBulk(table: string, bulkId?: string): void {
    this.#set(schema.countBulk(this.#state, table, bulkId));
  }

  hasBulk(table: string, bulkId: string): boolean {
    return this.#state.tables.some(({ name, bulkIds }) => name === table && bulkIds.includes(bulkId));
  }

  async compact(pacer?: Pacer): Promise<void> {
    await this.#change(pacer, compact);
  }

  #checkOpen(): void {
    if (this.#ended) throw new LexicolError('CLOSED', 'The write has ended.');
  }

  #set(state: StoreState): void {
    this.#checkOpen();
    this.#state = state;
  }

  async #change(
    pacer: Pacer | undefined,
    change: (edit: Edit, state: StoreState) => Promise<StoreState>,
  ): Promise<AppendReport> {
    this.#checkOpen();
    const before = this.#state;
    const changing = change({ ...this.#means, pacer: pacer ?? new Pacer() }, before);
    this.#changing = Promise.allSettled([this.#changing, changing]).then(() => undefined);
    const after = await changing;
    assert(this.#state === before, 'the changes to a draft do not overlap');
    this.#set(after);
    return growth(before, after);
  }
}
