// Parquet's encodings of a page's values, NULLs left out:
//
//   PLAIN                     little-endian values end to end; a byte array is u32 length, bytes; a boolean one bit
//   RLE (the hybrid)          runs of varint count << 1, one value; or varint groups << 1 | 1, 8 packed values each
//   DELTA_LENGTH_BYTE_ARRAY   delta-packed lengths, then all bytes
//   DELTA_BYTE_ARRAY          delta-packed lengths of what each shares with the one before, then the rests as above
//   BYTE_STREAM_SPLIT         all first bytes, then all second bytes, and so on
//
// The library's own readers make an object of each byte array, and do not check a run against its page.
import { alpDecode } from 'hyparquet/src/alp.js';
import { deltaBinaryUnpack } from 'hyparquet/src/delta.js';
import { readVarInt } from 'hyparquet/src/thrift.js';
import type { DataReader, SchemaElement } from 'hyparquet/src/types.js';
import { copyBytes } from '../../base/shared-memory.js';
import { bytesOf } from '../../base/typed-arrays.js';
import { withParseKernels } from '../../kernels/parse.js';
import { unpackBits } from '../arrow/layout.js';
import { MAX_PAGE_BYTES } from './limits.js';

const WIDTHS: Readonly<Record<string, number>> = { INT32: 4, FLOAT: 4, INT64: 8, DOUBLE: 8, INT96: 12 };

/** Values as they are stored, end to end in an aligned array. A boolean takes one byte. */
export interface RawValues {
  readonly count: number;
  readonly bytes: Uint8Array;
  /** For byte arrays of varying length. */
  readonly offsets?: Uint32Array;
}

export function check(condition: unknown, problem: string): asserts condition {
  if (!condition) throw new Error(problem);
}

export function readerOf(bytes: Uint8Array): DataReader {
  return { view: new DataView(bytes.buffer, bytes.byteOffset, bytes.length), offset: 0 };
}

/** Unpacks the values `[start, end)` of `into` from the bytes at `at`. */
function unpackRun(
  view: DataView,
  at: number,
  bitWidth: number,
  into: Int32Array,
  start: number,
  end: number,
): void {
  const mask = (2 ** bitWidth - 1) | 0;
  // A value of up to 25 bits lies within one word, unless that would pass the page's end.
  const lastWord = bitWidth <= 25 ? view.byteLength - 4 : -1;
  for (let index = start, bit = 0; index < end; index++, bit += bitWidth) {
    at += bit >> 3;
    bit &= 7;
    let value = (at <= lastWord ? view.getInt32(at, true) : view.getUint8(at)) >>> bit;
    if (at > lastWord)
      for (let next = 1; 8 * next < bit + bitWidth; next++)
        value |= view.getUint8(at + next) << (8 * next - bit);
    into[index] = value & mask;
  }
}

export function readHybrid(bytes: Uint8Array, bitWidth: number, count: number): Int32Array {
  const values = new Int32Array(count);
  if (bitWidth === 0 || count === 0) return values;
  check(bitWidth <= 32, 'values are wider than 32 bits');
  const reader = readerOf(bytes);
  for (let done = 0; done < count;) {
    const header = readVarInt(reader);
    const isPacked = (header & 1) === 1;
    const end = Math.min(done + (header >>> 1) * (isPacked ? 8 : 1), count);
    const byteLength = Math.ceil((bitWidth * (isPacked ? end - done : 1)) / 8);
    check(reader.offset + byteLength <= bytes.length, 'a run goes past its page');
    if (isPacked) unpackRun(reader.view, reader.offset, bitWidth, values, done, end);
    else {
      let value = 0;
      for (let byte = 0; byte < byteLength; byte++) value |= bytes[reader.offset + byte] << (8 * byte);
      values.fill(value, done, end);
    }
    reader.offset += byteLength;
    done = end;
  }
  return values;
}

/** Whether the hybrid's first run is `count` times a value of up to 8 bits, as the levels of a page without NULLs are. */
export function isOneRun(bytes: Uint8Array, value: number, count: number): boolean {
  if (bytes.length < 2 || value > 0xff) return false;
  const reader = readerOf(bytes);
  const header = readVarInt(reader);
  return (header & 1) === 0 && header >>> 1 >= count && bytes[reader.offset] === value;
}

