// The two jobs of a sample sort. Text is ids that are in order, so neither needs a string.
import { copyShared } from '../../base/shared-memory.js';
import type { Task } from '../../base/threads.js';
import { type ArrayType, bytesOf } from '../../base/typed-arrays.js';
import type { Vector } from '../../column/vector.js';
import { computed, runInArena, temporary } from '../../kernels/arena.js';
import type { ColumnRef } from '../../sql/expression.js';
import type { SortKey } from '../../sql/plan.js';
import { buffersOf, copyPlain } from '../parcels.js';
import type { Rows } from '../pipeline/shift.js';
import { batchOf, keptVector, vectorIn } from '../vectors/batch.js';
import { allWithin, asDoubles, scaled } from '../vectors/compute.js';
import { take } from '../vectors/take.js';
import { sortFewRows } from './sort-rows.js';

/** A batch in shared memory that is the sort's own. */
export type Part = Rows<Vector>;

/** For each row a double that never falls as the rows go on in the key's order. */
export function leadsOf({ values, nulls }: Vector, { descending, nullsFirst }: SortKey): Float64Array {
  const leads = scaled(asDoubles(values), descending ? -1 : 1);
  if (!nulls && allWithin(leads, -Infinity, Infinity)) return leads;
  const [ofNull, ofNaN] = [nullsFirst ? -Infinity : Infinity, descending ? -Infinity : Infinity];
  return leads.map((lead, row) => (nulls?.[row] ? ofNull : Number.isNaN(lead) ? ofNaN : lead));
}

function arraysOf({ values, nulls, tail }: Vector): (Uint8Array | Int32Array | Float64Array | undefined)[] {
  return [values, nulls ?? undefined, tail?.[0], tail?.[1]];
}

interface Splitting {
  readonly parts: readonly Part[];
  readonly key: SortKey;
  readonly keyIndex: number;
  /** Ascending, and filled up with NaN to one less than a power of two. */
  readonly splitters: Float64Array;
}

/** Puts a part's rows in order of their buckets, in place, and gives where each bucket starts. */
export const splitPart: Task<Splitting, Int32Array> = {
  name: "split a sort's part into buckets",
  run: ({ parts, key, keyIndex, splitters }, unit) =>
    runInArena(() => {
      const { length, vectors } = parts[unit];
      const leads = leadsOf(vectors[keyIndex], key);
      const size = splitters.length + 1;
      const starts = new Int32Array(size + 1);
      const order = computed(Int32Array, length, (workspace, out) => {
        const [startsAt, buckets] = [workspace.put(starts), workspace.allocate(4 * length)];
        workspace.kernels.orderByBucket(
          workspace.at(leads),
          length,
          workspace.put(splitters),
          size,
          startsAt,
          buckets,
          out,
        );
        starts.set(workspace.view(Int32Array, startsAt, starts.length));
      });
      for (const vector of vectors) {
        const moved = arraysOf(take(vector, order));
        arraysOf(vector).forEach((array, index) => array?.set(moved[index] ?? []));
      }
      return starts;
    }),
};

export interface Buckets {
  readonly parts: readonly Part[];
  /** For each part, where its buckets start. */
  readonly starts: readonly Int32Array[];
}

interface Sorting extends Buckets {
  readonly firstBucket: number;
  readonly inputs: readonly ColumnRef[];
  readonly outputs: readonly ColumnRef[];
  readonly keys: readonly SortKey[];
}

export function bucketLength({ starts }: Buckets, bucket: number): number {
  return starts.reduce((sum, own) => sum + own[bucket + 1] - own[bucket], 0);
}

function gatherColumn({ parts, starts }: Buckets, bucket: number, length: number, column: number): Vector {
  const joined: ReturnType<typeof arraysOf> = [];
  let at = 0;
  parts.forEach(({ vectors }, part) => {
    const [start, end] = [starts[part][bucket], starts[part][bucket + 1]];
    if (start === end) return;
    arraysOf(vectors[column]).forEach((array, index) => {
      if (!array) return;
      const type = array.constructor as ArrayType<typeof array>;
      joined[index] ??= index === 0 ? temporary(type, length) : temporary(type, length).fill(0);
      copyShared(bytesOf(array.subarray(start, end)), bytesOf(joined[index]), at * type.BYTES_PER_ELEMENT);
    });
    at += end - start;
  });
  const [values, nulls, first, second] = joined as [
    Vector['values'],
    Uint8Array?,
    Float64Array?,
    Float64Array?,
  ];
  return { values, nulls: nulls ?? null, tail: first && second ? [first, second] : null };
}

/** Gathers a bucket from all parts and sorts it, in the processor's cache. */
export const sortBucket: Task<Sorting, Part> = {
  name: 'sort a bucket',
  run: (input, unit) =>
    runInArena(() => {
      const bucket = input.firstBucket + unit;
      const length = bucketLength(input, bucket);
      if (length === 0) return { length, vectors: [] };
      const rows = batchOf(length, input.inputs, (_, index) => gatherColumn(input, bucket, length, index));
      const order = sortFewRows(rows, input.keys);
      return {
        length,
        vectors: input.outputs.map((column) => keptVector(take(vectorIn(rows, column), order), copyPlain)),
      };
    }),
  transfers: ({ vectors }) => buffersOf(vectors),
};
