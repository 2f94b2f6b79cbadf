// A stable sort of many rows. The first digit of the keys cuts them into buckets that fit a processor's cache, and
// threads sort one bucket each. A value of the digit that has too many rows is cut again by the next.
import type { Pacer } from '../../base/pacer.js';
import { roomIn } from '../../base/room.js';
import { Scratch } from '../../base/scratch.js';
import { countTowardsCollection } from '../../base/shared-memory.js';
import { drained } from '../../base/stretches.js';
import type { Threads } from '../../base/threads.js';
import { bytesOf } from '../../base/typed-arrays.js';
import type { Vector } from '../../column/vector.js';
import type { Rows } from '../pipeline/shift.js';
import { BATCH_ROWS } from '../vectors/batch.js';
import { type Bucket, BUCKET_ROWS, bucketsOf, type Crowd, type Cut, setStarts } from './buckets.js';
import type { Layout } from './layout.js';
import {
  type Digit,
  firstDigit,
  joinParts,
  MAX_DIGIT_BITS,
  type Packing,
  packPart,
  type Part,
} from './parts.js';
import { WORD_BYTES } from './planes.js';
import { sortBucket, splitParts } from './sort-tasks.js';

/** For a reader that may stop early, so many buckets a thread are sorted ahead. */
const BUCKETS_AHEAD = 8;
/** A crowd's rows may all lie in a few parts. */
const MAX_PARTS_PER_UNIT = 16;
const MAX_ROOM_BYTES = 2 ** 31;
/** A part's starts, and their copy in a cut. */
const STARTS_BYTES = 2 * 4 * (2 ** MAX_DIGIT_BITS + 1);
/** A shorter part's starts outweigh its rows. A join that keeps few of its pairs yields thousands of them. */
const SHORT_PART_ROWS = 256;
const JOINED_PARTS = 64;

interface Settings {
  readonly pacer: Pacer;
  readonly threads: Threads;
  /** All rows will be read. */
  readonly drains: boolean;
}

/** The last comes first. */
function stepsOf(cut: Cut): { cut: Cut; step: Bucket[] | Crowd }[] {
  return bucketsOf(cut)
    .map((step) => ({ cut, step }))
    .reverse();
}

export class PartSorter {
  readonly packing: Packing;
  /** The rows that have been added and have not yet come out. */
  length = 0;
  #partBytes = 0;
  /** So many of the last parts are short. */
  #shortCount = 0;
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
    const bytes = Math.min(MAX_ROOM_BYTES, WORD_BYTES * layout.planes.length * expectedRows);
    // A 256th more, for the gaps between parts.
    this.packing = { layout, room: roomIn(this.#scratch.array(Uint8Array, Math.ceil(bytes + bytes / 256))) };
  }

  /** With the rows that are sorted ahead of the reader. */
  get byteLength(): number {
    const rowsAhead = Math.min(this.length, BUCKET_ROWS * this.#bucketsAhead);
    return this.#partBytes + STARTS_BYTES * this.#parts.length + this.layout.outputBytes * rowsAhead;
  }

  add(part: Part): void {
    const { byteLength } = part.vectors[0].values;
    this.#append(part);
    if (this.#shortCount === JOINED_PARTS) {
      this.#shortCount = 0;
      this.#append(joinParts(this.layout, this.#parts.splice(-JOINED_PARTS)));
    }
    this.length += part.length;
    this.#partBytes += byteLength;
    // It has a buffer of its own, which a worker may have made.
    if (this.#partBytes > this.packing.room.byteLength) countTowardsCollection(byteLength);
  }

  #append(part: Part): void {
    this.#parts.push(part);
    this.#shortCount = part.length < SHORT_PART_ROWS ? this.#shortCount + 1 : 0;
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

  /** The layout's outputs, a bucket at a time. */
  async *sorted(): AsyncGenerator<Iterable<Rows<Vector>>> {
    const parts = this.#parts.map(({ vectors }) => bytesOf(vectors[0].values));
    if (parts.length > 0) {
      const cut = this.#newCut(parts, firstDigit(this.layout));
      this.#parts
        .splice(0)
        .forEach(({ vectors }, part) => setStarts(cut, part, vectors[1].values as Int32Array, 0));
      yield* this.#sortCut(cut);
    }
    this.#scratch.release();
  }

  #newCut(parts: readonly Uint8Array[], digit: Digit): Cut {
    const starts = this.#scratch.array(Int32Array, (2 ** digit.bits + 1) * parts.length);
    return { layout: this.layout, parts, digit, starts };
  }

  async #split(cut: Cut, { value, length, next }: Crowd): Promise<Cut> {
    const [{ threads, pacer }, { parts }] = [this.settings, cut];
    const finer = this.#newCut(parts, next);
    const partsPerUnit = Math.min(MAX_PARTS_PER_UNIT, Math.ceil((parts.length * BUCKET_ROWS) / length));
    await threads.map(
      splitParts,
      { cut, value, finer, partsPerUnit },
      Math.ceil(parts.length / partsPerUnit),
      pacer,
    );
    return finer;
  }

  async *#sortCut(first: Cut): AsyncGenerator<Iterable<Rows<Vector>>> {
    const { threads, pacer } = this.settings;
    // A stack, and not recursion: rows that tie in many keys are cut several times for each.
    const waiting = stepsOf(first);
    for (let next; (next = waiting.pop());) {
      const { cut, step } = next;
      const endsCut = waiting.at(-1)?.cut !== cut;
      if (!Array.isArray(step)) waiting.push(...stepsOf(await this.#split(cut, step)));
      else
        while (step.length > 0) {
          const buckets = step.splice(0, this.#bucketsAhead);
          yield this.#handedOut(await threads.map(sortBucket, { cut, buckets }, buckets.length, pacer));
        }
      if (endsCut) this.#scratch.release(cut.starts);
    }
  }

  *#handedOut(buckets: Rows<Vector>[]): Generator<Rows<Vector>> {
    for (const rows of drained(buckets)) {
      this.length -= rows.length;
      yield rows;
    }
  }
}
