// For each Parquet type that a column can hold, a function from stored values to a vector. Most are laid out as an
// Arrow type is, and are read by that type's decoder.
import type { SchemaElement } from 'hyparquet';
import { BOOLEAN, TEXT } from '../../base/data-type.js';
import { bytesOf } from '../../base/typed-arrays.js';
import { vectorOf } from '../../column/vector.js';
import { type Decoded, decoderFor, emptyChunk } from '../arrow/decoders.js';
import { type ArrowChunk, type ArrowType, BadValue, TypeId } from '../arrow/layout.js';
import { NANOSECONDS_PROBLEM } from '../arrow/read-numbers.js';
import { ByteBuilder } from '../byte-builder.js';
import { ownIdVector } from '../cells/pick-strings.js';
import { type RawValues, readerOf } from './encodings.js';

export type Converter = (raw: RawValues) => Decoded;
type View = new (buffer: ArrayBufferLike) => ArrowChunk['values'];

const TIME_UNITS = { MILLIS: 1, MICROS: 2, NANOS: 3 };
const DECIMAL_BYTES = 16;
const UUID_BYTES = 16;
const JULIAN_DAY_OF_1970 = 2_440_588;
const MICROS_PER_DAY = 86_400_000_000;
const HEX_DIGITS = '0123456789abcdef';

/** The name of the type, such as `STRING`; that of the physical type if it has no other. */
export function typeNameOf({
  logical_type: logical,
  converted_type: converted,
  type,
}: SchemaElement): string {
  return logical ? (logical.type ?? 'UNKNOWN') : (converted ?? type ?? 'GROUP');
}

function asArrow(shape: Partial<ArrowType>, ViewType?: View, mayRound = false): Converter | undefined {
  const type = shape as ArrowType;
  const decode = decoderFor(type, mayRound);
  if (!decode) return undefined;
  return ({ count, bytes, offsets = [] }) => {
    const values = ViewType ? new ViewType(bytes.buffer) : bytes;
    const chunk = { ...emptyChunk(type), length: count, values, valueOffsets: offsets };
    return decode({ chunk, start: 0, count, nulls: null });
  };
}

function after(
  prepare: (raw: RawValues) => Uint8Array,
  convert: Converter | undefined,
): Converter | undefined {
  return convert && ((raw) => convert({ count: raw.count, bytes: prepare(raw) }));
}

/** Big-endian integers of any length as little-endian ones of 16 bytes. */
function widenDecimals({ count, bytes, offsets }: RawValues): Uint8Array {
  const wide = new Uint8Array(count * DECIMAL_BYTES);
  const width = bytes.length / count;
  for (let index = 0; index < count; index++) {
    const start = offsets ? offsets[index] : index * width;
    const end = offsets ? offsets[index + 1] : start + width;
    const sign = start < end && bytes[Math.max(start, end - DECIMAL_BYTES)] >= 0x80 ? 0xff : 0;
    for (let byte = 0; byte < DECIMAL_BYTES; byte++)
      wide[index * DECIMAL_BYTES + byte] = byte < end - start ? bytes[end - 1 - byte] : sign;
    for (let at = start; at < end - DECIMAL_BYTES; at++)
      if (bytes[at] !== sign) throw new BadValue(index, 'has a value of more than 38 digits', 'OUT_OF_RANGE');
  }
  return wide;
}

/** An INT96 is i64 nanoseconds of the day, then i32 Julian day. */
function microsOfInt96({ count, bytes }: RawValues, mayRound: boolean): Uint8Array {
  const { view } = readerOf(bytes);
  const micros = new BigInt64Array(count);
  for (let index = 0, at = 0; index < count; index++, at += 12) {
    const nanos = view.getInt32(at + 4, true) * 2 ** 32 + view.getUint32(at, true);
    if (nanos % 1000 !== 0 && !mayRound) throw new BadValue(index, NANOSECONDS_PROBLEM, 'OUT_OF_RANGE');
    // Any day that is held back from wrapping around is still far outside the type's range.
    const days = Math.max(-1e7, Math.min(view.getInt32(at + 8, true) - JULIAN_DAY_OF_1970, 1e7));
    micros[index] = BigInt(days) * BigInt(MICROS_PER_DAY) + BigInt(Math.round(nanos / 1000));
  }
  return bytesOf(micros);
}

