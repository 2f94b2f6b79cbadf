// Cuts CSV into pieces of whole records, so that any thread can parse any piece. Finding the ends of records takes
// a small part of the time of splitting them, and involves no guess about quotes.
import { withParseKernels } from '../../kernels/parse.js';
import type { ByteQueue } from '../byte-queue.js';
import type { Dialect } from './parse-chunk.js';

const MAX_ROW_BYTES = 64 * 2 ** 20;

function wholeRecordBytes(bytes: Uint8Array, { delimiter, trims, hasQuoting }: Dialect): number {
  return withParseKernels((workspace) => {
    const start = workspace.put(bytes);
    workspace.kernels.setDialect(delimiter.charCodeAt(0), trims, hasQuoting, false);
    return workspace.kernels.findRecordsEnd(start, start + bytes.length) - start;
  });
}

/**
 * The whole records within the next `pieceBytes`, or within more if there is none, or all that is left. They are
 * valid until the queue's next use. Undefined if the next record is longer than `MAX_ROW_BYTES`.
 */
export async function cutPiece(
  queue: ByteQueue,
  dialect: Dialect,
  pieceBytes: number,
): Promise<{ bytes: Uint8Array; isLast: boolean } | undefined> {
  for (let wantedBytes = pieceBytes; ; wantedBytes = Math.min(4 * wantedBytes, MAX_ROW_BYTES)) {
    const bytes = await queue.peek(wantedBytes);
    const isLast = bytes.length < wantedBytes;
    const byteLength = isLast ? bytes.length : wholeRecordBytes(bytes, dialect);
    queue.skip(byteLength);
    if (isLast || byteLength > 0) return { bytes: bytes.subarray(0, byteLength), isLast };
    if (wantedBytes >= MAX_ROW_BYTES) return undefined;
  }
}
