// Changes to names, columns and declarations. None of them reads or writes a block.
import { assert, LexicolError } from '../../base/errors.js';
import { checkWellFormed } from '../../base/packed-strings.js';
import { quoted } from '../../base/printable.js';
import { Dictionary, type DictionaryOptions } from '../../dictionary/dictionary.js';
import type { ColumnInfo, DictionaryId, TableInfo, IndexInfo, UniqueKey } from '../catalog.js';
import { allNull, type Edit } from './edit.js';
import {
  columnsUsing,
  dictionaryOf,
  type StoredDictionary,
  type StoreState,
  tableOf,
  withTable,
} from '../state.js';

type Maker = Pick<Edit, 'batch' | 'dictionaryOptions'>;

function checkNewName(name: string, taken: readonly { readonly name?: string }[], what: string): void {
  checkWellFormed(name);
  if (taken.some((item) => item.name === name)) {
    throw new LexicolError('INVALID_ARGUMENT', `There is already a ${what} named ${quoted(name)}.`);
  }
}

export function columnAt(table: TableInfo, columnIndex: number): ColumnInfo {
  assert(columnIndex in table.columns, 'a column index is within its table');
  return table.columns[columnIndex];
}

export function notNullError(table: TableInfo, column: ColumnInfo): LexicolError {
  return new LexicolError(
    'CONSTRAINT_VIOLATION',
    `Column ${quoted(column.name)} of table ${quoted(table.name)} is NOT NULL, but a row has no value for it.`,
  );
}

/** A dictionary's entry once it has become `dictionary`, with nothing saved and no past to account for. */
export function freshDictionary(
  fields: Pick<StoredDictionary, 'id' | 'name' | 'epoch' | 'relabelledCodes'>,
  dictionary: Dictionary,
): StoredDictionary {
  const { size: stringCount, byteLength, rawByteLength } = dictionary;
  const unsaved = { dictionary, deltas: null };
  const { index } = dictionary.options;
  return {
    ...fields,
    index,
    stringCount,
    byteLength,
    rawByteLength,
    history: [],
    base: null,
    deltas: [],
    unsaved,
  };
}

export function createDictionary(
  state: StoreState,
  id: DictionaryId,
  name?: string,
  options?: DictionaryOptions,
): StoreState {
  if (name !== undefined) checkNewName(name, state.dictionaries, 'dictionary');
  const fields = { id, ...(name === undefined ? {} : { name }), epoch: 0, relabelledCodes: 0 };
  return {
    ...state,
    dictionaries: [...state.dictionaries, freshDictionary(fields, Dictionary.empty(options))],
  };
}

export function dropDictionary(state: StoreState, id: DictionaryId): StoreState {
  const dropped = dictionaryOf(state, id);
  const user = state.tables.find((table) => columnsUsing(table, id).length > 0);
  if (user) {
    const column = user.columns[columnsUsing(user, id)[0]];
    throw new LexicolError(
      'INVALID_ARGUMENT',
      `Dictionary ${quoted(dropped.name ?? column.name)} cannot be dropped while column ${quoted(column.name)} ` +
        `of table ${quoted(user.name)} uses it.`,
    );
  }
  return { ...state, dictionaries: state.dictionaries.filter((dictionary) => dictionary !== dropped) };
}

/** Drops dictionaries that have neither a name nor a column: all such, or those of some former columns. */
export function dropOrphans(state: StoreState, former?: readonly ColumnInfo[]): StoreState {
  const used = new Set(state.tables.flatMap((table) => table.columns.map((column) => column.dictionary)));
  const dictionaries = state.dictionaries.filter(
    ({ id, name }) =>
      name !== undefined || used.has(id) || former?.every((column) => column.dictionary !== id),
  );
  return dictionaries.length === state.dictionaries.length ? state : { ...state, dictionaries };
}

/** A column as the catalog keeps it beside `others`, and the state with the dictionary that it may need. */
export function prepareColumn(
  state: StoreState,
  { name, type, origin, dictionary, notNull, maxLength }: ColumnInfo,
  others: readonly ColumnInfo[],
  maker: Maker,
): [StoreState, ColumnInfo] {
  checkNewName(name, others, 'column');
  const column = { name, type, origin, ...(notNull ? { notNull } : {}), ...(maxLength ? { maxLength } : {}) };
  if (type.kind !== 'text') return [state, column];
  if (dictionary !== undefined) return [state, { ...column, dictionary: dictionaryOf(state, dictionary).id }];
  const id = maker.batch.newId();
  return [createDictionary(state, id, undefined, maker.dictionaryOptions), { ...column, dictionary: id }];
}