function convertUuids({ count, bytes }: RawValues): Decoded {
  const text = new ByteBuilder();
  const offsets = new Uint32Array(count + 1);
  for (let index = 0, at = 0; index < count; offsets[++index] = text.length) {
    for (let byte = 0; byte < UUID_BYTES; byte++, at++) {
      if (byte >= 4 && byte <= 10 && byte % 2 === 0) text.appendAscii('-');
      text.push(HEX_DIGITS.charCodeAt(bytes[at] >> 4));
      text.push(HEX_DIGITS.charCodeAt(bytes[at] & 15));
    }
  }
  return { type: TEXT, vector: ownIdVector(count, null), strings: { bytes: text.view(), offsets } };
}

function decimalConverter({ logical_type: logical, ...element }: SchemaElement): Converter | undefined {
  const { precision = 0, scale = 0 } = logical?.type === 'DECIMAL' ? logical : element;
  if (precision < 1) return undefined;
  const shape = { typeId: TypeId.decimal, precision, scale };
  if (element.type === 'INT32') return asArrow({ ...shape, bitWidth: 32 });
  if (element.type === 'INT64') return asArrow({ ...shape, bitWidth: 64 });
  const isBytes = element.type?.endsWith('BYTE_ARRAY');
  return isBytes ? after(widenDecimals, asArrow({ ...shape, bitWidth: 8 * DECIMAL_BYTES })) : undefined;
}

function integerConverter(
  name: string,
  { type, logical_type: logical }: SchemaElement,
  mayRound: boolean,
): Converter | undefined {
  const bitWidth = type === 'INT32' ? 32 : 64;
  if (name === 'DATE' && bitWidth === 32) return asArrow({ typeId: TypeId.date, unit: 0 });
  if (name.startsWith('TIMESTAMP') && bitWidth === 64) {
    const unit = logical?.type === 'TIMESTAMP' ? logical.unit : name.endsWith('MILLIS') ? 'MILLIS' : 'MICROS';
    return asArrow({ typeId: TypeId.timestamp, unit: TIME_UNITS[unit] }, undefined, mayRound);
  }
  if (!/^(?:INTEGER|U?INT_?\d+)$/.test(name)) return undefined;
  const isSigned = logical?.type === 'INTEGER' ? logical.isSigned : !name.startsWith('U');
  const isNarrow = logical?.type === 'INTEGER' ? logical.bitWidth < 32 : /_(?:8|16)$/.test(name);
  const shape = { typeId: TypeId.int, bitWidth, isSigned: isSigned || isNarrow };
  return asArrow(shape, bitWidth === 64 ? undefined : shape.isSigned ? Int32Array : Uint32Array);
}

/** Undefined for a type that no column can hold. */
export function converterFor(element: SchemaElement, mayRound: boolean): Converter | undefined {
  const name = typeNameOf(element);
  const { type, type_length: width } = element;
  if (name === 'DECIMAL') return decimalConverter(element);
  if (type === 'INT32' || type === 'INT64') return integerConverter(name, element, mayRound);
  if (type === 'BYTE_ARRAY') {
    // Older writers leave text unmarked. Bytes that are not UTF-8 are refused when they are met.
    const isText = ['STRING', 'UTF8', 'ENUM', 'JSON', 'BYTE_ARRAY'].includes(name);
    return isText ? asArrow({ typeId: TypeId.utf8 }) : undefined;
  }
  switch (name) {
    case 'BOOLEAN':
      return ({ bytes }) => ({ type: BOOLEAN, vector: vectorOf(new Int32Array(bytes)) });
    case 'FLOAT':
      return asArrow({ typeId: TypeId.float, precision: 1 }, Float32Array);
    case 'DOUBLE':
      return asArrow({ typeId: TypeId.float, precision: 2 }, Float64Array);
    case 'FLOAT16':
      return width === 2 ? asArrow({ typeId: TypeId.float, precision: 0 }, Uint16Array) : undefined;
    case 'UUID':
      return width === UUID_BYTES ? convertUuids : undefined;
    case 'INT96':
      return after(
        (raw) => microsOfInt96(raw, mayRound),
        asArrow({ typeId: TypeId.timestamp, unit: TIME_UNITS.MICROS }),
      );
    default:
      return undefined;
  }
}
