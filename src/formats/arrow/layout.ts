// What we read of apache-arrow's objects. They are described by shape, so that any copy of the library will do.
// In a sliced `ArrowChunk` the values and offsets start at its first row, while bitmaps start `offset` bits earlier.

export const TypeId = {
  dictionary: -1,
  null: 1,
  int: 2,
  float: 3,
  utf8: 5,
  bool: 6,
  decimal: 7,
  date: 8,
  timestamp: 10,
  struct: 13,
  largeUtf8: 20,
  utf8View: 24,
} as const;

export interface ArrowType {
  readonly typeId: number;
  readonly bitWidth: number;
  readonly isSigned: boolean;
  /** A decimal's digits; for a float, 0 is half precision. */
  readonly precision: number;
  readonly scale: number;
  /** Days or milliseconds for a date; seconds to nanoseconds for a timestamp. */
  readonly unit: number;
  readonly children: readonly ArrowField[];
  readonly dictionary: ArrowType;
  readonly indices: ArrowType;
  toString(): string;
}

export interface ArrowField {
  readonly name: string;
  readonly type: ArrowType;
}

export interface ArrowChunk {
  readonly type: ArrowType;
  readonly length: number;
  readonly offset: number;
  readonly nullCount: number;
  readonly nullBitmap?: Uint8Array;
  readonly values: ArrayBufferView & ArrayLike<number | bigint>;
  readonly valueOffsets: ArrayLike<number | bigint>;
  readonly variadicBuffers: readonly Uint8Array[];
  readonly children: readonly ArrowChunk[];
  readonly dictionary?: ArrowVector;
}

export interface ArrowVector {
  readonly data: readonly ArrowChunk[];
}

export interface ArrowRows {
  readonly schema: { readonly fields: readonly ArrowField[] };
  /** A table has a list of chunks, and a record batch has one. */
  readonly data: ArrowChunk | readonly ArrowChunk[];
}

export function isArrowRows(value: unknown): value is ArrowRows {
  if (typeof value !== 'object' || value === null || !('schema' in value) || !('data' in value)) return false;
  return 'getChildAt' in value && typeof value.getChildAt === 'function';
}

/** The rows of a chunk from `start` on. */
export interface Slice {
  readonly chunk: ArrowChunk;
  readonly start: number;
  readonly count: number;
  readonly nulls: Uint8Array | null;
}

/** A value that cannot be loaded, at a row of a slice. */
export class BadValue extends Error {
  constructor(
    readonly row: number,
    message: string,
    readonly code: 'INVALID_INPUT' | 'INVALID_STRING' | 'OUT_OF_RANGE' | 'LIMIT_EXCEEDED' = 'INVALID_INPUT',
  ) {
    super(message);
  }
}

/** The bytes of a slice whose values have `width` bytes each. */
export function fixedWidthValues({ chunk, start, count }: Slice, width: number): DataView {
  if (count === 0) return new DataView(new ArrayBuffer(0));
  const { buffer, byteOffset, byteLength } = chunk.values;
  if (byteLength < (start + count) * width) throw new BadValue(0, 'has fewer values than rows');
  return new DataView(buffer, byteOffset + start * width, count * width);
}

/** One byte for each of `count` bits. */
export function unpackBits(bitmap: Uint8Array, firstBit: number, count: number): Uint8Array {
  if (bitmap.length * 8 < firstBit + count) throw new BadValue(0, 'has a bitmap that is too short');
  const bits = new Uint8Array(count);
  for (let row = 0, bit = firstBit; row < count; row++, bit++)
    bits[row] = (bitmap[bit >> 3] >> (bit & 7)) & 1;
  return bits;
}

export function eitherNull(left: Uint8Array | null, right: Uint8Array | null): Uint8Array | null {
  return left && right ? left.map((isNull, row) => isNull | right[row]) : (left ?? right);
}

/** `parentNulls` are those of the struct that holds the chunk. */
export function sliceOf(
  chunk: ArrowChunk,
  start: number,
  count: number,
  parentNulls: Uint8Array | null,
): Slice {
  if (chunk.length < start + count) throw new BadValue(0, 'has fewer values than rows');
  const { nullBitmap } = chunk;
  const hasNulls = nullBitmap !== undefined && nullBitmap.length > 0 && chunk.nullCount !== 0;
  const own = hasNulls
    ? unpackBits(nullBitmap, chunk.offset + start, count).map((isValid) => 1 - isValid)
    : null;
  return { chunk, start, count, nulls: eitherNull(own, parentNulls) };
}
