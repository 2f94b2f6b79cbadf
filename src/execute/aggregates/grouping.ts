// The groups of one aggregate on one thread.
import type { Steps } from '../../base/pacer.js';
import { runInArena } from '../../kernels/arena.js';
import type { ColumnId, ColumnRef } from '../../sql/expression.js';
import type { AggregateCall } from '../../sql/plan.js';
import type { Domain } from '../keys/key-codecs.js';
import { KeyTable } from '../keys/key-table.js';
import { membersOf, SlotTable } from '../keys/slot-table.js';
import type { SegmentSink } from '../scan/scanner.js';
import {
  allRows,
  type Batch,
  batchOf,
  type PooledVector,
  slice,
  VECTOR_ROWS,
  vectorIn,
} from '../vectors/batch.js';
import { take } from '../vectors/take.js';
import type { Resources } from './accumulator.js';
import { Aggregator } from './index.js';
import { segmentTotals } from './segment-totals.js';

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

  #usedGroups(): { groups: Int32Array | null; keys: PooledVector[] } {
    const table = this.#table;
    if (!(table instanceof SlotTable)) return { groups: null, keys: table?.keys() ?? [] };
    const groups = table.usedGroups();
    return { groups, keys: table.keysOf(groups) };
  }

  save(): SavedGroups {
    const [table, groupCount] = [this.#table, this.#groupCount];
    const keys = table instanceof SlotTable ? table.save() : (table?.keys() ?? []);
    return { groupCount, keys, states: this.#aggregators.map((aggregator) => aggregator.save(groupCount)) };
  }

  *absorb(saved: SavedGroups): Steps<void> {
    const pairs = { ...(yield* this.#absorbKeys(saved)), groupCount: this.#groupCount };
    for (const [index, aggregator] of this.#aggregators.entries())
      yield* aggregator.absorb(saved.states[index], pairs);
  }

  *#absorbKeys({ groupCount, keys }: SavedGroups): Steps<{ sources: Int32Array; targets: Int32Array }> {
    const table = this.#table;
    if (table instanceof SlotTable) {
      table.absorb(keys);
      const slots = membersOf(keys[0].values as Int32Array);
      return { sources: slots, targets: slots };
    }
    const targets = new Int32Array(groupCount);
    // A table makes room for all keys of a step. Longer ones would need more memory than one thread does.
    for (let start = 0; table && start < groupCount; start += VECTOR_ROWS) {
      const part = keys.map((key) => slice(key, start, start + VECTOR_ROWS));
      yield* table.growth() ?? [];
      yield runInArena(() => targets.set(table.assign(part, part[0].values.length), start));
    }
    return { sources: allRows(groupCount), targets };
  }

  /** A row for each group that has rows, or the one row of an aggregate without keys. */
  async finish(resources: Resources): Promise<Batch> {
    const { keys, calls } = this.spec;
    const { groups, keys: vectors } = this.#usedGroups();
    const length = groups?.length ?? this.#groupCount;
    for (const aggregator of this.#aggregators) {
      await resources.pacer.checkpoint();
      const all = await aggregator.finish(this.#groupCount, resources);
      const vector = length < this.#groupCount ? take(all, groups) : all;
      vectors.push(vector.nulls?.includes(1) === false ? { ...vector, nulls: null } : vector);
    }
    return batchOf(length, [...keys, ...calls.map(({ output }) => output)], (_, index) => vectors[index]);
  }
}
