// Most rows of a file differ from the row before only in their values. A kernel reads those, many times as fast as
// the general reader, which gives it the model row and takes over at the first row that is not like it.
import type { ParseKernels } from '../../kernels/parse.js';
import { sharedWorkspace } from '../../kernels/workspace.js';
import { type JsonColumn, Kind, mayBeTyped } from './json-column.js';
import type { Scanner } from './scanner.js';

const QUOTED = 2 ** 31;
/** Bounds what a try copies. */
const MAX_TRIED_BYTES = 2 ** 18;
const MIN_TRIED_BYTES = 2 ** 12;
/** Fewer rows do not pay for a try, and each such try doubles the rows until the next. */
const MIN_PAYING_ROWS = 8;
const MAX_WAIT_ROWS = 256;

/** Where a string, number, boolean or null stands in a row, and its column unless that is left out. */
export interface ValueSpan {
  readonly start: number;
  readonly end: number;
  readonly column: JsonColumn | undefined;
}

const withRowKernels = sharedWorkspace<ParseKernels>('parse', 16 * 2 ** 20);

function hasText(fields: Uint32Array, width: number, bytes: Uint8Array, offsets: Uint32Array): boolean {
  for (let row = 0; row + 1 < offsets.length; row++) {
    if (fields[2 * width * row + 1] >= QUOTED && !mayBeTyped(bytes, offsets[row], offsets[row + 1]))
      return true;
  }
  return false;
}

export class LikeRows {
  #rowsToWait = 0;
  #nextWait = 1;
  #triedBytes = MIN_TRIED_BYTES;

  constructor(readonly scanner: Scanner) {}

  /** Call it once for each row of the general reader: whether that is to serve as a model. */
  isDue(): boolean {
    return this.#rowsToWait-- <= 0;
  }

  /** Adds the rows that follow the model, which lies from `start` to the scanner, and says how many. */
  read(start: number, spans: readonly ValueSpan[], firstRow: number, maxRows: number): number {
    const { scanner } = this;
    const modelBytes = scanner.at - start;
    const end = Math.min(scanner.validEnd, scanner.at + Math.max(this.#triedBytes, 2 * modelBytes));
    const rowCount = modelBytes < MAX_TRIED_BYTES ? this.#scan(start, end, spans, firstRow, maxRows) : 0;
    const pays = rowCount >= Math.min(MIN_PAYING_ROWS, maxRows);
    this.#rowsToWait = pays ? 0 : this.#nextWait;
    this.#nextWait = pays ? 1 : Math.min(2 * this.#nextWait, MAX_WAIT_ROWS);
    this.#triedBytes = Math.min(
      MAX_TRIED_BYTES,
      Math.max(MIN_TRIED_BYTES, this.#triedBytes / 2, 4 * (scanner.at - start)),
    );
    return rowCount;
  }

  #scan(start: number, end: number, spans: readonly ValueSpan[], firstRow: number, maxRows: number): number {
    const { scanner } = this;
    const width = spans.length;
    return withRowKernels((workspace) => {
      const { kernels } = workspace;
      const origin = workspace.put(scanner.bytes.subarray(start, end)) - start;
      workspace.view(Uint8Array, origin + end, 1)[0] = 0;
      const bounds = [start, ...spans.flatMap((span) => [span.start, span.end]), scanner.at];
      const model = workspace.put(Uint32Array.from(bounds, (position) => origin + position));
      // Each value takes some bytes, and so does each name. The row at which it stops needs room too.
      const fields = workspace.allocate(8 * (end - scanner.at + 2 * width));
      const reached = workspace.allocate(4);
      const count = kernels.scanLikeRows(
        origin + scanner.at,
        origin + end,
        model,
        width,
        fields,
        maxRows,
        reached,
      );
      const [text, offsetsAt, nullsAt] = [end - start, 4 * (count + 1), count].map((size) =>
        workspace.allocate(size),
      );
      spans.forEach(({ column }, index) => {
        if (!column || count === 0) return;
        kernels.gatherColumn(fields + 8 * index, width, count, text, offsetsAt, nullsAt);
        const offsets = workspace.view(Uint32Array, offsetsAt, count + 1);
        const bytes = workspace.view(Uint8Array, text, offsets[count]);
        const ownFields = workspace.view(Uint32Array, fields + 8 * index, 2 * width * count);
        const kind = hasText(ownFields, width, bytes, offsets) ? Kind.text : Kind.open;
        column.addCells(firstRow, { bytes, offsets }, workspace.view(Uint8Array, nullsAt, count), kind);
      });
      scanner.at = workspace.view(Uint32Array, reached, 1)[0] - origin;
      return count;
    });
  }
}
