import { formatCount, printable } from '../../base/printable.js';
import type { DictionaryReport, StoreInfo, TableReport } from '../../storage/info.js';
import { counted, formatBytes } from './amounts.js';
import { Table } from './table.js';

/** The columns from `firstNumeric` on hold numbers. */
function tableLines(headings: readonly string[], firstNumeric: number, rows: string[][]): string[] {
  return new Table(headings.map((heading, index) => ({ heading, alignsRight: index >= firstNumeric }))).lines(
    rows,
  );
}

function describeTable(table: TableReport): string[] {
  const facts = [
    counted(table.rowCount, 'row'),
    ...(table.deletedCount > 0 ? [`${formatCount(table.deletedCount)} deleted`] : []),
    counted(table.bulkCount, 'bulk'),
    counted(table.segmentCount, 'segment'),
    formatBytes(table.storedBytes),
  ];
  const rows = table.columns.map(({ name, type, dictionary = '', storedBytes }) => [
    name,
    type,
    dictionary,
    formatBytes(storedBytes),
    table.rowCount > 0 ? (storedBytes / table.rowCount).toFixed(2) : '',
  ]);
  return [
    `Table ${printable(table.name)}: ${facts.join(', ')}`,
    ...tableLines(['column', 'type', 'dictionary', 'stored', 'bytes a row'], 3, rows),
    '',
  ];
}

function describeDictionaries(dictionaries: readonly DictionaryReport[]): string[] {
  if (dictionaries.length === 0) return [];
  const rows = dictionaries.map((dictionary) => [
    dictionary.name ?? '',
    dictionary.users.map(({ table, column }) => `${table}.${column}`).join(', '),
    dictionary.index,
    formatCount(dictionary.stringCount),
    formatBytes(dictionary.rawBytes),
    formatBytes(dictionary.storedBytes),
    dictionary.rawBytes > 0 ? (dictionary.storedBytes / dictionary.rawBytes).toFixed(2) : '',
    `${formatCount(dictionary.relabelCount)} (${counted(dictionary.relabelledCodes, 'code')})`,
  ]);
  const headings = ['name', 'used by', 'index', 'strings', 'raw', 'stored', 'of raw', 'relabels'];
  return ['Dictionaries', ...tableLines(headings, 3, rows), ''];
}

export function describeStore({ tables, dictionaries, storedBytes, fileCount }: StoreInfo): string[] {
  return [
    ...tables.flatMap(describeTable),
    ...describeDictionaries(dictionaries),
    `${counted(tables.length, 'table')}, ${formatBytes(storedBytes)} in ${counted(fileCount, 'data file')}`,
  ];
}
