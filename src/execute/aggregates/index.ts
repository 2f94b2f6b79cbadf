import { INTEGER } from '../../base/data-type.js';
import { assert } from '../../base/errors.js';
import type { Steps } from '../../base/pacer.js';
import { vectorOf } from '../../column/vector.js';
import { runInArena } from '../../kernels/arena.js';
import type { AggregateCall } from '../../sql/plan.js';
import { columnsOfCall } from '../../sql/walk-plan.js';
import type { Domain } from '../keys/key-codecs.js';
import { KeyTable } from '../keys/key-table.js';
import { SlotTable } from '../keys/slot-table.js';
import {
  allRows,
  anyNull,
  type Batch,
  BATCH_ROWS,
  type PooledVector,
  rowsWhere,
  slice,
  VECTOR_ROWS,
  vectorIn,
} from '../vectors/batch.js';
import { narrow, take, takeInts } from '../vectors/take.js';
import type {
  Accumulator,
  Accumulators,
  GroupedRows,
  GroupPairs,
  Resources,
  Results,
} from './accumulator.js';
import { Count } from './count.js';
import { Extreme } from './extreme.js';
import { MOMENTS } from './moments.js';
import { ORDER_STATISTICS } from './order-statistics.js';
import { stringAggregate } from './string-aggregate.js';
import { Sum } from './sum.js';

const ACCUMULATORS: Accumulators = {
  count: () => new Count(),
  sum: (call, neverEmpty) => new Sum(call, neverEmpty),
  avg: (call) => new Sum(call, false),
  min: ({ output }) => new Extreme(output.type, -1),
  max: ({ output }) => new Extreme(output.type, 1),
  string_agg: stringAggregate,
  ...MOMENTS,
  ...ORDER_STATISTICS,
};

function only({ groups, groupCount, args }: GroupedRows, rows: Int32Array): GroupedRows {
  return {
    length: rows.length,
    groups: groups && takeInts(groups, rows),
    groupCount,
    args: args.map((arg) => take(arg, rows)),
  };
}

/** A bit for each possible value pays up to this many of them for each row. */
const VALUES_PER_ROW = 64;
const MAX_VALUE_BITS = 2 ** 27;

/** What a grouping knows before the first row. */
export interface Foreknowledge {
  readonly hasKeys: boolean;
  /** Of the call's first argument. */
  readonly domain: Domain | undefined;
}

/** Where the groups of another thread go. */
export interface AbsorbedGroups {
  readonly sourceCount: number;
  /** Null if each keeps its number. */
  readonly targets: Int32Array | null;
  /** More than any target. */
  readonly groupCount: number;
}

/** Whether threads can each aggregate some rows for this call, and merge their groups. */
export function canSplit(call: AggregateCall): boolean {
  return call.order.length === 0 && ACCUMULATORS[call.name](call, false).merge !== undefined;
}

/** One aggregate call. It keeps from its accumulator the rows that SQL skips: NULLs, and repeats under DISTINCT. */
export class Aggregator {
  readonly #accumulator: Accumulator;
  #seen: KeyTable | undefined;
  /** Instead of `#seen`, a bit for each value. The values reach the accumulator at the end. */
  readonly #marked: SlotTable | undefined;

  constructor(
    readonly call: AggregateCall,
    readonly expectedRows: number,
    readonly known?: Foreknowledge,
  ) {
    const { domain, hasKeys = false } = known ?? {};
    assert(Object.hasOwn(ACCUMULATORS, call.name), `${call.name} is implemented`);
    this.#accumulator = ACCUMULATORS[call.name](call, hasKeys && domain?.nullable === false);
    const fewValues = domain && domain.span <= Math.min(MAX_VALUE_BITS, VALUES_PER_ROW * expectedRows);
    if (fewValues && !hasKeys && call.distinct && columnsOfCall(call).length === 1)
      this.#marked = new SlotTable([call.args[0].type], [{ ...domain, nullable: false }]);
  }

