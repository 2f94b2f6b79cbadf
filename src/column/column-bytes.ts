// A segment's column as bytes. plane-bytes.ts describes planes and series, and byte-fields.ts tables.
//
//   column  = kind:u8  rowCount:u32  hasNulls:u8  bitmap?  body
//   body    = plane                    kind 0: numbers
//           | plane plane plane        kind 1: numbers with a tail
//           | table series             kind 2: text, as its codes and local ids
import { sharedCopy } from '../base/shared-memory.js';
import { withSegmentKernels } from '../kernels/segment.js';
import { Cursor, expect, tableParts, u32, u8 } from './byte-fields.js';
import { planeOf } from './encode-plane.js';
import { newBitmap } from './encode-segment.js';
import { planeParts, readLocalIds, readPlane } from './plane-bytes.js';
import { MAX_SEGMENT_ROWS, type Plane, rowCountOf, type SegmentColumn } from './segment.js';

const KIND = { numbers: 0, numbersWithTail: 1, text: 2 };

/** The column's bytes, in parts that may be views of the column. */
export function serializeColumn(column: SegmentColumn): Uint8Array[] {
  const header = (kind: number): Uint8Array[] => [
    u8(kind),
    u32(rowCountOf(column)),
    ...(column.nulls ? [u8(1), column.nulls] : [u8(0)]),
  ];
  if (column.kind === 'text')
    return [...header(KIND.text), ...tableParts(column.codes), ...planeParts(planeOf(column.ids))];
  const planes = [column.values, ...(column.tail ?? [])];
  return [...header(column.tail ? KIND.numbersWithTail : KIND.numbers), ...planes.flatMap(planeParts)];
}

function readBody(cursor: Cursor, kind: number, rowCount: number, nulls: Uint8Array | null): SegmentColumn {
  if (kind === KIND.text) {
    const codes = withSegmentKernels((workspace) => sharedCopy(cursor.table(workspace)));
    return { kind: 'text', ids: readLocalIds(cursor, rowCount, codes.length), codes, nulls };
  }
  expect(kind === KIND.numbers || kind === KIND.numbersWithTail, 'kind');
  const plane = (): Plane => readPlane(cursor, rowCount);
  return { kind: 'number', values: plane(), tail: kind === KIND.numbers ? null : [plane(), plane()], nulls };
}

/** Reads into new shared memory. */
export function deserializeColumn(bytes: Uint8Array): SegmentColumn {
  const cursor = new Cursor(bytes);
  const [kind, rowCount] = [cursor.u8(), cursor.u32()];
  expect(rowCount >= 1 && rowCount <= MAX_SEGMENT_ROWS, 'row count');
  const column = readBody(cursor, kind, rowCount, cursor.u8() ? cursor.fill(newBitmap(rowCount)) : null);
  expect(cursor.done, 'length');
  return column;
}
