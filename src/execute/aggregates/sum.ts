// sum and avg. A group's total and count lie side by side, so that a row touches one cache line.
import { scaleOf } from '../../base/data-type.js';
import { powerOfTen } from '../../base/decimal.js';
import { exactLimits } from '../../base/scalar.js';
import { exactAt, ExactWriter } from '../../column/exact.js';
import { type NumberVector, vectorOf } from '../../column/vector.js';
import { temporary, withVectorKernels } from '../../kernels/arena.js';
import { KernelArray } from '../../kernels/kernel-array.js';
import type { AggregateCall } from '../../sql/plan.js';
import { divideInterval } from '../functions/time-arithmetic.js';
import type { PooledVector } from '../vectors/batch.js';
import { allWithin } from '../vectors/compute.js';
import { fromScalars, outOfRange } from '../vectors/scalars.js';
import { type Accumulator, type GroupedRows, type GroupPairs, hasFewGroups } from './accumulator.js';
import { WideTotals } from './wide-totals.js';

export class Sum implements Accumulator {
  readonly #state = new KernelArray(Float64Array);
  /** The part of a group's exact total that has outgrown a double. */
  #spilled = new WideTotals();
  readonly #exact: boolean;
  readonly #limit: number;
  /** The doubles of a group's state. Without the count, which tells NULL from 0, twice as many fit a cache. */
  readonly #width: 1 | 2;

  constructor(
    readonly call: AggregateCall,
    neverEmpty: boolean,
  ) {
    this.#width = neverEmpty && call.name === 'sum' ? 1 : 2;
    this.#exact = call.args[0].type.kind !== 'double';
    this.#limit = this.#exact ? Number.MAX_SAFE_INTEGER : Number.MAX_VALUE;
  }

  release(): void {
    this.#state.release();
  }

  get byteLength(): number {
    return this.#state.byteLength + this.#spilled.byteLength;
  }

  add(rows: GroupedRows): void {
    const [{ values, tail }] = rows.args;
    // No sum of these can lose a digit, so their order does not matter.
    const bound = Math.floor(Number.MAX_SAFE_INTEGER / rows.length);
    if (this.#exact && !tail && hasFewGroups(rows) && allWithin(values as Float64Array, -bound, bound))
      this.#addFewGroups(rows);
    else this.#addInOrder(rows);
  }

  #addFewGroups({ length, groups: given, groupCount, args: [{ values }] }: GroupedRows): void {
    const state = this.#state.makeRoom(this.#width * groupCount).view;
    const groups = given ?? temporary(Int32Array, length).fill(0);
    withVectorKernels((workspace) => {
      const pointer = workspace.zeroed(4 * 16 * groupCount);
      workspace.kernels.sumFewGroups(pointer, groupCount, workspace.at(groups), workspace.at(values), length);
      const added = workspace.view(Float64Array, pointer, 2 * groupCount);
      for (let group = 0; group < groupCount; group++)
        this.#mergeGroup(state, group, added[2 * group], added[2 * group + 1]);
    });
  }

  addTotals(totals: Float64Array, groups: Int32Array, groupCount: number): void {
    const state = this.#state.makeRoom(this.#width * groupCount).view;
    for (let at = 0; at < groups.length; at++)
      this.#mergeGroup(state, groups[at], totals[2 * at], totals[2 * at + 1]);
  }

