// Arrow's three layouts of strings: 32-bit offsets, 64-bit offsets, and views. A view is 16 bytes:
//
//   i32 length, then up to 12 bytes of text     or     i32 length, 4 bytes of prefix, i32 buffer, i32 offset
import type { PackedStrings } from '../../base/packed-strings.js';
import { lowerBound } from '../../base/search.js';
import { copyBytes } from '../../base/shared-memory.js';
import { bytesOf } from '../../base/typed-arrays.js';
import { ownIds, pickStrings } from '../cells/pick-strings.js';
import { findInvalidUtf8 } from '../cells/utf8.js';
import { BadValue, fixedWidthValues, type Slice, TypeId } from './layout.js';

const VIEW_BYTES = 16;
const MAX_INLINE_BYTES = 12;
const MAX_TEXT_BYTES = 2 ** 31;

function checkEnd(row: number, end: number): number {
  if (end > MAX_TEXT_BYTES)
    throw new BadValue(row, 'has over 2 GiB of text in 65,536 rows', 'LIMIT_EXCEEDED');
  return end;
}

function fromOffsets({ chunk, start, count, nulls }: Slice): PackedStrings {
  const { valueOffsets } = chunk;
  const offsets = new Uint32Array(count + 1);
  const all = chunk.values ? bytesOf(chunk.values) : new Uint8Array(0);
  const first = count === 0 ? 0 : Number(valueOffsets[start]);
  for (let row = 0; row < count; row++) {
    const end = Number(valueOffsets[start + row + 1]) - first;
    if (!(first >= 0 && end >= offsets[row] && first + end <= all.length)) {
      throw new BadValue(row, 'has an offset outside its text');
    }
    offsets[row + 1] = checkEnd(row, end);
  }
  const strings = { bytes: all.subarray(first, first + offsets[count]), offsets };
  const hasHiddenText = nulls?.some((isNull, row) => isNull && offsets[row] < offsets[row + 1]);
  return hasHiddenText ? pickStrings(strings, ownIds(count), nulls) : strings;
}

function fromViews(slice: Slice): PackedStrings {
  const { chunk, count, nulls } = slice;
  const views = fixedWidthValues(slice, VIEW_BYTES);
  const inline = bytesOf(views);
  const offsets = new Uint32Array(count + 1);
  for (let row = 0; row < count; row++) {
    offsets[row + 1] = checkEnd(
      row,
      offsets[row] + (nulls?.[row] ? 0 : views.getUint32(row * VIEW_BYTES, true)),
    );
  }
  const bytes = new Uint8Array(offsets[count]);
  for (let row = 0, at = 0; row < count; row++, at += VIEW_BYTES) {
    const length = offsets[row + 1] - offsets[row];
    const isInline = length <= MAX_INLINE_BYTES;
    const from = isInline ? inline : chunk.variadicBuffers.at(views.getUint32(at + 8, true));
    const start = isInline ? at + 4 : views.getUint32(at + 12, true);
    if (!from || start + length > from.length) throw new BadValue(row, 'has a view outside its text');
    copyBytes(from, start, start + length, bytes, offsets[row]);
  }
  return { bytes, offsets };
}

function checkUtf8({ bytes, offsets }: PackedStrings): void {
  const invalid = findInvalidUtf8(bytes);
  const startsMidCharacter = (offset: number): boolean =>
    offset < bytes.length && (bytes[offset] & 0xc0) === 0x80;
  const position = invalid < bytes.length ? invalid : offsets.find(startsMidCharacter);
  if (position === undefined) return;
  throw new BadValue(lowerBound(offsets, position + 1) - 1, 'holds invalid UTF-8', 'INVALID_STRING');
}

/** One string for each row. */
export function readText(slice: Slice): PackedStrings {
  const strings = slice.chunk.type.typeId === TypeId.utf8View ? fromViews(slice) : fromOffsets(slice);
  checkUtf8(strings);
  return strings;
}