  release(): void {
    for (const part of [this.#accumulator, this.#seen, this.#marked]) part?.release?.();
  }

  get byteLength(): number {
    return this.#accumulator.byteLength + ((this.#seen ?? this.#marked)?.byteLength ?? 0);
  }

  /** See `KeyTable`. */
  growth(): Steps<void> | undefined {
    return this.#seen?.growth();
  }

  add(batch: Batch, groups: Int32Array | null, groupCount: number): void {
    const args = columnsOfCall(this.call).map((column) => vectorIn(batch, column));
    const rows: GroupedRows = { length: batch.length, groups, groupCount, args };
    const nulls = anyNull(args.slice(0, this.call.args.length));
    this.#addPresent(nulls ? only(rows, rowsWhere(nulls, 0)) : rows);
  }

  #addPresent(rows: GroupedRows): void {
    const { args, distinct } = this.call;
    if (!distinct) this.#accumulator.add(rows);
    else if (this.#marked) this.#marked.assign([{ ...rows.args[0], nulls: null }], rows.length);
    else {
      const types = args.map(({ type }) => type);
      this.#seen ??= new KeyTable(rows.groups ? [...types, INTEGER] : types, this.expectedRows);
      const keys = [...rows.args.slice(0, args.length), ...(rows.groups ? [vectorOf(rows.groups)] : [])];
      this.#accumulator.add(only(rows, this.#seen.newRows(keys, rows.length)));
    }
  }

  addTotals(totals: Float64Array, groups: Int32Array, groupCount: number): void {
    assert(this.#accumulator.addTotals !== undefined, `${this.call.name} takes totals`);
    this.#accumulator.addTotals(totals, groups, groupCount);
  }

  get canMerge(): boolean {
    return this.#accumulator.merge !== undefined && !this.call.distinct;
  }

  merge(from: Aggregator, pairs: GroupPairs): void {
    assert(this.canMerge, `${this.call.name} can merge groups`);
    this.#accumulator.merge?.(from.#accumulator, pairs);
  }

  /** For a call that can be split, what `absorb` needs: the accumulator's state, or the distinct rows. */
  save(groupCount: number): PooledVector[] {
    if (this.#marked) return this.#marked.save();
    return (this.call.distinct ? this.#seen?.keys() : this.#accumulator.save?.(groupCount)) ?? [];
  }

  /** Takes in what another thread has saved. */
  *absorb(saved: readonly PooledVector[], absorbed: AbsorbedGroups): Steps<void> {
    if (this.#marked) return this.#marked.absorb(saved);
    if (this.call.distinct) return yield* this.#absorbRows(saved, absorbed);
    const { sourceCount, targets, groupCount } = absorbed;
    const from = new Aggregator(this.call, 0, this.known);
    from.#accumulator.restore?.(saved);
    for (let start = 0; start < sourceCount; start += BATCH_ROWS) {
      yield runInArena(() => {
        const sources = allRows(Math.min(BATCH_ROWS, sourceCount - start), start);
        const some = targets?.subarray(start, start + BATCH_ROWS) ?? sources;
        this.merge(from, { sources, targets: some, firstSource: start, groupCount });
      });
    }
  }

  *#absorbRows(saved: readonly PooledVector[], { targets, groupCount }: AbsorbedGroups): Steps<void> {
    const argCount = this.call.args.length;
    for (let start = 0; start < (saved.at(0)?.values.length ?? 0); start += VECTOR_ROWS) {
      const part = saved.map((vector) => slice(vector, start, start + VECTOR_ROWS));
      const groups = part.length > argCount ? narrow(targets, new Int32Array(part[argCount].values)) : null;
      yield* this.growth() ?? [];
      yield this.#addPresent({
        length: part[0].values.length,
        groups,
        groupCount,
        args: part.slice(0, argCount),
      });
    }
  }

  /** A row for each group. */
  async finish(groupCount: number, resources: Resources): Promise<PooledVector> {
    return (await this.results(groupCount, resources))(0, groupCount);
  }

  /** As `finish`, to be read in parts. */
  async results(groupCount: number, resources: Resources): Promise<Results> {
    const marked = this.#marked;
    for (let start = 0; marked && start < marked.count; start += BATCH_ROWS) {
      await resources.pacer.checkpoint();
      runInArena(() => {
        const args = marked.keysOf(marked.usedGroups({ start, length: BATCH_ROWS }));
        this.#accumulator.add({ length: args[0].values.length, groups: null, groupCount, args });
      });
    }
    return this.#accumulator.finish(groupCount, resources);
  }
}
