import { toUtf8 } from '../../base/packed-strings.js';
import { CsvProblem } from '../../kernels/parse.js';
import { ByteQueue } from '../byte-queue.js';
import type { Batch, ByteSource, Fault, Format, Origin, ReadContext } from '../format.js';
import { faultError } from '../place.js';
import { noteEmptyRows } from './empty-rows.js';
import { utf8Chunks } from './encoding.js';
import { describeProblem } from './faults.js';
import { parseAhead } from './parse-ahead.js';
import type { ParsedPiece } from './parse-piece.js';
import { type FileLayout, HEAD_BYTES, sniffLayout } from './sniff.js';

/** A piece and all that is made of it stay in the processor's cache. */
const PIECE_BYTES = 2 ** 20;
/** Wide files take larger pieces, so that the work for each column is spread over enough rows. */
const PIECE_BYTES_PER_COLUMN = 16_384;
const MAX_PIECE_BYTES = 4 * 2 ** 20;

function faultsOf(piece: ParsedPiece, firstLine: number, width: number): Fault[] {
  return piece.faults.map(({ problem, field, lineOffset, record }) => {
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
  pieceBytes: number,
): AsyncGenerator<Batch> {
  const origin: Origin = { file, unit: 'line', isOpenEnded: false, delimiter: layout.delimiter };
  const nullWords = (context.options.nullValues ?? []).map(toUtf8);
  let firstLine = layout.bodyLine;
  let emptyCount = 0;
  for await (const piece of parseAhead({ queue, layout, nullWords, pieceBytes }, context)) {
    if (piece === 'long row') {
      const reason = 'The row is longer than the limit of 64 MiB. Is a quote left open?';
      throw faultError(origin, { code: 'LIMIT_EXCEEDED', line: firstLine, field: undefined, reason });
    }
    const { rowCount, columns, lineOffsets, inputBytes } = piece;
    const faults = faultsOf(piece, firstLine, layout.width);
    yield { origin, rowCount, columns, firstLine, lineOffsets, faults, inputBytes };
    emptyCount += piece.emptyRowCount;
    firstLine += piece.lineCount;
  }
  noteEmptyRows(emptyCount, file, context);
}

/** The rows and faults depend neither on the size of pieces nor on how the source cuts its bytes. */
export async function* readCsv(
  source: ByteSource,
  context: ReadContext,
  usualDelimiter: string,
): AsyncGenerator<Batch> {
  const queue = new ByteQueue(utf8Chunks(source, context));
  try {
    const bytes = await queue.peek(HEAD_BYTES);
    const head = { file: source.name, bytes, isWhole: bytes.length < HEAD_BYTES, usualDelimiter };
    const layout = sniffLayout(head, context);
    if (!layout) return;
    queue.skip(layout.bodyStart);
    const pieceBytes =
      context.pieceBytes ??
      Math.max(PIECE_BYTES, Math.min(layout.width * PIECE_BYTES_PER_COLUMN, MAX_PIECE_BYTES));
    yield* readRows(queue, layout, source.name, context, pieceBytes);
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
