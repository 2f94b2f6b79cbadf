// A row of nothing but delimiters is how CSV spells a row of NULLs, and also what a spreadsheet writes for the
// unused rows below a table. Nothing in the file tells which, so such rows are kept, and the user is told.
import type { ReadContext } from '../format.js';
import { aboutFile } from '../place.js';
import type { ParsedChunk } from './parse-chunk.js';

export function countEmptyRows({ columns }: ParsedChunk): number {
  const marks = columns.map(({ nulls }) => nulls);
  if (!marks.every((nulls) => nulls !== null)) return 0;
  const isEmpty = marks[0].slice();
  for (const nulls of marks) for (let row = 0; row < nulls.length; row++) isEmpty[row] &= nulls[row];
  return isEmpty.reduce((sum, mark) => sum + mark, 0);
}

export function noteEmptyRows(count: number, file: string | undefined, context: ReadContext): void {
  if (count === 0 || context.options.skipEmptyRows !== undefined) return;
  const rows = count === 1 ? '1 empty row is' : `${count} empty rows are`;
  const message = aboutFile(file, `${rows} loaded as NULLs. The skipEmptyRows option drops such rows.`);
  context.guess({ option: 'skipEmptyRows', value: false, message, unusual: true });
}
