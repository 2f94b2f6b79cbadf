// A vector is one column of one batch of rows. Its type is kept beside it, in the schema:
//
//   type                              values         meaning
//   TEXT                              Int32Array     an id in a list of strings that is also kept beside it
//   BOOLEAN                           Int32Array     0 or 1
//   DOUBLE                            Float64Array   the value
//   INTEGER, BIGINT, DECIMAL,         Float64Array   the integer that `Scalar` describes, rounded to the nearest
//   DATE, TIMESTAMP (the exact types)                double and never -0; `tail` holds what rounding lost
//
// An exact value is values[row] + tail[0][row] + tail[1][row], where each term is the nearest double to what
// the terms before it left over. Three terms hold 38 digits. The split is unique and rounding is monotone, so
// values are equal when their terms are, and sort by their terms from left to right. Nearly all data is within
// ±(2^53 - 1), has no tail, and runs at the speed of doubles.
import type { DataType } from '../base/data-type.js';
import { runSteps, type Steps } from '../base/pacer.js';
import { copyArray } from '../base/shared-memory.js';
import type { ArrayType, NumberArray } from '../base/typed-arrays.js';

export type Values = Int32Array | Float64Array;
export type Tail = readonly [Float64Array, Float64Array];

/** Never changed once it is handed on, so vectors may share arrays. */
export interface Vector<V extends Values = Values> {
  /** Zero in a row that is NULL. */
  readonly values: V;
  /** 1 in a row that is NULL. Null promises that no row is. */
  readonly nulls: Uint8Array | null;
  /** Null promises that every value of an exact type is a safe integer. Other types never have a tail. */
  readonly tail: Tail | null;
}

export type IdVector = Vector<Int32Array>;
export type NumberVector = Vector<Float64Array>;

/** Makes an array, whose content may be arbitrary. */
export type ArrayMaker = <T>(type: ArrayType<T>, length: number) => T;

const plainArray: ArrayMaker = (type, length) => new type(length);

export function newValues(type: DataType, length: number, newArray = plainArray): Values {
  return newArray<Values>(
    type.kind === 'text' || type.kind === 'boolean' ? Int32Array : Float64Array,
    length,
  );
}

export function vectorOf<V extends Values>(values: V, nulls: Uint8Array | null = null): Vector<V> {
  return { values, nulls, tail: null };
}

export function nullVector(type: DataType, length: number): Vector {
  return vectorOf(newValues(type, length), new Uint8Array(length).fill(1));
}

/** A view of the rows from `start` up to `end`. */
export function sliceVector({ values, nulls, tail }: Vector, start: number, end: number): Vector {
  return {
    values: values.subarray(start, end),
    nulls: nulls && nulls.subarray(start, end),
    tail: tail && [tail[0].subarray(start, end), tail[1].subarray(start, end)],
  };
}

/** Joins vectors of one type end to end. Text vectors must share their list of strings. */
export function concatVectors(type: DataType, parts: readonly Vector[]): Vector {
  return runSteps(concatInSteps(type, parts));
}

function copyRows(from: NumberArray | null | undefined, to: NumberArray, start: number, end: number): void {
  if (from) copyArray(from, to, start);
  else to.fill(0, start, end);
}

export function* concatInSteps(
  type: DataType,
  parts: readonly Vector[],
  newArray = plainArray,
): Steps<Vector> {
  if (parts.length === 1) return parts[0];
  const length = parts.reduce((sum, part) => sum + part.values.length, 0);
  const values = newValues(type, length, newArray);
  const nulls = parts.some((part) => part.nulls) ? newArray(Uint8Array, length) : null;
  const tail: Tail | null = parts.some((part) => part.tail)
    ? [newArray(Float64Array, length), newArray(Float64Array, length)]
    : null;
  let start = 0;
  for (const part of parts) {
    const end = start + part.values.length;
    copyRows(part.values, values, start, end);
    if (nulls) copyRows(part.nulls, nulls, start, end);
    tail?.forEach((terms, index) => copyRows(part.tail?.[index], terms, start, end));
    start = end;
    yield;
  }
  return { values, nulls, tail };
}
