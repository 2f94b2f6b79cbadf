// The build side of a join: its rows, grouped by key.
import type { Pacer } from '../../base/pacer.js';
import { appendRange, range } from '../../plan/ranges/range-set.js';
import type { Expression } from '../../sql/expression.js';
import type { WantedValues } from '../context.js';
import { compile } from '../expressions/compile.js';
import { Slicer } from '../expressions/slicer.js';
import { extentOf } from '../keys/dense-index.js';
import { KeyTable } from '../keys/key-table.js';
import { anyNull, type Batch, BATCH_ROWS, type PooledVector, poolOf } from '../vectors/batch.js';

/** Up to this many keys are passed to the probe's scan one by one. More are passed as their least and greatest. */
const LISTED_KEYS = 2048;

export interface JoinKey {
  readonly build: Expression;
  readonly probe: Expression;
  /** For IS NOT DISTINCT FROM. */
  readonly nullsMatch: boolean;
}

/** Candidate matches: row `probeRows[i]` of a batch with row `buildRows[i]` of the table. */
export interface Pairs {
  /** Null if it is every row, in order. */
  readonly probeRows: Int32Array | null;
  readonly buildRows: Int32Array;
}

function valuesWanted(
  vector: PooledVector,
  { build: { type }, nullsMatch }: JoinKey,
): WantedValues | undefined {
  const { dictionary } = poolOf(vector);
  if (type.kind === 'double' || vector.tail || (type.kind === 'text' && !dictionary)) return undefined;
  const { low, span } = extentOf(vector.values);
  if (span === Infinity) return undefined;
  if (vector.values.length > LISTED_KEYS)
    return { values: range(low, low + span), nulls: nullsMatch, dictionary };
  const values: number[] = [];
  for (const value of vector.values.toSorted()) appendRange(values, value, value + 1);
  return { values, nulls: nullsMatch, dictionary };
}

export class JoinTable {
  readonly #table: KeyTable;
  readonly #probeKeys: ReturnType<typeof compile>[];
  /** The rows of group `g` are `#rows[#starts[g] .. #starts[g + 1])`. Both are empty if each row is its own group. */
  #starts = new Int32Array(0);
  #rows = new Int32Array(0);
  groupOfRow = new Int32Array(0);

  /** `expectedProbes` lets a few keys have a sparse array of slots when many rows will look them up. */
  constructor(
    readonly keys: readonly JoinKey[],
    expectedProbes: number,
  ) {
    this.#table = new KeyTable(
      keys.map(({ build }) => build.type),
      expectedProbes,
    );
    this.#probeKeys = keys.map(({ probe }) => compile(probe));
  }

  get groupCount(): number {
    return this.#table.count;
  }

  get byteLength(): number {
    return (
      this.#table.byteLength + this.groupOfRow.byteLength + this.#starts.byteLength + this.#rows.byteLength
    );
  }

  async fill(rows: Batch, pacer: Pacer): Promise<void> {
    const evaluators = this.keys.map(({ build }) => compile(build));
    const groups = (this.groupOfRow = new Int32Array(rows.length));
    const slices = new Slicer(this.keys.map(({ build }) => build)).mapBatch(rows, (batch, start) =>
      groups.set(
        this.#table.assign(
          evaluators.map((evaluate) => evaluate(batch)),
          batch.length,
        ),
        start,
      ),
    );
    while (rows.length > 0 && !slices.next().done) await pacer.checkpoint();
    if (this.groupCount === rows.length) return;
    const starts = (this.#starts = new Int32Array(this.groupCount + 1));
    for (let row = 0; row < groups.length; row++) starts[groups[row]]++;
    for (let group = 1; group < starts.length; group++) starts[group] += starts[group - 1];
    await pacer.checkpoint();
    const sorted = (this.#rows = new Int32Array(rows.length));
    for (let row = groups.length - 1; row >= 0; row--) sorted[--starts[groups[row]]] = row;
  }

  /** For each key, the values that can find a partner, where those are a set of ranges. */
  wantedValues(): (WantedValues | undefined)[] {
    return this.#table.keys().map((vector, index) => valuesWanted(vector, this.keys[index]));
  }

  /** The group that each row's key belongs to, or -1. */
  probe(batch: Batch): Int32Array {
    const vectors = this.#probeKeys.map((evaluate) => evaluate(batch));
    const groups = this.#table.find(vectors, batch.length);
    const nulls = anyNull(vectors.filter((_, index) => !this.keys[index].nullsMatch));
    if (nulls) for (let row = 0; row < groups.length; row++) groups[row] |= -nulls[row];
    return groups;
  }

  /** All pairs of a probing row and a row of its group. A row is passed over once it has a 1 in `settled`. */
  *pairs(groups: Int32Array, settled: Uint8Array | null): Generator<Pairs> {
    if (this.#rows.length === 0) {
      yield uniquePairs(groups);
      return;
    }
    const cursor = { row: 0, done: 0 };
    while (cursor.row < groups.length) yield this.#nextPairs(groups, settled, cursor);
  }

  #nextPairs(groups: Int32Array, settled: Uint8Array | null, cursor: { row: number; done: number }): Pairs {
    const [starts, rows] = [this.#starts, this.#rows];
    const capacity = Math.min(BATCH_ROWS, groups.length * rows.length);
    const [probeRows, buildRows] = [new Int32Array(capacity), new Int32Array(capacity)];
    let [{ row, done }, count] = [cursor, 0];
    for (; row < groups.length; row++, done = 0) {
      const group = groups[row];
      if (group < 0 || settled?.[row]) continue;
      const end = starts[group + 1];
      let at = starts[group] + done;
      for (; at < end && count < capacity; at++, count++) {
        probeRows[count] = row;
        buildRows[count] = rows[at];
      }
      done = at - starts[group];
      if (at < end) break;
    }
    Object.assign(cursor, { row, done });
    return { probeRows: probeRows.subarray(0, count), buildRows: buildRows.subarray(0, count) };
  }
}

function uniquePairs(groups: Int32Array): Pairs {
  if (!groups.includes(-1)) return { probeRows: null, buildRows: groups };
  const [probeRows, buildRows] = [new Int32Array(groups.length), new Int32Array(groups.length)];
  let count = 0;
  for (let row = 0; row < groups.length; row++) {
    probeRows[count] = row;
    buildRows[count] = groups[row];
    count += ~groups[row] >>> 31;
  }
  return { probeRows: probeRows.subarray(0, count), buildRows: buildRows.subarray(0, count) };
}
