// A segment's column as bytes. Numbers are little-endian.
//
//   column  = kind:u8  rowCount:u32  hasNulls:u8  bitmap?  body
//   body    = plane                    kind 0: numbers
//           | plane plane plane        kind 1: numbers with a tail
//           | table plane              kind 2: text; the plane holds the local ids
//   plane   = 0:u8  f64[rowCount]                          doubles
//           | 1:u8  base:f64  width:u8  bits               base + an integer of `width` bits
//   table   = 0:u8  count:u32  first:u32  width:u8  byteLength:u32  gaps     see kernels/assembly/segment/rice.ts
//
// A plane and a table each open with the tag of their encoding, which leaves room for more encodings.
import { LexicolError } from '../base/errors.js';
import { sharedArray } from '../base/shared-memory.js';
import { withSegmentKernels } from '../kernels/segment.js';
import { bitWidth, bytesOf, narrowArray, newBitmap, newLocalIds } from './encode-segment.js';
import { MAX_SEGMENT_ROWS, type Plane, type SegmentColumn } from './segment.js';

const KIND = { numbers: 0, numbersWithTail: 1, text: 2 };
const PLANE = { doubles: 0, packed: 1 };
const TABLE = { rice: 0 };

type Integers = Exclude<Plane['data'], Float64Array>;

/** One number on its way to or from bytes. A typed array for each would cost an `ArrayBuffer` for each. */
const scalarBytes = new Uint8Array(8);
const scalar = new DataView(scalarBytes.buffer);

function u8(value: number): Uint8Array {
  return Uint8Array.of(value);
}

function u32(value: number): Uint8Array {
  scalar.setUint32(0, value, true);
  return scalarBytes.slice(0, 4);
}

function f64(value: number): Uint8Array {
  scalar.setFloat64(0, value, true);
  return scalarBytes.slice();
}

function packedBytes(count: number, width: number): number {
  return Math.ceil((count * width) / 8);
}

function planeParts({ base, data }: Plane): Uint8Array[] {
  if (data instanceof Float64Array) return [u8(PLANE.doubles), bytesOf(data)];
  return withSegmentKernels((workspace) => {
    const { length, BYTES_PER_ELEMENT: valueBytes } = data;
    const valuesAt = workspace.put(data);
    const width = workspace.kernels.widestValue(valuesAt, valueBytes, length);
    const header = [u8(PLANE.packed), f64(base), u8(width)];
    if (width === 8 * valueBytes) return [...header, bytesOf(data)];
    const packedAt = workspace.allocate(packedBytes(length, width));
    workspace.kernels.packBits(valuesAt, valueBytes, length, width, packedAt);
    return [...header, workspace.view(Uint8Array, packedAt, packedBytes(length, width)).slice()];
  });
}

function tableParts(codes: Uint32Array): Uint8Array[] {
  const first = codes[0] ?? 0;
  const span = (codes.at(-1) ?? 0) - first;
  // The width at which the unary parts average one to two bits: the best for gaps that are geometric.
  const width = Math.max(0, bitWidth(span / Math.max(1, codes.length)) - 1);
  const gaps = withSegmentKernels((workspace) => {
    const room = packedBytes(codes.length, width + 3) + 2;
    const packedAt = workspace.allocate(room);
    const codesAt = workspace.put(codes);
    const packed = workspace.view(Uint8Array, packedAt, room).fill(0);
    return packed.slice(0, workspace.kernels.packGaps(codesAt, codes.length, first, width, packedAt));
  });
  return [u8(TABLE.rice), u32(codes.length), u32(first), u8(width), u32(gaps.length), gaps];
}

/** The column's bytes, in parts that may be views of the column. */
export function serializeColumn(column: SegmentColumn): Uint8Array[] {
  const header = (kind: number, rowCount: number): Uint8Array[] => [
    u8(kind),
    u32(rowCount),
    ...(column.nulls ? [u8(1), column.nulls] : [u8(0)]),
  ];
  if (column.kind === 'number') {
    const planes = [column.values, ...(column.tail ?? [])];
    const kind = column.tail ? KIND.numbersWithTail : KIND.numbers;
    return [...header(kind, column.values.data.length), ...planes.flatMap(planeParts)];
  }
  const { ids, codes } = column;
  return [...header(KIND.text, ids.length), ...tableParts(codes), ...planeParts({ base: 0, data: ids })];
}