  #mergeGroup(state: Float64Array, target: number, added: number, count: number): void {
    const at = this.#width * target;
    const total = state[at] + added;
    if (Math.abs(total) > this.#limit)
      return this.#addPastLimit(state, target, vectorOf(Float64Array.of(added)), 0, count);
    state[at] = total;
    if (this.#width === 2) state[at + 1] += count;
  }

  #addInOrder({ length, groups, groupCount, args: [vector] }: GroupedRows): void {
    const limit = this.#limit;
    this.#state.makeRoom(this.#width * groupCount).run((workspace, pointer) => {
      const { kernels } = workspace;
      const [groupsAt, valuesAt] = [groups && workspace.at(groups), workspace.at(vector.values)];
      const state = workspace.view(Float64Array, pointer, this.#width * groupCount);
      const addToGroups = this.#width === 1 ? kernels.addToTotals : kernels.addToSums;
      for (let row = 0; row < length; row++) {
        if (!vector.tail) {
          row = groupsAt
            ? addToGroups(pointer, groupsAt, valuesAt, row, length, limit)
            : kernels.addToOneSum(pointer, valuesAt, row, length, limit);
        }
        if (row < length) this.#addPastLimit(state, groups?.[row] ?? 0, vector, row);
      }
    });
  }

  #addPastLimit(state: Float64Array, group: number, vector: PooledVector, row: number, count = 1): void {
    const at = this.#width * group;
    const [total, value] = [state[at], vector.values[row]];
    if (this.#width === 2) state[at + 1] += count;
    if (this.#exact) {
      this.#spilled.add(group, BigInt(total) + exactAt(vector, row));
      state[at] = 0;
    } else if (Number.isFinite(total) && Number.isFinite(value)) throw outOfRange(this.call.output.type);
    else state[at] += value;
  }

  merge(from: Sum, { sources, targets, groupCount }: GroupPairs): void {
    const state = this.#state.makeRoom(this.#width * groupCount).view;
    const [added, spilled, width] = [from.#state.view, from.#spilled, this.#width];
    for (let pair = 0; pair < sources.length; pair++) {
      const source = sources[pair];
      const target = targets[pair];
      this.#mergeGroup(state, target, added[width * source], added[width * source + width - 1]);
      if (source < spilled.groupLimit) this.#spilled.add(target, spilled.get(source));
    }
  }

  save(groupCount: number): PooledVector[] {
    const state = this.#state.makeRoom(this.#width * groupCount).view.subarray(0, this.#width * groupCount);
    return [vectorOf(state), this.#spilled.all];
  }

  restore([state, spilled]: readonly PooledVector[]): void {
    this.#state.adopt(state.values);
    this.#spilled = new WideTotals(spilled as NumberVector);
  }

  finish(groupCount: number): PooledVector {
    const { name, output, args } = this.call;
    const state = this.#state.makeRoom(this.#width * groupCount).view;
    const averages = name === 'avg' && output.type.kind === 'double';
    const unit = Number(powerOfTen(scaleOf(args[0].type)));
    const hasCounts = this.#width === 2;
    const values = hasCounts ? new Float64Array(groupCount) : state.slice(0, groupCount);
    let nulls: Uint8Array | null = null;
    for (let group = 0; hasCounts && group < groupCount; group++) {
      const count = state[2 * group + 1];
      if (count === 0) (nulls ??= new Uint8Array(groupCount))[group] = 1;
      else values[group] = averages ? state[2 * group] / (count * unit) : state[2 * group];
    }
    if (name === 'avg' && !averages) return this.#meanIntervals(state, groupCount);
    if (this.#spilled.groupLimit === 0) return vectorOf(values, nulls);
    const writer = new ExactWriter(values);
    const [least, greatest] = exactLimits(output.type);
    for (let group = 0; group < this.#spilled.groupLimit; group++) {
      const spilled = this.#spilled.get(group);
      if (spilled === 0n) continue;
      const total = spilled + BigInt(state[this.#width * group]);
      if (averages) values[group] = Number(total) / (state[2 * group + 1] * unit);
      else if (total < least || total > greatest) throw outOfRange(output.type);
      else writer.set(group, total);
    }
    return writer.finish(nulls);
  }

  #meanIntervals(state: Float64Array, groupCount: number): PooledVector {
    const { type } = this.call.output;
    const [least, greatest] = exactLimits(type);
    const means = Array.from({ length: groupCount }, (_, group) => {
      const total = this.#spilled.get(group) + BigInt(state[2 * group]);
      if (total < least || total > greatest) throw outOfRange(type);
      return state[2 * group + 1] === 0 ? null : divideInterval(total, state[2 * group + 1]);
    });
    return fromScalars(means, type);
  }
}
