// Chooses how a segment's entries lie in memory: in runs, bit-packed, or flat.
import { sharedArray, sharedCopy, wholeWords } from '../base/shared-memory.js';
import type { ArrayType } from '../base/typed-arrays.js';
import type { SegmentWorkspace } from '../kernels/segment.js';
import { type Entries, type Runs, type Series, type Unsigned } from './segment.js';

/** Runs are scanned as fast as flat entries once they span this many bytes of those on average. */
const MIN_RUN_BYTES = 32;
const PACKED_WIDTHS = [1, 2, 4];

/** The bits that an unsigned 32-bit integer needs. */
export function bitWidth(value: number): number {
  return 32 - Math.clz32(value);
}

export function packedBytes(count: number, width: number): number {
  return Math.ceil((count * width) / 8);
}

/** The narrowest array that holds integers of `width` bits. */
export function narrowType(width: number): ArrayType<Unsigned> {
  return width <= 8 ? Uint8Array : width <= 16 ? Uint16Array : Uint32Array;
}

/** The array for the local ids of a code table. */
export function idType(codeCount: number): ArrayType<Uint8Array | Uint16Array> {
  return codeCount <= 256 ? Uint8Array : Uint16Array;
}

/** Copies values and a row for each into one shared buffer. */
export function sharedWithRows<E extends Entries>(values: E, rows: Uint16Array): [E, Uint16Array] {
  const rowsAt = wholeWords(values.byteLength);
  const { buffer } = sharedArray(Uint8Array, rowsAt + 2 * rows.length);
  const valuesCopy = new (values.constructor as ArrayType<E>)(buffer, 0, values.length);
  const rowsCopy = new Uint16Array(buffer, rowsAt, rows.length);
  valuesCopy.set(values);
  rowsCopy.set(rows);
  return [valuesCopy, rowsCopy];
}

export function runsOf<E extends Entries>(values: E, firstRows: Uint16Array, rowCount: number): Runs<E> {
  const [data, starts] = sharedWithRows(values, firstRows);
  return { layout: 'runs', rowCount, data, starts };
}

/** All zeros. */
export function constantSeries(rowCount: number): Runs<Uint8Array> {
  return runsOf(new Uint8Array(1), new Uint16Array(1), rowCount);
}

function packedWidth(type: ArrayType<Entries>, width: number): number | undefined {
  return type === Uint8Array ? PACKED_WIDTHS.find((each) => each >= width) : undefined;
}

/** Up to this many runs are scanned no slower than the other layout, and take at most half its room. */
export function runLimit(type: ArrayType<Entries>, rowCount: number, width: number): number {
  const entryBytes = type.BYTES_PER_ELEMENT;
  const otherBytes = packedBytes(rowCount, packedWidth(type, width) ?? 8 * entryBytes);
  return Math.floor(Math.min((rowCount * entryBytes) / MIN_RUN_BYTES, otherBytes / (2 * (entryBytes + 2))));
}

/** Copies entries of at most `width` bits out of the workspace, and spoils them there. */
export function encodeSeries<E extends Entries>(
  workspace: SegmentWorkspace,
  type: ArrayType<E>,
  entriesAt: number,
  rowCount: number,
  width: number,
): Series<E> {
  const limit = runLimit(type, rowCount, width);
  const startsAt = workspace.allocate(2 * limit);
  const runCount = workspace.kernels.findRuns(entriesAt, type.BYTES_PER_ELEMENT, rowCount, limit, startsAt);
  if (runCount > 0)
    return runsOf(
      workspace.view(type, entriesAt, runCount),
      workspace.view(Uint16Array, startsAt, runCount),
      rowCount,
    );
  const packed = packedWidth(type, width);
  if (!packed)
    return { layout: 'flat', rowCount, data: sharedCopy(workspace.view(type, entriesAt, rowCount)) };
  workspace.kernels.foldBytes(entriesAt, rowCount, packed);
  const data = sharedCopy(workspace.view(Uint8Array, entriesAt, packedBytes(rowCount, packed)));
  return { layout: 'packed', rowCount, data, width: packed };
}
