// A stable sample sort. Splitters from a sample of the first key cut the rows into buckets that fit a processor's
// cache, and threads sort one bucket each.
import { paceSteps } from '../../base/pacer.js';
import { concatInSteps, sliceVector } from '../../column/vector.js';
import { nextDouble } from '../../plan/ranges/number-ranges.js';
import type { ColumnRef } from '../../sql/expression.js';
import type { SortKey } from '../../sql/plan.js';
import type { Context } from '../context.js';
import { type Batch, type Batches, batchOf, inBatches } from '../vectors/batch.js';
import { take } from '../vectors/take.js';
import type { TextPool } from '../vectors/text-pool.js';
import { inOrder, orderOf, UNPAUSED_ROWS } from './sort-rows.js';
import { bucketLength, type Buckets, leadsOf, type Part, sortBucket, splitPart } from './sort-tasks.js';

const BUCKET_ROWS = 40_000;
/** Fewer rows are sorted as one batch. */
const MIN_SPLIT_ROWS = 4 * BUCKET_ROWS;
/** Each bucket visits each part, so both must not be many. */
const MAX_BUCKETS = 1024;
const SAMPLES_PER_BUCKET = 32;
/** For a reader that may stop early, so many buckets a thread are sorted ahead. */
const BUCKETS_AHEAD = 8;
/** Multiples of this, modulo 1, spread evenly and share no period with the data. */
const GOLDEN_RATIO = (1 + Math.sqrt(5)) / 2;

function sampleLeads(parts: readonly Part[], key: SortKey, keyIndex: number, share: number): Float64Array {
  let due = 0;
  let taken = 0;
  const samples = parts.flatMap(({ length, vectors }) => {
    due += share * length;
    const rows = Int32Array.from(
      { length: Math.floor(due) - taken },
      () => ((++taken * GOLDEN_RATIO) % 1) * length,
    );
    return [...leadsOf(take(vectors[keyIndex], rows), key)];
  });
  return Float64Array.from(samples).sort();
}

/** A value that would fill more than a bucket gets one of its own. */
function splittersOf(sample: Float64Array): number[] {
  const splitters: number[] = [];
  for (let at = SAMPLES_PER_BUCKET; at < sample.length; at += SAMPLES_PER_BUCKET) {
    const lead = sample[at];
    if (splitters.length === 0 || lead > splitters[splitters.length - 1]) splitters.push(lead);
    if (lead === sample[at - SAMPLES_PER_BUCKET] && lead === splitters.at(-1) && Number.isFinite(lead))
      splitters.push(nextDouble(lead));
  }
  return splitters;
}

function piecesOf({ parts, starts }: Buckets, bucket: number): Part[] {
  return parts.flatMap(({ vectors }, part) => {
    const [start, end] = [starts[part][bucket], starts[part][bucket + 1]];
    return start < end
      ? [{ length: end - start, vectors: vectors.map((vector) => sliceVector(vector, start, end)) }]
      : [];
  });
}

export class PartSorter {
  /** A part has a vector for each of the `inputs`, whose text is in the matching one of the `pools`. */
  constructor(
    readonly inputs: readonly ColumnRef[],
    readonly pools: readonly (TextPool | undefined)[],
    readonly outputs: readonly ColumnRef[],
    readonly context: Context,
  ) {}

  async *sorted(parts: readonly Part[], keys: readonly SortKey[]): Batches {
    const rowCount = parts.reduce((sum, { length }) => sum + length, 0);
    const onIds = keys.every(({ column }) => this.pools[this.#indexOf(column)]?.ordered ?? true);
    if (rowCount < MIN_SPLIT_ROWS || !onIds || keys.length === 0) {
      yield* this.#sortAsOne(parts, keys);
      return;
    }
    const { threads, pacer } = this.context.environment;
    const [key, keyIndex] = [keys[0], this.#indexOf(keys[0].column)];
    const sampleCount = SAMPLES_PER_BUCKET * Math.min(MAX_BUCKETS, Math.ceil(rowCount / BUCKET_ROWS));
    const bounds = splittersOf(sampleLeads(parts, key, keyIndex, sampleCount / rowCount));
    const splitters = new Float64Array(2 ** Math.ceil(Math.log2(bounds.length + 1)) - 1).fill(NaN);
    splitters.set(bounds);
    const buckets = {
      parts,
      starts: await threads.map(splitPart, { parts, key, keyIndex, splitters }, parts.length, pacer),
    };
    const isLarge = (bucket: number): boolean => bucketLength(buckets, bucket) > UNPAUSED_ROWS;
    const ahead = this.context.drains ? Infinity : BUCKETS_AHEAD * threads.count;
    for (let first = 0, end; first <= bounds.length; first = end) {
      end = first + 1;
      if (isLarge(first)) {
        const [pieces, lead] = [piecesOf(buckets, first), bounds[first - 1]];
        const isOneValue =
          Number.isFinite(lead) &&
          Number.isFinite(bounds[first]) &&
          bounds[first] === nextDouble(lead) &&
          pieces.every(({ vectors }) => !vectors[keyIndex].tail);
        yield* isOneValue ? this.sorted(pieces, keys.slice(1)) : this.#sortAsOne(pieces, keys);
        continue;
      }
      while (end <= bounds.length && end - first < ahead && !isLarge(end)) end++;
      const input = { ...buckets, firstBucket: first, inputs: this.inputs, outputs: this.outputs, keys };
      for (const part of await threads.map(sortBucket, input, end - first, pacer))
        if (part.length > 0) yield* inBatches(this.#pooled(part, this.outputs));
    }
  }

  #indexOf({ id }: ColumnRef): number {
    return this.inputs.findIndex((column) => column.id === id);
  }

  #pooled({ length, vectors }: Part, columns: readonly ColumnRef[]): Batch {
    return batchOf(length, columns, (column, index) => ({
      ...vectors[index],
      pool: this.pools[this.#indexOf(column)],
    }));
  }

  async *#sortAsOne(parts: readonly Part[], keys: readonly SortKey[]): Batches {
    const { inputs, outputs, context } = this;
    const vectors: Part['vectors'][number][] = [];
    for (const [index, { type }] of inputs.entries()) {
      const column = parts.map((part) => part.vectors[index]);
      vectors.push(await paceSteps(concatInSteps(type, column), context.environment.pacer));
    }
    const rows = this.#pooled(
      { length: parts.reduce((sum, { length }) => sum + length, 0), vectors },
      inputs,
    );
    yield* inOrder(rows, outputs, await orderOf(rows, keys, context));
  }
}