function plainByteArrays(page: Uint8Array, count: number): RawValues {
  check(4 * count <= page.length, 'a page has too few values');
  return withParseKernels((workspace) => {
    const start = workspace.put(page);
    const [bytesAt, offsetsAt] = [workspace.allocate(page.length), workspace.allocate(4 * (count + 1))];
    const fits = workspace.kernels.unpackByteArrays(start, start + page.length, count, bytesAt, offsetsAt);
    check(fits, 'a value goes past its page');
    const offsets = workspace.view(Uint32Array, offsetsAt, count + 1).slice();
    return { count, bytes: workspace.view(Uint8Array, bytesAt, offsets[count]).slice(), offsets };
  });
}

function deltaByteArrays(page: Uint8Array, count: number, sharesPrefixes: boolean): Required<RawValues> {
  const reader = readerOf(page);
  const [shared, own] = [new Int32Array(count), new Int32Array(count)];
  if (sharesPrefixes) deltaBinaryUnpack(reader, count, shared);
  deltaBinaryUnpack(reader, count, own);
  const offsets = new Uint32Array(count + 1);
  for (let index = 0, lastLength = 0; index < count; index++) {
    check(shared[index] >= 0 && shared[index] <= lastLength && own[index] >= 0, 'a length is out of range');
    lastLength = shared[index] + own[index];
    check(offsets[index] + lastLength <= MAX_PAGE_BYTES, 'a page expands past the limit of 1 GiB');
    offsets[index + 1] = offsets[index] + lastLength;
  }
  const bytes = new Uint8Array(offsets[count]);
  for (let index = 0, at = reader.offset; index < count; at += own[index++]) {
    check(at + own[index] <= page.length, 'a value goes past its page');
    if (index > 0)
      copyBytes(bytes, offsets[index - 1], offsets[index - 1] + shared[index], bytes, offsets[index]);
    copyBytes(page, at, at + own[index], bytes, offsets[index] + shared[index]);
  }
  return { count, bytes, offsets };
}

function joinStreams(page: Uint8Array, count: number, width: number): Uint8Array {
  const bytes = new Uint8Array(count * width);
  for (let byte = 0, at = 0; byte < width; byte++)
    for (let index = 0; index < count; index++) bytes[index * width + byte] = page[at++];
  return bytes;
}

function fixedWidthBytes(
  page: Uint8Array,
  count: number,
  encoding: string,
  element: SchemaElement,
): Uint8Array | undefined {
  const { type = 'BYTE_ARRAY' } = element;
  const width = WIDTHS[type] ?? element.type_length;
  if (encoding === 'PLAIN' || encoding === 'BYTE_STREAM_SPLIT') {
    check(width > 0 && count * width <= page.length, 'a page has too few values');
    return encoding === 'PLAIN'
      ? new Uint8Array(page.subarray(0, count * width))
      : joinStreams(page, count, width);
  }
  if (encoding === 'DELTA_BINARY_PACKED' && (type === 'INT32' || type === 'INT64')) {
    const values = type === 'INT32' ? new Int32Array(count) : new BigInt64Array(count);
    deltaBinaryUnpack(readerOf(page), count, values);
    return bytesOf(values);
  }
  if (encoding === 'DELTA_BYTE_ARRAY') {
    const { bytes } = deltaByteArrays(page, count, true);
    check(bytes.length === count * width, 'values have the wrong length');
    return bytes;
  }
  return encoding === 'ALP' ? bytesOf(alpDecode(readerOf(page), count, type) as ArrayBufferView) : undefined;
}

/** Undefined for an encoding that the type does not have. */
export function readRaw(
  page: Uint8Array,
  count: number,
  encoding: string,
  element: SchemaElement,
): RawValues | undefined {
  if (count === 0) return { count, bytes: new Uint8Array(0), offsets: new Uint32Array(1) };
  if (element.type === 'BOOLEAN') {
    if (encoding === 'RLE') return { count, bytes: new Uint8Array(readHybrid(page.subarray(4), 1, count)) };
    return encoding === 'PLAIN' ? { count, bytes: unpackBits(page, 0, count) } : undefined;
  }
  if (element.type === 'BYTE_ARRAY') {
    if (encoding === 'PLAIN') return plainByteArrays(page, count);
    const sharesPrefixes = encoding === 'DELTA_BYTE_ARRAY';
    const isDelta = sharesPrefixes || encoding === 'DELTA_LENGTH_BYTE_ARRAY';
    return isDelta ? deltaByteArrays(page, count, sharesPrefixes) : undefined;
  }
  const bytes = fixedWidthBytes(page, count, encoding, element);
  return bytes && { count, bytes };
}
