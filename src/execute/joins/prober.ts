// The part of a join that every thread runs. Each makes a table of its own over the shared build side, which lets
// kernels probe it in their own memory.
import type { Pause, Steps } from '../../base/pacer.js';
import { arenaMark, releaseTo, temporary } from '../../kernels/arena.js';
import { and, type ColumnId, type ColumnRef, type Expression } from '../../sql/expression.js';
import { columnsIn, distinctColumns } from '../../sql/walk-plan.js';
import { conditionTest, Sieve } from '../expressions/sieve.js';
import { Slicer } from '../expressions/slicer.js';
import type { Stage, StageSettings } from '../pipeline/stages.js';
import {
  allNull,
  allRows,
  type Batch,
  batchOf,
  NO_ROWS,
  type PooledVector,
  rowsWhere,
  type Selection,
  vectorBytes,
  vectorIn,
} from '../vectors/batch.js';
import { narrow, take, takeBytes } from '../vectors/take.js';
import type { Alone, JoinKey } from './join-keys.js';
import { JoinTable, type Pairs } from './join-table.js';
import { type BuiltColumn, packColumn, plainColumn } from './packed-column.js';

/** A smaller build side fits the cache as it is, and a larger one is worth packing only for many probes. */
const PACKED_ROWS = 2 ** 15;
const PROBES_PER_PACKED_ROW = 4;
/** What a join's table takes for each row and key column, when it is hashed. */
const TABLE_BYTES_PER_KEY = 48;

/** Plain data but for its vectors, which are parcels on their way to another thread. */
export interface ProbeSpec<V = PooledVector> {
  readonly kind: 'probe';
  readonly columns: readonly ColumnRef[];
  readonly keys: readonly JoinKey[];
  readonly rest: readonly Expression[];
  readonly yieldsPairs: boolean;
  readonly buildAlone: Alone;
  readonly probeAlone: Alone;
  readonly buildLength: number;
  /** The ids of the first of `vectors`. The values of the keys follow them. */
  readonly buildIds: readonly ColumnId[];
  readonly vectors: readonly V[];
  readonly expectedProbes: number;
  /** With `buildAlone`, all threads set 1 for the rows that found a partner, or for their groups. */
  readonly buildMatched: Uint8Array;
}

function isPacked({ buildAlone, buildLength, expectedProbes }: ProbeSpec): boolean {
  return !buildAlone && buildLength >= PACKED_ROWS && expectedProbes >= PROBES_PER_PACKED_ROW * buildLength;
}

/** About what each thread holds of its own for a join. */
export function expectedBytes(spec: ProbeSpec): number {
  const { keys, buildLength, buildIds, vectors } = spec;
  const packed = isPacked(spec) ? vectors.slice(0, buildIds.length) : [];
  const tableBytes = TABLE_BYTES_PER_KEY * Math.max(1, keys.length) * buildLength;
  return packed.reduce((sum, vector) => sum + vectorBytes(vector), tableBytes);
}

function mark(flags: Uint8Array, rows: Selection): void {
  if (!rows) flags.fill(1);
  else for (let index = 0; index < rows.length; index++) flags[rows[index]] = 1;
}

/** Probes the table with batch after batch. */
export class Prober implements Stage {
  readonly #table: JoinTable;
  readonly #built: Map<ColumnId, PooledVector>;
  /** Those that pairs are read for. */
  readonly #columns = new Map<ColumnId, BuiltColumn>();
  /** A semi or anti join on keys alone needs no pairs: a group is matched or it is not. */
  readonly #byGroup: boolean;
  readonly #sieve: Sieve;
  readonly #keySlicer: Slicer;

  constructor(
    readonly spec: ProbeSpec,
    readonly settings: StageSettings,
  ) {
    const { keys, rest, buildIds, vectors, yieldsPairs } = spec;
    this.#table = new JoinTable(keys);
    this.#built = new Map(buildIds.map((id, index) => [id, vectors[index]]));
    this.#byGroup = !yieldsPairs && rest.length === 0;
    this.#sieve = new Sieve(rest.map(conditionTest), settings.reorders);
    this.#keySlicer = new Slicer(keys.map(({ probe }) => probe));
  }