function expect(condition: unknown, what: string): asserts condition {
  if (!condition) throw new LexicolError('CORRUPT', `a column has no valid ${what}`);
}

class Cursor {
  #offset = 0;

  constructor(readonly bytes: Uint8Array) {}

  get done(): boolean {
    return this.#offset === this.bytes.length;
  }

  take(byteLength: number): Uint8Array {
    expect(this.#offset + byteLength <= this.bytes.length, 'length');
    return this.bytes.subarray(this.#offset, (this.#offset += byteLength));
  }

  u8(): number {
    return this.take(1)[0];
  }

  u32(): number {
    scalarBytes.set(this.take(4));
    return scalar.getUint32(0, true);
  }

  f64(): number {
    scalarBytes.set(this.take(8));
    return scalar.getFloat64(0, true);
  }

  fill<T extends ArrayBufferView>(array: T): T {
    bytesOf(array).set(this.take(array.byteLength));
    return array;
  }
}

function readPacked<T extends Integers>(
  cursor: Cursor,
  allocate: (width: number) => T,
): { base: number; data: T } {
  const base = cursor.f64();
  const width = cursor.u8();
  const data = allocate(width);
  const valueBytes = data.BYTES_PER_ELEMENT;
  expect(width <= 8 * valueBytes, 'width');
  if (width === 8 * valueBytes) return { base, data: cursor.fill(data) };
  withSegmentKernels((workspace) => {
    const packedAt = workspace.put(cursor.take(packedBytes(data.length, width)));
    const valuesAt = workspace.allocate(data.byteLength);
    workspace.kernels.unpackBits(packedAt, data.length, width, valuesAt, valueBytes);
    bytesOf(data).set(workspace.view(Uint8Array, valuesAt, data.byteLength));
  });
  return { base, data };
}

function readPlane(cursor: Cursor, rowCount: number): Plane {
  const tag = cursor.u8();
  if (tag === PLANE.doubles) return { base: 0, data: cursor.fill(sharedArray(Float64Array, rowCount)) };
  expect(tag === PLANE.packed, 'encoding');
  return readPacked(cursor, (width) => narrowArray(width, rowCount));
}

function readTable(cursor: Cursor): Uint32Array {
  expect(cursor.u8() === TABLE.rice, 'encoding');
  const [count, first, width] = [cursor.u32(), cursor.u32(), cursor.u8()];
  const gaps = cursor.take(cursor.u32());
  expect(count <= MAX_SEGMENT_ROWS && width < 32 && packedBytes(count, width) <= gaps.length, 'code table');
  return withSegmentKernels((workspace) => {
    const gapsAt = workspace.put(gaps);
    const codesAt = workspace.allocate(4 * count);
    const complete = workspace.kernels.unpackGaps(gapsAt, gapsAt + gaps.length, count, first, width, codesAt);
    expect(complete, 'code table');
    const codes = sharedArray(Uint32Array, count);
    codes.set(workspace.view(Uint32Array, codesAt, count));
    return codes;
  });
}

function readBody(cursor: Cursor, kind: number, rowCount: number, nulls: Uint8Array | null): SegmentColumn {
  if (kind === KIND.text) {
    const codes = readTable(cursor);
    expect(cursor.u8() === PLANE.packed, 'encoding');
    const ids = readPacked(cursor, () => newLocalIds(codes.length, rowCount)).data;
    return { kind: 'text', ids, codes, nulls };
  }
  expect(kind === KIND.numbers || kind === KIND.numbersWithTail, 'kind');
  const plane = (): Plane => readPlane(cursor, rowCount);
  return { kind: 'number', values: plane(), tail: kind === KIND.numbers ? null : [plane(), plane()], nulls };
}

/** Reads into new shared memory. */
export function deserializeColumn(bytes: Uint8Array): SegmentColumn {
  const cursor = new Cursor(bytes);
  const [kind, rowCount] = [cursor.u8(), cursor.u32()];
  expect(rowCount <= MAX_SEGMENT_ROWS, 'row count');
  const column = readBody(cursor, kind, rowCount, cursor.u8() ? cursor.fill(newBitmap(rowCount)) : null);
  expect(cursor.done, 'length');
  return column;
}
