// For each Arrow type that a column can hold, a function from a slice to a vector.
import { BOOLEAN, MAX_DECIMAL_PRECISION, TEXT } from '../../base/data-type.js';
import type { PackedStrings } from '../../base/packed-strings.js';
import { bytesOf } from '../../base/typed-arrays.js';
import { zeroNulls } from '../../column/decode-segment.js';
import { concatVectors, nullVector, vectorOf } from '../../column/vector.js';
import { pickRows } from '../cells/pick-rows.js';
import { joinStrings, ownIdVector } from '../cells/pick-strings.js';
import type { ReadContext } from '../format.js';
import {
  type ArrowChunk,
  type ArrowType,
  type ArrowVector,
  BadValue,
  eitherNull,
  type Slice,
  sliceOf,
  TypeId,
  unpackBits,
} from './layout.js';
import {
  readDates,
  readDecimals,
  readFloats,
  readIntegers,
  readTimestamps,
  type Values,
} from './read-numbers.js';
import { readText } from './read-text.js';

export type Decoded = Values & { readonly strings?: PackedStrings };
type Decoder = (slice: Slice) => Decoded;

function decodeText(slice: Slice): Decoded {
  return { type: TEXT, vector: ownIdVector(slice.count, slice.nulls), strings: readText(slice) };
}

function decodeBooleans({ chunk, start, count, nulls }: Slice): Decoded {
  const bits = count === 0 ? [] : unpackBits(bytesOf(chunk.values), chunk.offset + start, count);
  return { type: BOOLEAN, vector: vectorOf(zeroNulls(new Int32Array(bits), nulls), nulls) };
}

/** Decodes each entry of a dictionary once, however many batches and deltas use it. */
function dictionaryDecoder(type: ArrowType, decodeEntries: Decoder): Decoder {
  const decodedChunks = new WeakMap<ArrowChunk, Decoded>();
  let last: { chunks: readonly ArrowChunk[]; entries: Decoded } | undefined;
  function entriesOf({ data }: ArrowVector): Decoded {
    if (last?.chunks.length === data.length && last.chunks.every((chunk, at) => chunk === data[at])) {
      return last.entries;
    }
    const parts = data.map((chunk) => {
      const decoded = decodedChunks.get(chunk) ?? decodeEntries(sliceOf(chunk, 0, chunk.length, null));
      decodedChunks.set(chunk, decoded);
      return decoded;
    });
    const [{ type: entryType }] = parts;
    if (parts.some((part) => part.type.kind !== entryType.kind))
      throw new BadValue(0, 'has deltas of mixed ranges');
    const vector = concatVectors(
      entryType,
      parts.map((part) => part.vector),
    );
    const strings =
      entryType.kind === 'text' ? joinStrings(parts.flatMap((part) => part.strings ?? [])) : undefined;
    last = { chunks: data, entries: { type: entryType, vector, strings } };
    return last.entries;
  }
  return (slice) => {
    const { dictionary } = slice.chunk;
    const entries = dictionary?.data.length
      ? entriesOf(dictionary)
      : decodeEntries(emptySlice(type.dictionary));
    const entryCount = entries.vector.values.length;
    const indices = readIntegers(slice, type.indices).vector.values;
    const ids = new Int32Array(indices);
    const outside = indices.findIndex(
      (index, row) => !(index >= 0 && index < entryCount) && !slice.nulls?.[row],
    );
    if (outside >= 0) throw new BadValue(outside, 'has an index outside its dictionary');
    if (entryCount === 0) return { ...entries, vector: nullVector(entries.type, slice.count) };
    const picked = entries.strings && !entries.vector.nulls ? vectorOf(ids) : pickRows(entries.vector, ids);
    const nulls = eitherNull(slice.nulls, picked.nulls);
    for (const terms of picked.tail ?? []) zeroNulls(terms, nulls);
    return {
      ...entries,
      vector: { ...picked, values: zeroNulls(entries.strings ? ids : picked.values, nulls), nulls },
    };
  };
}

export function emptyChunk(type: ArrowType): ArrowChunk {
  const children = type.typeId === TypeId.struct ? type.children.map((field) => emptyChunk(field.type)) : [];
  const values = new Uint8Array(0);
  return {
    type,
    length: 0,
    offset: 0,
    nullCount: 0,
    values,
    valueOffsets: [],
    variadicBuffers: [],
    children,
  };
}

function emptySlice(type: ArrowType): Slice {
  return sliceOf(emptyChunk(type), 0, 0, null);
}

/** Only a declared timestamp rounds nanoseconds: text would lose digits unasked, and a date might move a day. */
export function mayRound(column: string, context: ReadContext): boolean {
  return context.declaredType(column)?.kind === 'timestamp';
}

/** Undefined for a type that no column can hold. */
export function decoderFor(type: ArrowType, rounds: boolean): Decoder | undefined {
  switch (type.typeId) {
    case TypeId.utf8:
    case TypeId.largeUtf8:
    case TypeId.utf8View:
      return decodeText;
    case TypeId.bool:
      return decodeBooleans;
    case TypeId.int:
      return (slice) => readIntegers(slice);
    case TypeId.float:
      return readFloats;
    case TypeId.decimal:
      return type.precision <= MAX_DECIMAL_PRECISION && type.scale >= 0 && type.scale <= type.precision
        ? readDecimals
        : undefined;
    case TypeId.date:
      return readDates;
    case TypeId.timestamp:
      return (slice) => readTimestamps(slice, rounds);
    case TypeId.dictionary: {
      const decodeEntries = decoderFor(type.dictionary, rounds);
      return decodeEntries && dictionaryDecoder(type, decodeEntries);
    }
    default:
      return undefined;
  }
}
