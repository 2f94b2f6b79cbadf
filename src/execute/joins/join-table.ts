// The build side of a join: its rows, grouped by key.
import { inStrides, type Steps } from '../../base/pacer.js';
import { arenaMark, releaseTo, temporary } from '../../kernels/arena.js';
import { KernelArray } from '../../kernels/kernel-array.js';
import { compile } from '../expressions/compile.js';
import { KeyLookup } from '../keys/key-lookup.js';
import { extentOf } from '../keys/slots.js';
import { allRows, anyNull, type Batch, type PooledVector, rowsBetween } from '../vectors/batch.js';
import { inverse, takeInts } from '../vectors/take.js';
import type { JoinKey } from './join-keys.js';

/** Candidate matches: row `probeRows[i]` of a batch with row `buildRows[i]` of the table. */
export interface Pairs {
  /** Null if it is every row, in order. */
  readonly probeRows: Int32Array | null;
  readonly buildRows: Int32Array;
}

function isIdentity(groups: Int32Array): boolean {
  for (let row = 0; row < groups.length; row++) if (groups[row] !== row) return false;
  return true;
}

export class JoinTable {
  readonly #lookup: KeyLookup;
  readonly #probeKeys: ReturnType<typeof compile>[];
  /** Group `g` has the places from `#starts[g]` up to `#starts[g + 1]`. Null if each group has one row. */
  #starts: Int32Array | null = null;
  /** The row at each place. Null if pairs name the places. */
  #rows: Int32Array | null = null;
  /** Holds `groupOfRow`, in pages that an earlier query has touched. */
  readonly #groups = new KernelArray(Int32Array);
  groupOfRow: Int32Array = new Int32Array(0);
  /** Each row's place when the rows are put in the order of their groups. */
  places: Int32Array = new Int32Array(0);

  constructor(readonly keys: readonly JoinKey[]) {
    this.#lookup = new KeyLookup(keys.map(({ build }) => build.type));
    this.#probeKeys = keys.map(({ probe }) => compile(probe));
  }

  release(): void {
    this.#lookup.release();
    this.#groups.release();
  }

  get byteLength(): number {
    const lists = [this.groupOfRow, this.#starts, this.#rows ?? this.places];
    return lists.reduce((sum, list) => sum + (list?.byteLength ?? 0), this.#lookup.byteLength);
  }

  /** `expectedProbes` lets a few keys have many slots when many rows will look them up. */
  *fill(keys: readonly PooledVector[], length: number, expectedProbes: number): Steps<void> {
    const groups = (this.groupOfRow = this.#groups.makeRoom(length).view.subarray(0, length));
    yield* this.#lookup.fill(keys, groups, expectedProbes);
    const { groupCount } = this.#lookup;
    this.places = groups;
    if (groupCount === length) return;
    const starts = (this.#starts = new Int32Array(groupCount + 1));
    yield* inStrides(length, (start, end) => {
      for (let row = start; row < end; row++) starts[groups[row]]++;
    });
    for (let group = 1; group < starts.length; group++) starts[group] += starts[group - 1];
    const places = (this.places = new Int32Array(length));
    yield* inStrides(length, (start, end) => {
      for (let row = length - 1 - start; row >= length - end; row--) places[row] = --starts[groups[row]];
    });
  }

  /** From now on, pairs name the build side's rows themselves, and not their places. */
  *useRows(): Steps<void> {
    const { places } = this;
    if (!isIdentity(places)) this.#rows = yield* inverse(places);
    this.places = new Int32Array(0);
  }

  /** The group that each row's key belongs to, or -1. */
  probe(batch: Batch): Int32Array {
    const vectors = this.#probeKeys.map((evaluate) => evaluate(batch));
    const groups = this.#lookup.find(vectors, batch.length);
    const nulls = anyNull(vectors.filter((_, index) => !this.keys[index].nullsMatch));
    if (nulls) for (let row = 0; row < groups.length; row++) groups[row] |= -nulls[row];
    return groups;
  }

  /** All pairs of a probing row and a row of its group. A row is passed over once it has a 1 in `settled`. */
  *pairs(groups: Int32Array, settled: Uint8Array | null, mostPairs: number): Generator<Pairs> {
    const [starts, rows] = [this.#starts, this.#rows];
    const probeRows = extentOf(groups).low < 0 ? rowsBetween(groups, 0, 2 ** 31 - 1) : null;
    const foundGroups = probeRows ? takeInts(groups, probeRows) : groups;
    if (!starts) {
      yield { probeRows, buildRows: rows ? takeInts(rows, foundGroups) : foundGroups };
      return;
    }
    const found = probeRows ?? allRows(groups.length);
    // Reading all bounds first lets their cache misses overlap.
    const stretches = {
      found,
      starts: takeInts(starts, foundGroups),
      ends: takeInts(starts.subarray(1), foundGroups),
      next: 0,
    };
    const capacity = Math.min(mostPairs, found.length * this.groupOfRow.length);
    const mark = arenaMark();
    while (stretches.next < found.length) {
      const { probeRows, buildRows: places } = nextPairs(stretches, settled, capacity);
      yield { probeRows, buildRows: rows ? takeInts(rows, places) : places };
      releaseTo(mark);
    }
  }
}

/** For the probing rows that `found` a group, the places of its rows that are still to be paired. */
interface Stretches {
  readonly found: Int32Array;
  readonly starts: Int32Array;
  readonly ends: Int32Array;
  next: number;
}

function nextPairs(stretches: Stretches, settled: Uint8Array | null, capacity: number): Pairs {
  const { found, starts, ends } = stretches;
  const [probeRows, places] = [temporary(Int32Array, capacity), temporary(Int32Array, capacity)];
  let [{ next }, count] = [stretches, 0];
  for (; next < found.length; next++) {
    const row = found[next];
    if (settled?.[row]) continue;
    const end = ends[next];
    let at = starts[next];
    for (; at < end && count < capacity; at++, count++) {
      probeRows[count] = row;
      places[count] = at;
    }
    starts[next] = at;
    if (at < end) break;
  }
  stretches.next = next;
  return { probeRows: probeRows.subarray(0, count), buildRows: places.subarray(0, count) };
}
