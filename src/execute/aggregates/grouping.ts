// The groups of one aggregate on one thread.
import type { Steps } from '../../base/pacer.js';
import type { RowSpan } from '../../column/decode-segment.js';
import { runInArena } from '../../kernels/arena.js';
import type { ColumnId, ColumnRef } from '../../sql/expression.js';
import type { AggregateCall } from '../../sql/plan.js';
import type { Hint } from '../context.js';
import type { Domain } from '../keys/key-codecs.js';
import { KeyTable } from '../keys/key-table.js';
import { SlotTable } from '../keys/slot-table.js';
import type { SegmentSink } from '../scan/scanner.js';
import {
  allRows,
  type Batch,
  BATCH_ROWS,
  type Batches,
  batchOf,
  keptVector,
  NO_ROWS,
  type PooledVector,
  poolOf,
  rowsWhere,
  type Selection,
  slice,
  VECTOR_ROWS,
  vectorIn,
} from '../vectors/batch.js';
import { inRanges } from '../vectors/in-ranges.js';
import { narrow, take, takeInts } from '../vectors/take.js';
import type { Resources, Results } from './accumulator.js';
import { Aggregator } from './index.js';
import { segmentTotals } from './segment-totals.js';

/** A hint may narrow once its owner has seen some groups, so batches grow from this size: a multiple of 32. */
const FIRST_HINTED_GROUPS = 1024;

/** Plain data, from which each thread makes its own `Grouping`. */
export interface GroupingSpec {
  readonly keys: readonly ColumnRef[];
  readonly calls: readonly AggregateCall[];
  readonly domains: ReadonlyMap<ColumnId, Domain>;
  readonly expectedRows: number;
  /** Up to this many possible keys, each gets a group whether it occurs or not. */
  readonly mostSlots: number;
}

/** One thread's groups, for another to absorb. Its vectors are pooled on a thread, and parcels in between. */
export interface SavedGroups<V = PooledVector> {
  readonly groupCount: number;
  /** A key for each group, or what a `SlotTable` has saved. */
  readonly keys: readonly V[];
  readonly states: readonly (readonly V[])[];
}

function tableFor({
  keys,
  domains,
  expectedRows,
  mostSlots,
}: GroupingSpec): KeyTable | SlotTable | undefined {
  if (keys.length === 0) return undefined;
  const types = keys.map(({ type }) => type);
  const known = keys.flatMap(({ id }) => domains.get(id) ?? []);
  if (known.length < keys.length) return new KeyTable(types, expectedRows);
  return SlotTable.slotsFor(types, known) <= mostSlots
    ? new SlotTable(types, known)
    : new KeyTable(types, expectedRows, known);
}

function* inTurn(first: Steps<void> | undefined, second: Steps<void>): Steps<void> {
  yield* first ?? [];
  yield* second;
}

export class Grouping {
  readonly #table: KeyTable | SlotTable | undefined;
  readonly #aggregators: Aggregator[];

  constructor(readonly spec: GroupingSpec) {
    const { calls, domains, expectedRows } = spec;
    const table = (this.#table = tableFor(spec));
    this.#aggregators = calls.map(
      (call) =>
        new Aggregator(call, expectedRows, {
          hasKeys: table !== undefined,
          domain: domains.get(call.args[0]?.id),
        }),
    );
  }