export function createTable(
  state: StoreState,
  name: string,
  infos: readonly ColumnInfo[],
  maker: Maker,
): StoreState {
  checkNewName(name, state.tables, 'table');
  if (infos.length === 0) throw new LexicolError('INVALID_ARGUMENT', `Table ${quoted(name)} needs a column.`);
  const columns: ColumnInfo[] = [];
  const names = new Set<string>();
  for (const info of infos) {
    // The earlier columns matter only to a name that is taken, and a wide table has thousands.
    const [next, column] = prepareColumn(state, info, names.has(info.name) ? columns : [], maker);
    names.add(info.name);
    state = next;
    columns.push(column);
  }
  const lists = { segments: [], segmentPages: [], bulkIds: [], bulkIdPages: [] };
  return { ...state, tables: [...state.tables, { name, columns, rowCount: 0, bulkCount: 0, ...lists }] };
}

export function dropTable(state: StoreState, name: string): StoreState {
  const dropped = tableOf(state, name);
  return dropOrphans(
    { ...state, tables: state.tables.filter((table) => table !== dropped) },
    dropped.columns,
  );
}

export function renameTable(state: StoreState, name: string, newName: string): StoreState {
  const table = tableOf(state, name);
  checkNewName(newName, state.tables, 'table');
  return withTable(state, { ...table, name: newName }, name);
}

export function addColumn(state: StoreState, name: string, info: ColumnInfo, maker: Maker): StoreState {
  const table = tableOf(state, name);
  const [next, column] = prepareColumn(state, info, table.columns, maker);
  if (column.notNull && table.rowCount > 0) throw notNullError(table, column);
  const segments = table.segments.map((segment) => ({
    ...segment,
    columns: [...segment.columns, allNull(segment.rowCount)],
  }));
  return withTable(next, { ...table, columns: [...table.columns, column], segments });
}

export function dropColumn(state: StoreState, name: string, columnIndex: number): StoreState {
  const table = tableOf(state, name);
  const dropped = columnAt(table, columnIndex);
  if (table.columns.length === 1) {
    const message = `${quoted(dropped.name)} is the only column of table ${quoted(name)}. Drop the table instead.`;
    throw new LexicolError('INVALID_ARGUMENT', message);
  }
  const changed = {
    ...table,
    columns: table.columns.toSpliced(columnIndex, 1),
    segments: table.segments.map((segment) => ({
      ...segment,
      columns: segment.columns.toSpliced(columnIndex, 1),
    })),
    uniqueKeys: table.uniqueKeys?.filter((key) => !key.columns.includes(dropped.name)),
    indexes: table.indexes?.filter((index) => !index.columns.includes(dropped.name)),
  };
  return dropOrphans(withTable(state, changed), [dropped]);
}

/** Changes what the catalog says of a column, and the column's name in the table's keys and indexes. */
export function replaceColumn(
  state: StoreState,
  name: string,
  columnIndex: number,
  column: ColumnInfo,
): StoreState {
  const table = tableOf(state, name);
  const oldName = columnAt(table, columnIndex).name;
  checkNewName(column.name, table.columns.toSpliced(columnIndex, 1), 'column');
  const renamed = <Key extends IndexInfo | UniqueKey>(key: Key): Key => ({
    ...key,
    columns: key.columns.map((keyName) => (keyName === oldName ? column.name : keyName)),
  });
  return withTable(state, {
    ...table,
    columns: table.columns.with(columnIndex, column),
    uniqueKeys: table.uniqueKeys?.map(renamed),
    indexes: table.indexes?.map(renamed),
  });
}

export function setUniqueKeys(state: StoreState, name: string, keys: readonly UniqueKey[]): StoreState {
  const table = tableOf(state, name);
  const unknown = keys
    .flatMap((key) => key.columns)
    .find((used) => table.columns.every((column) => column.name !== used));
  if (unknown !== undefined) {
    throw new LexicolError('UNKNOWN_COLUMN', `Table ${quoted(name)} has no column ${quoted(unknown)}.`);
  }
  const uniqueKeys = keys.map((key) => ({ ...key, columns: [...key.columns] }));
  return withTable(state, { ...table, uniqueKeys });
}

export function setIndexes(state: StoreState, name: string, indexes: readonly IndexInfo[]): StoreState {
  return withTable(state, { ...tableOf(state, name), indexes });
}

export function countBulk(state: StoreState, name: string, bulkId?: string): StoreState {
  const table = tableOf(state, name);
  if (bulkId !== undefined) checkWellFormed(bulkId);
  const isNew = bulkId !== undefined && !table.bulkIds.includes(bulkId);
  const bulkIds = isNew ? [...table.bulkIds, bulkId] : table.bulkIds;
  return withTable(state, { ...table, bulkCount: table.bulkCount + 1, bulkIds });
}
