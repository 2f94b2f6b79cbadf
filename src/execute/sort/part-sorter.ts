// A stable sort of many rows. The first digit of the keys cuts them into buckets that fit a processor's cache, and
// threads sort one bucket each. A value of the digit that has too many rows is cut again by the next.
import type { Pacer } from '../../base/pacer.js';
import { Scratch } from '../../base/scratch.js';
import { countTowardsCollection, sharedArray } from '../../base/shared-memory.js';
import type { Threads } from '../../base/threads.js';
import type { Vector } from '../../column/vector.js';
import type { Rows } from '../pipeline/shift.js';
import { BATCH_ROWS } from '../vectors/batch.js';
import type { Layout } from './layout.js';
import {
  type Digit,
  digitAfter,
  firstDigit,
  MAX_DIGIT_BITS,
  type Packing,
  packPart,
  type Part,
} from './parts.js';
import { type Bucket, type Cut, sortBucket, splitPart } from './sort-tasks.js';

const BUCKET_ROWS = 50_000;
/** So many words are sorted without a pause. */
const UNPAUSED_WORDS = 2 ** 19;
/** A further digit is to have about this many rows for each value. */
const ROWS_PER_VALUE = 2048;
/** For a reader that may stop early, so many buckets a thread are sorted ahead. */
const BUCKETS_AHEAD = 8;
const MAX_ROOM_WORDS = 2 ** 28;

/** For each value of the digit, the rows before it in all parts. */
function totalsOf({ parts, starts }: Cut): Float64Array {
  const totals = new Float64Array(starts.length / parts.length);
  for (let value = 0, at = 0; value < totals.length; value++) {
    let total = 0;
    for (const end = at + parts.length; at < end; at++) total += starts[at];
    totals[value] = total;
  }
  return totals;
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

interface Settings {
  readonly pacer: Pacer;
  readonly threads: Threads;
  /** All rows will be read. */
  readonly drains: boolean;
}

export class PartSorter {
  readonly packing: Packing;
  /** The rows that have been added and have not yet come out. */
  length = 0;
  #partBytes = 0;
  readonly #parts: Part[] = [];
  readonly #scratch = new Scratch();
  readonly #bucketsAhead: number;

  /** More rows than expected are no fault. */
  constructor(
    readonly layout: Layout,
    expectedRows: number,
    readonly settings: Settings,
  ) {
    this.#bucketsAhead = settings.drains ? Infinity : BUCKETS_AHEAD * settings.threads.count;
    const wordCount = Math.min(MAX_ROOM_WORDS, Math.ceil(expectedRows) * layout.planes.length);
    this.packing = {
      layout,
      room: this.#scratch.array(Float64Array, wordCount),
      taken: sharedArray(Int32Array, 1),
    };
  }

  /** With the rows that are sorted ahead of the reader. */
  get byteLength(): number {
    return (
      this.#partBytes + this.layout.outputBytes * Math.min(this.length, BUCKET_ROWS * this.#bucketsAhead)
    );
  }

  add(part: Part): void {
    const { byteLength } = part.vectors[0].values;
    this.#parts.push(part);
    this.length += part.length;
    this.#partBytes += byteLength;
    // It has a buffer of its own, which a worker may have made.
    if (this.#partBytes > this.packing.room.byteLength) countTowardsCollection(byteLength);
  }

  /** Packs and adds batches on this thread. Short ones share a part. */
  async pack(batches: Iterable<Rows<Vector>>): Promise<void> {
    let [waiting, length]: [Rows<Vector>[], number] = [[], 0];
    for (const batch of batches) {
      if (length + batch.length > BATCH_ROWS) {
        this.add(packPart(this.packing, waiting));
        [waiting, length] = [[], 0];
        await this.settings.pacer.checkpoint();
      }
      waiting.push(batch);
      length += batch.length;
    }
    if (length > 0) this.add(packPart(this.packing, waiting));
  }

  /** The layout's outputs, in stretches of any length. */
  async *sorted(): AsyncGenerator<Rows<Vector>> {
    const parts = this.#parts.map(({ vectors }) => vectors[0].values as Float64Array);
    const starts = this.#parts.splice(0).map(({ vectors }) => vectors[1].values as Int32Array);
    if (parts.length > 0) yield* this.#sortCut(parts, firstDigit(this.layout), starts);
    this.#scratch.release();
  }

  async *#sortCut(
    parts: readonly Float64Array[],
    digit: Digit,
    partStarts: readonly Int32Array[],
  ): AsyncGenerator<Rows<Vector>> {
    const [{ layout }, { threads, pacer }] = [this, this.settings];
    const valueCount = 2 ** digit.bits;
    const starts = this.#scratch.array(Int32Array, (valueCount + 1) * parts.length);
    for (let part = 0; part < parts.length; part++)
      for (let value = 0, own = partStarts[part]; value <= valueCount; value++)
        starts[value * parts.length + part] = own[value];
    const cut = { layout, parts, digit, starts };
    const totals = totalsOf(cut);
    const mostRows = Math.max(
      BATCH_ROWS,
      UNPAUSED_WORDS / layout.planes.filter(({ keyBits }) => keyBits > 0).length,
    );
    const buckets: Bucket[] = [];
    for (let firstValue = 0, endValue = 1; firstValue < valueCount; firstValue = endValue++) {
      while (endValue < valueCount && totals[endValue + 1] - totals[firstValue] <= BUCKET_ROWS) endValue++;
      const length = totals[endValue] - totals[firstValue];
      if (length === 0) continue;
      const next = digitAfter(
        layout,
        digit,
        Math.min(MAX_DIGIT_BITS, 32 - Math.clz32(length / ROWS_PER_VALUE + 1)),
      );
      if (length > BUCKET_ROWS && !next) buckets.push(...tiedBuckets(cut, firstValue));
      else if (length > mostRows && next) {
        yield* this.#sortBuckets(cut, buckets.splice(0));
        const nextStarts = await threads.map(
          splitPart,
          { cut, value: firstValue, next },
          parts.length,
          pacer,
        );
        yield* this.#sortCut(parts, next, nextStarts);
      } else buckets.push({ length, firstValue, endValue, firstPart: 0, endPart: parts.length });
    }
    yield* this.#sortBuckets(cut, buckets);
    this.#scratch.release(starts);
  }

  async *#sortBuckets(cut: Cut, left: Bucket[]): AsyncGenerator<Rows<Vector>> {
    const { threads, pacer } = this.settings;
    while (left.length > 0) {
      const buckets = left.splice(0, this.#bucketsAhead);
      for (const rows of await threads.map(sortBucket, { cut, buckets }, buckets.length, pacer)) {
        this.length -= rows.length;
        yield rows;
      }
    }
  }
}
