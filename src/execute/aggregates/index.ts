import { INTEGER } from '../../base/data-type.js';
import { assert } from '../../base/errors.js';
import { vectorOf } from '../../column/vector.js';
import type { AggregateCall } from '../../sql/plan.js';
import { columnsOfCall } from '../../sql/walk-plan.js';
import { KeyTable } from '../keys/key-table.js';
import { anyNull, type Batch, type PooledVector, rowsWhere, vectorIn } from '../vectors/batch.js';
import { take, takeInts } from '../vectors/take.js';
import type { Accumulator, Accumulators, GroupedRows, GroupPairs, Resources } from './accumulator.js';
import { Count } from './count.js';
import { Extreme } from './extreme.js';
import { MOMENTS } from './moments.js';
import { ORDER_STATISTICS } from './order-statistics.js';
import { stringAggregate } from './string-aggregate.js';
import { Sum } from './sum.js';

const ACCUMULATORS: Accumulators = {
  count: () => new Count(),
  sum: (call) => new Sum(call),
  avg: (call) => new Sum(call),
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

/** One aggregate call. It keeps from its accumulator the rows that SQL skips: NULLs, and repeats under DISTINCT. */
export class Aggregator {
  readonly #accumulator: Accumulator;
  #seen: KeyTable | undefined;

  constructor(
    readonly call: AggregateCall,
    readonly expectedRows: number,
  ) {
    assert(Object.hasOwn(ACCUMULATORS, call.name), `${call.name} is implemented`);
    this.#accumulator = ACCUMULATORS[call.name](call);
  }

  get byteLength(): number {
    return this.#accumulator.byteLength + (this.#seen?.byteLength ?? 0);
  }

  add(batch: Batch, groups: Int32Array | null, groupCount: number): void {
    const { args, distinct } = this.call;
    let rows: GroupedRows = {
      length: batch.length,
      groups,
      groupCount,
      args: columnsOfCall(this.call).map((column) => vectorIn(batch, column)),
    };
    const nulls = anyNull(rows.args.slice(0, args.length));
    if (nulls) rows = only(rows, rowsWhere(nulls, 0));
    if (distinct) {
      this.#seen ??= new KeyTable(
        [...args.map(({ type }) => type), ...(groups ? [INTEGER] : [])],
        this.expectedRows,
      );
      const keys = [...rows.args.slice(0, args.length), ...(rows.groups ? [vectorOf(rows.groups)] : [])];
      rows = only(rows, this.#seen.newRows(keys, rows.length));
    }
    this.#accumulator.add(rows);
  }

  get canMerge(): boolean {
    return this.#accumulator.merge !== undefined && !this.call.distinct;
  }

  merge(from: Aggregator, pairs: GroupPairs): void {
    assert(this.canMerge, `${this.call.name} can merge groups`);
    this.#accumulator.merge?.(from.#accumulator, pairs);
  }

  finish(groupCount: number, resources: Resources): PooledVector | Promise<PooledVector> {
    return this.#accumulator.finish(groupCount, resources);
  }
}
