// Parses a file's pieces in order. Other threads work on the next window of pieces while the calling thread hands
// on those of this one. Neither the pieces nor what comes of them depend on the number of threads.
import { Scratch } from '../../base/scratch.js';
import { copyShared, wholeWords } from '../../base/shared-memory.js';
import type { RunningJob } from '../../base/threads.js';
import type { ByteQueue } from '../byte-queue.js';
import type { ReadContext } from '../format.js';
import { cutPiece } from './cut-pieces.js';
import { type ParsedPiece, parsePiece, type Parsing, type Piece } from './parse-piece.js';

const PIECES_PER_THREAD = 2;
/** Just enough for a worker to take part, since the calling thread must read the cells of these. */
const FIRST_PIECES = 4;
/** A window ends with the piece that takes it past this. */
const WINDOW_BYTES = 16 * 2 ** 20;
/** A field takes up to 13 bytes beside its text, so only a piece of mostly empty fields may overflow. */
const ROOM_PER_BYTE = 7;

/** A piece, and about how much of the input lies before its end. */
type Cut = Piece & { readonly inputBytes: number };

interface Window {
  readonly scratch: Scratch;
  readonly parsing: Omit<Parsing, 'pieces'> & { readonly pieces: readonly Cut[] };
  readonly job: RunningJob<ParsedPiece>;
  /** What comes after its pieces, if no further window does. A failure to read waits here for its turn. */
  readonly ending: 'end' | 'long row' | { readonly error: unknown } | undefined;
}

export type CsvFile = Pick<Parsing, 'layout' | 'nullWords'> & {
  readonly queue: ByteQueue;
  readonly pieceBytes: number;
};

function keepPiece(source: Uint8Array, scratch: Scratch): Piece {
  const roomStart = wholeWords(source.length);
  const memory = scratch.array(Uint8Array, roomStart + ROOM_PER_BYTE * source.length);
  copyShared(source, memory, 0);
  return { bytes: memory.subarray(0, source.length), room: memory.subarray(roomStart) };
}

async function beginWindow(file: CsvFile, pieceCount: number, context: ReadContext): Promise<Window> {
  const { queue, layout, nullWords, pieceBytes } = file;
  const scratch = new Scratch();
  const pieces: Cut[] = [];
  let ending: Window['ending'];
  try {
    for (let byteLength = 0; !ending && pieces.length < pieceCount && byteLength < WINDOW_BYTES;) {
      await context.pacer.checkpoint();
      const cut = await cutPiece(queue, layout, pieceBytes);
      const inputBytes = Math.max(0, context.inputBytes() - queue.heldBytes);
      if (cut) pieces.push({ ...keepPiece(cut.bytes, scratch), inputBytes });
      byteLength += cut?.bytes.length ?? 0;
      ending = !cut ? 'long row' : cut.isLast ? 'end' : undefined;
    }
  } catch (error) {
    ending = { error };
  }
  const parsing = {
    layout,
    nullWords,
    requests: layout.names.map((name) => context.likelyRequest(name)),
    pieces,
  };
  return {
    scratch,
    parsing,
    job: context.threads.begin(parsePiece, parsing, pieces.length, context.pacer),
    ending,
  };
}

async function* outputsOf({ parsing, job }: Window): AsyncGenerator<ParsedPiece & { inputBytes: number }> {
  for (const [unit, { room, inputBytes, ...piece }] of parsing.pieces.entries()) {
    let parsed = await job.output(unit);
    yield { ...parsed, inputBytes };
    for (let { bytes } = piece; parsed.byteLength < bytes.length;) {
      bytes = bytes.subarray(parsed.byteLength);
      parsed = parsePiece.run({ ...parsing, pieces: [{ bytes, room }] }, 0);
      yield { ...parsed, inputBytes };
    }
  }
}

/** Each output is valid until the next is asked for. At a row that is too long, the last is `'long row'`. */
export async function* parseAhead(
  file: CsvFile,
  context: ReadContext,
): AsyncGenerator<(ParsedPiece & { inputBytes: number }) | 'long row'> {
  const { count } = context.threads;
  const windows = [await beginWindow(file, count > 1 ? FIRST_PIECES : 1, context)];
  const beginNext = async (): Promise<unknown> =>
    windows.push(await beginWindow(file, count > 1 ? PIECES_PER_THREAD * count : 1, context));
  try {
    for (let isFirst = true; ; isFirst = false) {
      const [window] = windows;
      const { ending } = window;
      const looksAhead = !ending && count > 1;
      if (looksAhead && !isFirst) await beginNext();
      for await (const output of outputsOf(window)) {
        yield output;
        // The first piece has shown how the cells of the others are to be read.
        if (looksAhead && windows.length === 1) await beginNext();
      }
      windows.shift();
      window.job.end();
      window.scratch.release();
      if (typeof ending === 'object') throw ending.error;
      if (ending === 'long row') yield ending;
      if (ending) return;
      if (windows.length === 0) await beginNext();
    }
  } finally {
    for (const { job } of windows) job.end();
  }
}
