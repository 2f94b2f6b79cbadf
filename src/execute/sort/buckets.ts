// Which rows of a sort's parts are sorted together.
import { BATCH_ROWS } from '../vectors/batch.js';
import type { Layout } from './layout.js';
import { type Digit, digitAfter, MAX_DIGIT_BITS } from './parts.js';

/** A bucket's words and their copy fit a processor's cache. */
export const BUCKET_ROWS = 50_000;
/** So many words of keys are sorted without a pause. */
const UNPAUSED_WORDS = 2 ** 19;
/** A further digit is to have about this many rows for each value. */
const ROWS_PER_VALUE = 2048;

/** Rows of all parts, cut by a digit. */
export interface Cut {
  readonly layout: Layout;
  /** Each part's planes, end to end. */
  readonly parts: readonly Uint8Array[];
  readonly digit: Digit;
  /** A part's rows with a value of the digit start at `starts[value * parts.length + part]`, up to the next value's. */
  readonly starts: Int32Array;
}

/** The rows that have a range of a digit's values, in a range of parts. */
export interface Bucket {
  readonly length: number;
  readonly firstValue: number;
  readonly endValue: number;
  readonly firstPart: number;
  readonly endPart: number;
}

/** A value that has too many rows for one bucket, and the digit to cut them by. */
export interface Crowd {
  readonly value: number;
  readonly length: number;
  readonly next: Digit;
}

/** Enters where a part's rows of each value start, counted from its row `first`. */
export function setStarts({ parts, starts }: Cut, part: number, own: Int32Array, first: number): void {
  for (let value = 0; value < own.length; value++) starts[value * parts.length + part] = first + own[value];
}

/** For each value, the rows before it in all parts. */
function totalsOf(starts: Int32Array, partCount: number): Float64Array {
  const totals = new Float64Array(starts.length / partCount);
  for (let value = 0; value < totals.length; value++)
    totals[value] = sum(starts, value * partCount, partCount);
  return totals;
}

function sum(values: Int32Array, start: number, count: number): number {
  let total = 0;
  for (let at = start; at < start + count; at++) total += values[at];
  return total;
}

/** The rows of a value in which the keys end are in order, part after part. */
function tiedBuckets({ parts, starts }: Cut, value: number): Bucket[] {
  const buckets: Bucket[] = [];
  for (let firstPart = 0, endPart = 1, length = 0; endPart <= parts.length; endPart++) {
    length += starts[(value + 1) * parts.length + endPart - 1] - starts[value * parts.length + endPart - 1];
    if (length < (endPart < parts.length ? BUCKET_ROWS : 1)) continue;
    buckets.push({ length, firstValue: value, endValue: value + 1, firstPart, endPart });
    [firstPart, length] = [endPart, 0];
  }
  return buckets;
}

/** All rows of the cut, in order: runs of buckets, and the crowds between them. */
export function bucketsOf(cut: Cut): (Bucket[] | Crowd)[] {
  const { layout, parts, digit, starts } = cut;
  const valueCount = 2 ** digit.bits;
  const totals = totalsOf(starts, parts.length);
  const mostRows = Math.max(
    BATCH_ROWS,
    UNPAUSED_WORDS / layout.planes.filter(({ keyBits }) => keyBits > 0).length,
  );
  let buckets: Bucket[] = [];
  const steps: (Bucket[] | Crowd)[] = [buckets];
  for (let firstValue = 0, endValue = 1; firstValue < valueCount; firstValue = endValue++) {
    while (endValue < valueCount && totals[endValue + 1] - totals[firstValue] <= BUCKET_ROWS) endValue++;
    const length = totals[endValue] - totals[firstValue];
    const next = digitAfter(
      layout,
      digit,
      Math.min(MAX_DIGIT_BITS, 32 - Math.clz32(length / ROWS_PER_VALUE + 1)),
    );
    if (length > BUCKET_ROWS && !next) buckets.push(...tiedBuckets(cut, firstValue));
    else if (length > mostRows && next) steps.push({ value: firstValue, length, next }, (buckets = []));
    else if (length > 0) buckets.push({ length, firstValue, endValue, firstPart: 0, endPart: parts.length });
  }
  return steps.filter(({ length }) => length > 0);
}
