// Arrow's fixed-width types as vectors. Only values past 2^53 become bigints on the way.
import {
  BIGINT,
  type DataType,
  DATE,
  decimalType,
  DOUBLE,
  INTEGER,
  TIMESTAMP,
  typeName,
} from '../../base/data-type.js';
import { exactLimits } from '../../base/scalar.js';
import { zeroNulls } from '../../column/decode-segment.js';
import { exactAt, ExactWriter } from '../../column/exact.js';
import { type NumberVector, type Vector, vectorOf } from '../../column/vector.js';
import { BadValue, fixedWidthValues, type Slice } from './layout.js';

const MS_PER_DAY = 86_400_000;
const NANOSECONDS = 3;
export const NANOSECONDS_PROBLEM =
  'has nanoseconds, which a timestamp cannot hold. Declare it as timestamp to round them';

export interface Values {
  readonly type: DataType;
  readonly vector: Vector;
}

function wideInteger(view: DataView, at: number, width: number, isSigned: boolean): bigint {
  let value = 0n;
  for (let word = width - 8; word >= 0; word -= 8)
    value = (value << 64n) | view.getBigUint64(at + word, true);
  return isSigned ? BigInt.asIntN(8 * width, value) : value;
}

/** Integers of 4 to 32 bytes. */
function readWords(slice: Slice, width: number, isSigned: boolean): NumberVector {
  const view = fixedWidthValues(slice, width);
  const { count, nulls } = slice;
  const writer = new ExactWriter(new Float64Array(count));
  for (let row = 0, at = 0; row < count; row++, at += width) {
    if (nulls?.[row]) continue;
    const high = width === 4 ? 0 : view.getInt32(at + 4, true);
    const value = width === 4 ? view.getInt32(at, true) : high * 2 ** 32 + view.getUint32(at, true);
    let isSafe = Number.isSafeInteger(value) && (isSigned || high >= 0);
    for (let word = 8; word < width; word += 4) isSafe &&= view.getInt32(at + word, true) === high >> 31;
    if (isSafe) writer.values[row] = value;
    else writer.set(row, wideInteger(view, at, width, isSigned));
  }
  return writer.finish(nulls);
}

/** The first row that the type cannot hold, or -1. */
function rowOutside(vector: Vector, type: DataType): number {
  const [least, greatest] = exactLimits(type);
  const [low, high] = [Number(least), Number(greatest)];
  return vector.values.findIndex(
    (value, row) =>
      (value <= low || value >= high) && (exactAt(vector, row) < least || exactAt(vector, row) > greatest),
  );
}

function checked(type: DataType, vector: Vector): Values {
  const row = rowOutside(vector, type);
  if (row >= 0) throw new BadValue(row, `has a value outside the range of ${typeName(type)}`, 'OUT_OF_RANGE');
  return { type, vector };
}

/** Values that a typed array holds as numbers. */
function readPlain({ chunk, start, count, nulls }: Slice): Float64Array {
  const values = new Float64Array(count);
  if (count > 0 && chunk.values.length < start + count) throw new BadValue(0, 'has fewer values than rows');
  if (count > 0) values.set((chunk.values as Float64Array).subarray(start, start + count));
  return zeroNulls(values, nulls);
}

export function readIntegers(slice: Slice, { bitWidth, isSigned } = slice.chunk.type): Values {
  if (bitWidth < 64) {
    return {
      type: bitWidth === 32 && !isSigned ? BIGINT : INTEGER,
      vector: vectorOf(readPlain(slice), slice.nulls),
    };
  }
  const vector = readWords(slice, 8, isSigned);
  return { type: isSigned || rowOutside(vector, BIGINT) < 0 ? BIGINT : decimalType(20, 0), vector };
}

function fromHalf(bits: number): number {
  const [exponent, fraction] = [(bits >> 10) & 31, (bits & 1023) / 1024];
  const finite = exponent === 0 ? fraction * 2 ** -14 : (1 + fraction) * 2 ** (exponent - 15);
  return (bits >> 15 ? -1 : 1) * (exponent < 31 ? finite : fraction === 0 ? Infinity : NaN);
}

export function readFloats(slice: Slice): Values {
  const values = readPlain(slice);
  return {
    type: DOUBLE,
    vector: vectorOf(slice.chunk.type.precision === 0 ? values.map(fromHalf) : values, slice.nulls),
  };
}

export function readDecimals(slice: Slice): Values {
  const { precision, scale, bitWidth = 128 } = slice.chunk.type;
  return checked(decimalType(precision, scale), readWords(slice, bitWidth / 8, true));
}

function multiplied(vector: NumberVector, factor: number): Vector {
  const writer = new ExactWriter(vector.values.map((value) => value * factor));
  writer.values.forEach((value, row) => {
    if (!Number.isSafeInteger(value)) writer.set(row, exactAt(vector, row) * BigInt(factor));
  });
  return writer.finish(vector.nulls);
}

/** A date in milliseconds that has a time of day is a timestamp. */
export function readDates(slice: Slice): Values {
  if (slice.chunk.type.unit === 0) return checked(DATE, readWords(slice, 4, true));
  const vector = readWords(slice, 8, true);
  if (vector.values.some((time) => time % MS_PER_DAY !== 0))
    return checked(TIMESTAMP, multiplied(vector, 1000));
  return checked(
    DATE,
    vectorOf(
      vector.values.map((time) => time / MS_PER_DAY),
      vector.nulls,
    ),
  );
}

function readNanoseconds(slice: Slice, mayRound: boolean): Vector {
  const view = fixedWidthValues(slice, 8);
  const writer = new ExactWriter(new Float64Array(slice.count));
  for (let row = 0; row < slice.count; row++) {
    if (slice.nulls?.[row]) continue;
    // Long division by 1000 in two steps, each exact in doubles.
    const high = view.getInt32(8 * row + 4, true);
    const upper = Math.floor(high / 1000);
    const rest = (high - 1000 * upper) * 2 ** 32 + view.getUint32(8 * row, true);
    if (rest % 1000 !== 0 && !mayRound) {
      throw new BadValue(row, NANOSECONDS_PROBLEM, 'OUT_OF_RANGE');
    }
    const lower = Math.round(rest / 1000);
    const micros = upper * 2 ** 32 + lower;
    if (Number.isSafeInteger(micros)) writer.values[row] = micros;
    else writer.set(row, (BigInt(upper) << 32n) + BigInt(lower));
  }
  return writer.finish(slice.nulls);
}

/** A timestamp with a time zone is an instant, and is read in UTC. */
export function readTimestamps(slice: Slice, mayRound: boolean): Values {
  const { unit } = slice.chunk.type;
  if (unit === NANOSECONDS) return { type: TIMESTAMP, vector: readNanoseconds(slice, mayRound) };
  return checked(TIMESTAMP, multiplied(readWords(slice, 8, true), 1000 ** (2 - unit)));
}
