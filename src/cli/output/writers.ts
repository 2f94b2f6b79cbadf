// An answer as text, in each format.
import type { ResultColumn } from '../../api/result.js';
import { printable } from '../../base/printable.js';
import type { Column } from '../../column/column.js';
import type { Encoder } from '../../formats/encoder.js';
import { csvEncoder, jsonEncoder } from '../../formats/text/write-text.js';
import type { ResultFormat } from '../arguments.js';
import { counted } from './amounts.js';

/** As a database that was opened with bigints and decimal strings gives it. */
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

export async function writerFor(columns: readonly ResultColumn[]): Promise<Writer> {
  return columns.length === 1 && columns[0].name === 'QUERY PLAN' ? PLAN_WRITER : tableWriter(columns);
}

/** What an export would write, except that for a terminal control characters are spelled as escapes. */
export function encoderFor(
  format: Exclude<ResultFormat, 'table'>,
  columns: readonly Column[],
  isForTerminal: boolean,
): Encoder {
  if (format === 'csv') return csvEncoder(columns, { isForTerminal });
  return jsonEncoder(columns, format === 'json', { isForTerminal });
}