  release(): void {
    for (const part of [this.#table, ...this.#columns.values()]) part.release?.();
  }

  get byteLength(): number {
    return [...this.#columns.values()].reduce(
      (sum, { byteLength }) => sum + byteLength,
      this.#table.byteLength,
    );
  }

  *start(): Steps<void> {
    const { vectors, buildIds, buildLength, expectedProbes, columns, rest } = this.spec;
    yield* this.#table.fill(vectors.slice(buildIds.length), buildLength, expectedProbes);
    const packs = isPacked(this.spec);
    const { places } = this.#table;
    if (!packs) yield* this.#table.useRows();
    for (const { id, type } of distinctColumns([...columns, ...columnsIn(and(rest))])) {
      const vector = this.#built.get(id);
      if (vector)
        this.#columns.set(id, packs ? yield* packColumn(vector, type, places) : plainColumn(vector));
    }
  }

  *run(batch: Batch): Generator<Batch | Pause> {
    for (const [rows, groups] of this.#keySlicer.mapBatch(
      batch,
      (rows) => [rows, this.#table.probe(rows)] as const,
    )) {
      yield* this.#joinRows(rows, groups);
      if (rows !== batch) yield;
    }
  }

  *#joinRows(batch: Batch, groups: Int32Array): Generator<Batch | Pause> {
    const { probeAlone, buildAlone, buildMatched, yieldsPairs, columns } = this.spec;
    const matched = temporary(Uint8Array, probeAlone ? batch.length : 0).fill(0);
    if (this.#byGroup) this.#markGroups(groups, matched);
    const settled = probeAlone && !yieldsPairs ? matched : null;
    for (const candidates of this.#byGroup
      ? []
      : this.#table.pairs(groups, settled, this.settings.batchRows)) {
      const pairs = yield* this.#meeting(batch, candidates);
      if (probeAlone) mark(matched, pairs.probeRows);
      if (buildAlone) mark(buildMatched, pairs.buildRows);
      yield yieldsPairs ? this.#combine(batch, pairs, columns) : NO_ROWS;
    }
    if (probeAlone) yield* this.#rowsAlone(batch, matched, probeAlone);
  }

  *leftovers(): Generator<Batch> {
    const { buildAlone, buildMatched, buildLength } = this.spec;
    if (!buildAlone) return;
    const matched = this.#byGroup ? takeBytes(buildMatched, this.#table.groupOfRow) : buildMatched;
    yield* this.#rowsAlone({ length: buildLength, vectors: this.#built }, matched, buildAlone);
  }

  /** Rows of one side, with NULL for the other's columns. */
  *#rowsAlone(side: Batch, matched: Uint8Array, alone: Alone): Generator<Batch> {
    const { batchRows } = this.settings;
    const isBuilt = side.vectors === this.#built;
    const all = rowsWhere(matched, alone === 'matched' ? 1 : 0);
    const mark = arenaMark();
    for (let start = 0; start < all.length; start += batchRows) {
      const rows = all.subarray(start, start + batchRows);
      yield batchOf(rows.length, this.spec.columns, (column) =>
        this.#built.has(column.id) === isBuilt
          ? take(vectorIn(side, column), rows)
          : allNull(column.type, rows.length),
      );
      releaseTo(mark);
    }
  }

  #markGroups(groups: Int32Array, probeMatched: Uint8Array): void {
    const { probeAlone, buildMatched } = this.spec;
    if (probeAlone) for (let row = 0; row < groups.length; row++) probeMatched[row] = ~groups[row] >>> 31;
    else for (let row = 0; row < groups.length; row++) if (groups[row] >= 0) buildMatched[groups[row]] = 1;
  }

  *#meeting(batch: Batch, pairs: Pairs): Steps<Pairs> {
    const among = (rows: Selection): Pairs => ({
      probeRows: narrow(pairs.probeRows, rows),
      buildRows: narrow(pairs.buildRows, rows) ?? pairs.buildRows,
    });
    const { length } = pairs.buildRows;
    const met = yield* this.#sieve.sift(length, (columns, rows) => {
      const listed =
        rows instanceof Int32Array ? rows : rows.length < length ? allRows(rows.length, rows.start) : null;
      return this.#combine(batch, among(listed), columns);
    });
    return among(met);
  }

  #combine(batch: Batch, { probeRows, buildRows }: Pairs, columns: readonly ColumnRef[]): Batch {
    return batchOf(buildRows.length, columns, (column) => {
      return this.#columns.get(column.id)?.take(buildRows) ?? take(vectorIn(batch, column), probeRows);
    });
  }
}
