// A row of nothing but delimiters is how CSV spells a row of NULLs, and also what a spreadsheet writes for the
// unused rows below a table. So such rows are kept, except for a run of several that ends the file. With
// one column, a blank line is the only way to spell NULL, and is always kept.
import type { Batch, ReadContext, SourceColumn } from '../format.js';
import { aboutFile, lineOf } from '../place.js';

const MAX_HELD_BATCH_ROWS = 16_384;

function emptyRowsOf({ columns }: Batch): Uint8Array | undefined {
  const marks = columns.map((column) => (column.kind === 'written' ? column.nulls : null));
  if (!marks.every((nulls) => nulls !== null)) return undefined;
  const isEmpty = marks[0].slice();
  for (const nulls of marks) for (let row = 0; row < nulls.length; row++) isEmpty[row] &= nulls[row];
  return isEmpty;
}

function firstRows(batch: Batch, rowCount: number): Batch {
  const cut = (column: SourceColumn): SourceColumn => {
    if (column.kind !== 'written') return column;
    const cells = { bytes: column.cells.bytes, offsets: column.cells.offsets.subarray(0, rowCount + 1) };
    return { ...column, cells, nulls: column.nulls && column.nulls.subarray(0, rowCount) };
  };
  return { ...batch, rowCount, columns: batch.columns.map(cut) };
}

/** `count` rows of NULLs in the columns of `like`. */
function* nullRows(like: Batch, firstLine: number, count: number): Generator<Batch> {
  for (let done = 0; done < count; done += MAX_HELD_BATCH_ROWS) {
    const rowCount = Math.min(count - done, MAX_HELD_BATCH_ROWS);
    const cells = { bytes: new Uint8Array(0), offsets: new Uint32Array(rowCount + 1) };
    const nulls = new Uint8Array(rowCount).fill(1);
    const columns = like.columns.map(
      ({ name, field }) => ({ kind: 'written', name, field, cells, nulls }) as const,
    );
    yield { ...like, rowCount, columns, firstLine: firstLine + done, lineOffsets: null, faults: [] };
  }
}

/** Holds empty rows back until it is known whether anything follows them. */
export async function* withoutEmptyEnd(
  batches: AsyncIterable<Batch>,
  file: string | undefined,
  context: ReadContext,
): AsyncGenerator<Batch> {
  let held: { like: Batch; firstLine: number; count: number } | undefined;
  let emptyCount = 0;
  for await (const batch of batches) {
    const isEmpty = emptyRowsOf(batch);
    const end = isEmpty ? isEmpty.lastIndexOf(0) + 1 : batch.rowCount;
    if (batch.columns.length > 1 && isEmpty?.includes(1))
      emptyCount += isEmpty.reduce((sum, mark) => sum + mark, 0);
    if (held && end > 0) {
      yield* nullRows(held.like, held.firstLine, held.count);
      held = undefined;
    }
    if (end < batch.rowCount) {
      held ??= { like: batch, firstLine: lineOf(batch, end), count: 0 };
      held.count += batch.rowCount - end;
    }
    yield end < batch.rowCount ? firstRows(batch, end) : batch;
  }
  const isNarrow = held?.like.columns.length === 1;
  const droppedCount = held && held.count > 1 && !isNarrow ? held.count : 0;
  if (held && droppedCount === 0) yield* nullRows(held.like, held.firstLine, held.count);
  const keptCount = isNarrow ? (held?.count ?? 0) : emptyCount - droppedCount;
  const note = (value: boolean, what: string): void => {
    const message = aboutFile(file, `${what} The skipEmptyRows option decides this.`);
    context.guess({ option: 'skipEmptyRows', value, message, unusual: true });
  };
  if (keptCount > 0)
    note(false, `${keptCount === 1 ? '1 empty row is' : `${keptCount} empty rows are`} loaded as NULLs.`);
  if (droppedCount > 0) note(true, `${droppedCount} empty rows at the end are dropped.`);
}
