import type { Result } from '../../api/result.js';
import { Pacer } from '../../base/pacer.js';
import type { ResultFormat } from '../arguments.js';
import { print } from '../terminal.js';
import { type Value, type Writer, writerFor } from './writers.js';

/** Rows that are written at once. A table's columns fit the whole page. */
const PAGE_ROWS = 2000;

/** Prints an answer as its parts come. If the reader goes away, the rest is never computed. */
export async function printAnswer(
  parts: AsyncIterable<Result<unknown>>,
  format: ResultFormat,
  signal?: AbortSignal,
): Promise<void> {
  const pacer = new Pacer(signal);
  let writer: Writer | undefined;
  let page: Value[][] = [];
  for await (const part of parts) {
    writer ??= await writerFor(format, part.columns, process.stdout.isTTY);
    for (const row of part.toArrays() as Value[][]) {
      if (page.length === PAGE_ROWS) {
        if (!(await print(writer.page(page)))) return;
        await pacer.checkpoint();
        page = [];
      }
      page.push(row);
    }
  }
  if (writer) await print(writer.page(page) + writer.end());
}
