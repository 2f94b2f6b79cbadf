// For aggregates that need all of a group's rows, in order: it keeps them, and sorts all groups at once.
import { INTEGER } from '../../base/data-type.js';
import { paceSteps } from '../../base/pacer.js';
import { vectorOf } from '../../column/vector.js';
import { ascending } from '../../sql/build-plan.js';
import type { ColumnRef } from '../../sql/expression.js';
import type { AggregateCall } from '../../sql/plan.js';
import { columnsOfCall, distinctColumns } from '../../sql/walk-plan.js';
import { type Runs, RUNS_BYTES_PER_ROW, runsOf } from '../sort/runs.js';
import { SORT_BYTES_PER_ROW, sortRows } from '../sort/sort-rows.js';
import { batchOf, type PooledVector, vectorIn } from '../vectors/batch.js';
import { Collector } from '../vectors/collector.js';
import { takeOrNull } from '../vectors/take.js';
import type { Accumulator, GroupedRows, Resources, Results } from './accumulator.js';

const GROUP: ColumnRef = { kind: 'column', id: -1, name: 'group', type: INTEGER };

export interface SortedRows {
  readonly call: AggregateCall;
  /** In order of arrival. */
  readonly args: readonly PooledVector[];
  /** The rows by group, and within each in the call's order. */
  readonly order: Int32Array;
  /** The groups that have rows, as runs of `order`. */
  readonly groups: Runs;
}

/** Gives a row for each run of `groups`. */
export type Summarise = (rows: SortedRows, resources: Resources) => Promise<PooledVector>;

export class SortedGroups implements Accumulator {
  readonly #columns: ColumnRef[];
  readonly #rows: Collector;

  constructor(
    readonly call: AggregateCall,
    readonly summarise: Summarise,
  ) {
    this.#columns = [GROUP, ...columnsOfCall(call)];
    this.#rows = new Collector(distinctColumns(this.#columns));
  }

  /** With what `finish` will need, so that too many rows are refused early. */
  get byteLength(): number {
    return this.#rows.byteLength + (SORT_BYTES_PER_ROW + 2 * RUNS_BYTES_PER_ROW) * this.#rows.length;
  }

  add({ length, groups, args }: GroupedRows): void {
    if (length === 0) return;
    const vectors = [vectorOf(groups ? new Float64Array(groups) : new Float64Array(length)), ...args];
    this.#rows.add(batchOf(length, this.#columns, (_, index) => vectors[index]));
  }

  async finish(groupCount: number, resources: Resources): Promise<Results> {
    const { call } = this;
    const rows = await paceSteps(this.#rows.finishInSteps(), resources.pacer);
    const groupOf = vectorIn(rows, GROUP);
    const order = await sortRows(rows, [ascending(GROUP), ...call.order], resources.pacer);
    const groups = await runsOf([groupOf], order, resources.pacer);
    const args = call.args.map((arg) => vectorIn(rows, arg));
    const results = await this.summarise({ call, args, order, groups }, resources);
    const runOf = new Int32Array(groupCount).fill(-1);
    for (let run = 0; run < groups.starts.length - 1; run++)
      runOf[groupOf.values[order[groups.starts[run]]]] = run;
    return (start, end) => takeOrNull(results, call.output.type, runOf.subarray(start, end));
  }
}
