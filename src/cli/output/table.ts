// Lines up cells of text in columns.
import stringWidth from 'string-width';
import { printable } from '../../base/printable.js';

/** A longer cell overflows its column, so that one long value does not pad every row. */
const MAX_COLUMN_WIDTH = 120;
const PLAIN_ASCII = /^[ -~]*$/;

export interface TableColumn {
  readonly heading: string;
  readonly alignsRight?: boolean;
}

interface Cell {
  readonly text: string;
  readonly width: number;
}

function cellOf(value: string): Cell {
  if (PLAIN_ASCII.test(value)) return { text: value, width: value.length };
  const text = printable(value);
  return { text, width: stringWidth(text) };
}

/** A table that is written page by page. Where a page needs wider columns, the heading is repeated. */
export class Table {
  #widths: number[] = [];

  constructor(readonly columns: readonly TableColumn[]) {}

  lines(rows: readonly (readonly string[])[]): string[] {
    const headings = this.columns.map(({ heading }) => cellOf(heading));
    const cells = rows.map((row) => row.map(cellOf));
    const earlier = this.#widths;
    this.#widths = headings.map((heading, index) => {
      const least = earlier.at(index) ?? heading.width;
      return Math.min(
        cells.reduce((widest, row) => Math.max(widest, row[index].width), least),
        MAX_COLUMN_WIDTH,
      );
    });
    const body = cells.map((row) => this.#line(row));
    if (this.#widths.every((width, index) => width === earlier[index])) return body;
    const rule = this.#widths.map((width) => '─'.repeat(width)).join('─┼─');
    return [...(earlier.length > 0 ? [''] : []), this.#line(headings), rule, ...body];
  }

  #line(cells: readonly Cell[]): string {
    const padded = cells.map(({ text, width }, index) => {
      const padding = ' '.repeat(Math.max(0, this.#widths[index] - width));
      if (this.columns[index].alignsRight) return padding + text;
      return index === cells.length - 1 ? text : text + padding;
    });
    return padded.join(' │ ');
  }
}
