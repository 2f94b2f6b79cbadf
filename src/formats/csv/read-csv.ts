import { toUtf8 } from '../../base/packed-strings.js';
import { CsvProblem, type ParseKernels } from '../../kernels/parse.js';
import { Workspace } from '../../kernels/workspace.js';
import { ByteQueue } from '../byte-queue.js';
import { withNullWords } from '../cells/null-words.js';
import type { Batch, ByteSource, Fault, Format, Origin, ReadContext } from '../format.js';
import { faultError } from '../place.js';
import { countEmptyRows, noteEmptyRows } from './empty-rows.js';
import { utf8Chunks } from './encoding.js';
import { describeProblem } from './faults.js';
import { parseChunk, type ParsedChunk } from './parse-chunk.js';
import { type FileLayout, HEAD_BYTES, sniffLayout } from './sniff.js';

/** A chunk and all that is made of it stay in the processor's cache. */
const CHUNK_BYTES = 2 ** 18;
/** Wide files take larger chunks, so that the work for each column is spread over enough rows. */
const CHUNK_BYTES_PER_COLUMN = 16_384;
const MAX_CHUNK_BYTES = 4 * 2 ** 20;
const MAX_ROW_BYTES = 64 * 2 ** 20;
const MAX_SPARE_BYTES = 16 * 2 ** 20;

/** That of the last file, since a new one costs more than a small file does. */
let spareWorkspace: Workspace<ParseKernels> | undefined;

function faultsOf(chunk: ParsedChunk, firstLine: number, width: number): Fault[] {
  return chunk.faults.map(({ problem, field, lineOffset, record }) => {
    // Quotes gone wrong swallow the rows between them, which must not be set aside as if they were one.
    const isOfQuotes = problem === CsvProblem.unclosedQuote || problem === CsvProblem.textAfterQuote;
    const isFatal = isOfQuotes && /[\r\n]/.test(record);
    return { ...describeProblem(problem, field, width), line: firstLine + lineOffset, record, isFatal };
  });
}

async function* readRows(
  queue: ByteQueue,
  layout: FileLayout,
  file: string | undefined,
  context: ReadContext,
  chunkBytes: number,
): AsyncGenerator<Batch> {
  const origin: Origin = { file, unit: 'line', isOpenEnded: false, delimiter: layout.delimiter };
  const workspace = spareWorkspace ?? new Workspace<ParseKernels>('parse');
  spareWorkspace = undefined;
  const nullWords = (context.options.nullValues ?? []).map(toUtf8);
  let firstLine = layout.bodyLine;
  let emptyCount = 0;
  for (let wantedBytes = chunkBytes, isDone = false; !isDone;) {
    const bytes = await queue.peek(wantedBytes);
    const isLast = bytes.length < wantedBytes;
    const chunk = parseChunk(workspace, bytes, layout, isLast);
    isDone = isLast && chunk.byteLength === bytes.length;
    if (chunk.byteLength === 0 && !isDone) {
      if (wantedBytes >= MAX_ROW_BYTES) {
        const reason = 'The row is longer than the limit of 64 MiB. Is a quote left open?';
        throw faultError(origin, { code: 'LIMIT_EXCEEDED', line: firstLine, field: undefined, reason });
      }
      wantedBytes = Math.min(4 * wantedBytes, MAX_ROW_BYTES);
      continue;
    }
    const columns = chunk.columns.map((column, index) =>
      withNullWords({ kind: 'written', name: layout.names[index], field: index + 1, ...column }, nullWords),
    );
    emptyCount += countEmptyRows(chunk);
    const faults = faultsOf(chunk, firstLine, layout.width);
    yield { origin, rowCount: chunk.rowCount, columns, firstLine, lineOffsets: chunk.lineOffsets, faults };
    queue.skip(chunk.byteLength);
    firstLine += chunk.lineCount;
    wantedBytes = chunkBytes;
  }
  noteEmptyRows(emptyCount, file, context);
  if (workspace.byteLength <= MAX_SPARE_BYTES) spareWorkspace = workspace;
}

/** The result does not depend on `chunkBytes`, nor on how the source cuts its bytes. */
export async function* readCsv(
  source: ByteSource,
  context: ReadContext,
  usualDelimiter: string,
  chunkBytes?: number,
): AsyncGenerator<Batch> {
  const queue = new ByteQueue(utf8Chunks(source, context));
  try {
    const bytes = await queue.peek(HEAD_BYTES);
    const head = { file: source.name, bytes, isWhole: bytes.length < HEAD_BYTES, usualDelimiter };
    const layout = sniffLayout(head, context);
    if (!layout) return;
    queue.skip(layout.bodyStart);
    chunkBytes ??= Math.max(CHUNK_BYTES, Math.min(layout.width * CHUNK_BYTES_PER_COLUMN, MAX_CHUNK_BYTES));
    yield* readRows(queue, layout, source.name, context, chunkBytes);
  } finally {
    await queue.close();
  }
}

export const csvFormat: Format = {
  name: 'csv',
  extensions: ['csv'],
  read: (source, context) => readCsv(source, context, ','),
};

export const tsvFormat: Format = {
  name: 'tsv',
  extensions: ['tsv', 'tab'],
  read: (source, context) => readCsv(source, context, '\t'),
};
