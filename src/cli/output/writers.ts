// An answer as text, in each format. Values are those of a database opened with bigints and decimal strings.
import { distinctKeys, type ResultColumn } from '../../api/result.js';
import { printable } from '../../base/printable.js';
import type { ResultFormat } from '../arguments.js';
import { counted } from './amounts.js';

export type Value = string | number | bigint | boolean | null;

/** Turns one answer into text, a page of rows at a time. The first page may be empty; no other is. */
export interface Writer {
  page(rows: readonly Value[][]): string;
  end(): string;
}

function isNumeric({ type }: ResultColumn): boolean {
  return /^(?:integer|bigint|double|decimal)/.test(type);
}

function textOf(value: NonNullable<Value>): string {
  return Object.is(value, -0) ? '-0' : String(value);
}

function joinLines(lines: readonly string[]): string {
  return lines.length === 0 ? '' : `${lines.join('\n')}\n`;
}

async function tableWriter(columns: readonly ResultColumn[]): Promise<Writer> {
  const { Table } = await import('./table.js');
  const table = new Table(
    columns.map((column) => ({ heading: column.name, alignsRight: isNumeric(column) })),
  );
  let rowCount = 0;
  return {
    page(rows) {
      rowCount += rows.length;
      return joinLines(table.lines(rows.map((row) => row.map((value) => textOf(value ?? 'NULL')))));
    },
    end: () => `(${counted(rowCount, 'row')})\n`,
  };
}

const PLAN_WRITER: Writer = {
  page: (rows) => joinLines(rows.map(([line]) => printable(String(line)))),
  end: () => '',
};

/** NULL is an empty field, and the empty string a quoted one. */
function csvField(value: Value): string {
  if (value === null) return '';
  if (typeof value !== 'string') return textOf(value);
  return /^$|^\s|\s$|[",\r\n]/.test(value) ? `"${value.replaceAll('"', '""')}"` : value;
}

function csvWriter(columns: readonly ResultColumn[], guard: (line: string) => string): Writer {
  let heading: Value[][] = [columns.map(({ name }) => name)];
  return {
    page(rows) {
      const lines = [...heading, ...rows].map((row) => guard(row.map(csvField).join(',')));
      heading = [];
      return joinLines(lines);
    },
    end: () => '',
  };
}

/** A number keeps every digit. NaN and the infinities, which JSON lacks, become strings. */
function jsonNumber(value: Value): string {
  return typeof value === 'number' && !Number.isFinite(value) ? `"${value}"` : textOf(value ?? 'null');
}

function jsonObjects(
  columns: readonly ResultColumn[],
  guard: (line: string) => string,
): (row: Value[]) => string {
  const keys = distinctKeys(columns.map(({ name }) => name)).map((key) => JSON.stringify(key));
  const spellings = columns.map((column) => (isNumeric(column) ? jsonNumber : JSON.stringify));
  return (row) =>
    guard(`{${row.map((value, index) => `${keys[index]}:${spellings[index](value)}`).join(',')}}`);
}

function arrayWriter(toObject: (row: Value[]) => string): Writer {
  let isEmpty = true;
  return {
    page(rows) {
      if (rows.length === 0) return '';
      const opening = isEmpty ? '[\n' : ',\n';
      isEmpty = false;
      return opening + rows.map(toObject).join(',\n');
    },
    end: () => (isEmpty ? '[]\n' : '\n]\n'),
  };
}

/** For a terminal, control characters are spelled as escapes in every format. */
export async function writerFor(
  format: ResultFormat,
  columns: readonly ResultColumn[],
  isTerminal: boolean,
): Promise<Writer> {
  const guard = isTerminal ? printable : String;
  switch (format) {
    case 'table':
      return columns.length === 1 && columns[0].name === 'QUERY PLAN' ? PLAN_WRITER : tableWriter(columns);
    case 'csv':
      return csvWriter(columns, guard);
    case 'json':
      return arrayWriter(jsonObjects(columns, guard));
    case 'jsonl': {
      const toObject = jsonObjects(columns, guard);
      return { page: (rows) => joinLines(rows.map(toObject)), end: () => '' };
    }
  }
}
