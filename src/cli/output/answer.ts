import type { ColumnarResult, Result } from '../../api/result.js';
import { Pacer } from '../../base/pacer.js';
import type { Encoder } from '../../formats/encoder.js';
import type { ResultFormat } from '../arguments.js';
import { print } from '../terminal.js';
import { encoderFor, type Value, type Writer, writerFor } from './writers.js';

/** Rows of a table that are written at once. Its columns fit the whole page. */
const PAGE_ROWS = 2000;

type Parts = AsyncIterable<Result<unknown>>;

async function* tablePages(parts: Parts): AsyncGenerator<string> {
  let writer: Writer | undefined;
  let page: Value[][] = [];
  for await (const part of parts) {
    writer ??= await writerFor(part.columns);
    for (const row of part.toArrays() as Value[][]) {
      if (page.length === PAGE_ROWS) {
        yield writer.page(page);
        page = [];
      }
      page.push(row);
    }
  }
  if (writer) yield writer.page(page) + writer.end();
}

async function* encodedPieces(
  parts: Parts,
  format: Exclude<ResultFormat, 'table'>,
): AsyncGenerator<Uint8Array> {
  let encoder: Encoder | undefined;
  for await (const part of parts) {
    const columns = (part as ColumnarResult<unknown>).toColumns();
    encoder ??= encoderFor(format, columns, process.stdout.isTTY);
    yield* encoder.write(columns);
  }
  if (encoder) yield* encoder.end();
}

/** Prints an answer as its parts come. If the reader goes away, the rest is never computed. */
export async function printAnswer(parts: Parts, format: ResultFormat, signal?: AbortSignal): Promise<void> {
  const pacer = new Pacer(signal);
  for await (const piece of format === 'table' ? tablePages(parts) : encodedPieces(parts, format)) {
    if (!(await print(piece))) return;
    await pacer.checkpoint();
  }
}