  release(): void {
    for (const part of [this.#table, ...this.#aggregators]) part?.release();
  }

  get byteLength(): number {
    return this.#aggregators.reduce((sum, { byteLength }) => sum + byteLength, this.#table?.byteLength ?? 0);
  }

  get #groupCount(): number {
    return this.#table?.count ?? 1;
  }

  add(batch: Batch): void {
    const keys = this.spec.keys.map((key) => vectorIn(batch, key));
    const groups = this.#table?.assign(keys, batch.length) ?? null;
    for (const aggregator of this.#aggregators) aggregator.add(batch, groups, this.#groupCount);
  }

  /** Long work that the next `add` might otherwise do without a pause. */
  growth(): Steps<void> | undefined {
    let all = this.#table instanceof KeyTable ? this.#table.growth() : undefined;
    for (const aggregator of this.#aggregators) {
      const steps = aggregator.growth();
      if (steps) all = inTurn(all, steps);
    }
    return all;
  }

  /** A shortcut past `add`, if the calls allow one. */
  segmentSink(afterAdding?: () => void): SegmentSink | undefined {
    return segmentTotals(this.spec, (keys, totalsOfCalls) => {
      const groups = this.#table?.assign(keys, keys[0].values.length) ?? allRows(1);
      for (const [index, aggregator] of this.#aggregators.entries())
        aggregator.addTotals(totalsOfCalls[index], groups, this.#groupCount);
      afterAdding?.();
    });
  }

  save(): SavedGroups {
    const [table, groupCount] = [this.#table, this.#groupCount];
    const keys = table instanceof SlotTable ? table.save() : (table?.keys() ?? []);
    return { groupCount, keys, states: this.#aggregators.map((each) => each.save(groupCount)) };
  }

  *absorb(saved: SavedGroups): Steps<void> {
    const targets = yield* this.#absorbKeys(saved);
    const absorbed = { sourceCount: saved.groupCount, targets, groupCount: this.#groupCount };
    for (const [index, aggregator] of this.#aggregators.entries())
      yield* aggregator.absorb(saved.states[index], absorbed);
  }

  /** Gives each saved group's number here, or null if it is the same. */
  *#absorbKeys({ groupCount, keys }: SavedGroups): Steps<Int32Array | null> {
    const table = this.#table;
    if (!(table instanceof KeyTable)) {
      table?.absorb(keys);
      return null;
    }
    const targets = new Int32Array(groupCount);
    // A table makes room for all keys of a step. Longer ones would need more memory than one thread does.
    for (let start = 0; start < groupCount; start += VECTOR_ROWS) {
      const part = keys.map((key) => slice(key, start, start + VECTOR_ROWS));
      yield* table.growth() ?? [];
      yield runInArena(() => targets.set(table.assign(part, part[0].values.length), start));
    }
    return targets;
  }

  /** For one text key: whether `finish` yields it in ascending order. */
  get isInRankOrder(): boolean {
    const { keys, domains } = this.spec;
    return this.#table instanceof SlotTable && domains.get(keys[0].id)?.nullable === false;
  }

  /** A row for each group that has rows and that the hints want, or the one row of an aggregate without keys. */
  async *finish(hints: readonly Hint[], resources: Resources): Batches {
    const groupCount = this.#groupCount;
    const results: Results[] = [];
    for (const aggregator of this.#aggregators) results.push(await aggregator.results(groupCount, resources));
    let length = hints.length > 0 ? FIRST_HINTED_GROUPS : BATCH_ROWS;
    for (let start = 0; start < groupCount; start += length, length = Math.min(BATCH_ROWS, 2 * length)) {
      if (resources.pacer.isDue) await resources.pacer.checkpoint();
      const span = { start, length: Math.min(length, groupCount - start) };
      const batch = runInArena(() => this.#read(span, results, hints));
      if (batch.length > 0) yield batch;
    }
  }

  #read(span: RowSpan, results: readonly Results[], hints: readonly Hint[]): Batch {
    const [table, { keys, calls }] = [this.#table, this.spec];
    const outputs = calls.map(({ output }) => output);
    const all = batchOf(span.length, outputs, (_, index) =>
      results[index](span.start, span.start + span.length),
    );
    const wanted = wantedRows(all, hints);
    const rows = table instanceof SlotTable ? table.usedRows(span, wanted) : wanted;
    const length = rows?.length ?? span.length;
    if (length === 0) return NO_ROWS;
    const vectors = [
      ...(table?.keysOf(rows ? takeInts(allRows(span.length, span.start), rows) : span) ?? []),
      ...outputs.map((output) => take(vectorIn(all, output), rows)),
    ];
    return batchOf(length, [...keys, ...outputs], (_, index) => {
      const vector = vectors[index];
      return keptVector(vector.nulls?.includes(1) === false ? { ...vector, nulls: null } : vector);
    });
  }
}

/** The rows that the hints on the batch's columns want. */
function wantedRows(batch: Batch, hints: readonly Hint[]): Selection {
  let rows: Selection = null;
  for (const hint of hints) {
    const vector = batch.vectors.get(hint.columnId);
    const wanted = vector && hint.wanted();
    if (vector && wanted?.dictionary === poolOf(vector).dictionary)
      rows = narrow(rows, rowsWhere(inRanges(take(vector, rows), wanted.values, wanted.nulls), 1));
  }
  return rows;
}
