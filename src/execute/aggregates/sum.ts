// sum and avg. A group's total and count lie side by side, so that a row touches one cache line.
import { scaleOf } from '../../base/data-type.js';
import { powerOfTen } from '../../base/decimal.js';
import { exactLimits } from '../../base/scalar.js';
import { exactAt, ExactWriter } from '../../column/exact.js';
import { type NumberVector, vectorOf } from '../../column/vector.js';
import { temporary, temporaryCopy, withVectorKernels } from '../../kernels/arena.js';
import { KernelArray } from '../../kernels/kernel-array.js';
import type { AggregateCall } from '../../sql/plan.js';
import { divideInterval } from '../functions/time-arithmetic.js';
import type { PooledVector } from '../vectors/batch.js';
import { allWithin, asDoubles } from '../vectors/compute.js';
import { fromScalars, outOfRange } from '../vectors/scalars.js';
import {
  type Accumulator,
  type GroupedRows,
  type GroupPairs,
  hasFewGroups,
  type Results,
} from './accumulator.js';
import { NarrowTotals } from './narrow-totals.js';
import { WideTotals } from './wide-totals.js';

export class Sum implements Accumulator {
  /** Stands in for `#state` for as long as that is just totals, all of which fit 32 bits. */
  #narrow: NarrowTotals | undefined;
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
    if (this.#exact && this.#width === 1) this.#narrow = new NarrowTotals();
  }

  release(): void {
    this.#narrow?.totals.release();
    this.#state.release();
  }

  get byteLength(): number {
    return (this.#narrow?.totals ?? this.#state).byteLength + this.#spilled.byteLength;
  }

  /** The state in doubles, which it then stays. */
  #widened(groupCount: number): KernelArray<Float64Array> {
    const narrow = this.#narrow?.totals;
    this.#narrow = undefined;
    if (narrow) this.#state.makeRoom(narrow.view.length).view.set(narrow.view);
    narrow?.release();
    return this.#state.makeRoom(this.#width * groupCount);
  }

  /** The state of that many groups, as it is. */
  #stateOf(groupCount: number): Int32Array | Float64Array {
    const length = this.#width * groupCount;
    return (this.#narrow?.totals ?? this.#state).makeRoom(length).view.subarray(0, length);
  }

  add(rows: GroupedRows): void {
    const { groups, groupCount, args } = rows;
    const { values, tail } = args[0];
    // No sum of these can lose a digit, so their order does not matter.
    const bound = Math.floor(Number.MAX_SAFE_INTEGER / rows.length);
    if (this.#exact && !tail && hasFewGroups(rows) && allWithin(values as Float64Array, -bound, bound))
      this.#addFewGroups(rows);
    else if (tail || !groups || !this.#narrow?.add(groups, values as Float64Array, groupCount))
      this.#addInOrder(rows);
  }

  #addFewGroups({ length, groups: given, groupCount, args: [{ values }] }: GroupedRows): void {
    const state = this.#widened(groupCount).view;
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
    const state = this.#widened(groupCount).view;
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
    this.#widened(groupCount).run((workspace, pointer) => {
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

  merge(from: Sum, { sources, targets, firstSource, groupCount }: GroupPairs): void {
    const [{ length }, spilled, width] = [sources, from.#spilled, this.#width];
    if (width === 1 && firstSource !== undefined) {
      const totals = from.#stateOf(firstSource + length).subarray(firstSource);
      const isAlike = targets === sources && totals instanceof Int32Array;
      if (!isAlike || !this.#narrow?.merge(totals, firstSource, groupCount))
        this.add({ length, groups: targets, groupCount, args: [vectorOf(asDoubles(totals))] });
    } else {
      const state = this.#widened(groupCount).view;
      const added = from.#widened(0).view;
      for (let pair = 0; pair < length; pair++) {
        const at = width * sources[pair];
        this.#mergeGroup(state, targets[pair], added[at], added[at + width - 1]);
      }
    }
    for (let pair = 0; spilled.groupLimit > 0 && pair < length; pair++)
      if (sources[pair] < spilled.groupLimit) this.#spilled.add(targets[pair], spilled.get(sources[pair]));
  }

  save(groupCount: number): PooledVector[] {
    return [vectorOf(this.#stateOf(groupCount)), this.#spilled.all];
  }

  restore([{ values }, spilled]: readonly PooledVector[]): void {
    if (values instanceof Float64Array) this.#narrow = undefined;
    (this.#narrow?.totals ?? this.#state).adopt(values);
    this.#spilled = new WideTotals(spilled as NumberVector);
  }

  finish(groupCount: number): Results {
    return (start, end) =>
      this.#resultsOf(this.#stateOf(groupCount).subarray(this.#width * start, this.#width * end), start);
  }

  /** For the state of some groups, from `first` on. */
  #resultsOf(state: Int32Array | Float64Array, first: number): PooledVector {
    const { name, output, args } = this.call;
    const count = state.length / this.#width;
    const averages = name === 'avg' && output.type.kind === 'double';
    if (name === 'avg' && !averages) return this.#meanIntervals(state, first);
    const unit = Number(powerOfTen(scaleOf(args[0].type)));
    const { values, nulls } =
      this.#width === 2
        ? countedTotals(state, averages ? unit : undefined)
        : vectorOf(state instanceof Int32Array ? asDoubles(state) : temporaryCopy(state));
    if (this.#spilled.groupLimit <= first) return vectorOf(values, nulls);
    const writer = new ExactWriter(values);
    const [least, greatest] = exactLimits(output.type);
    for (let row = 0; row < count; row++) {
      const spilled = this.#spilled.get(first + row);
      if (spilled === 0n) continue;
      const total = spilled + BigInt(state[this.#width * row]);
      if (averages) values[row] = Number(total) / (state[2 * row + 1] * unit);
      else if (total < least || total > greatest) throw outOfRange(output.type);
      else writer.set(row, total);
    }
    return writer.finish(nulls);
  }

  #meanIntervals(state: Int32Array | Float64Array, first: number): PooledVector {
    const { type } = this.call.output;
    const [least, greatest] = exactLimits(type);
    const means = Array.from({ length: state.length / 2 }, (_, row) => {
      const total = this.#spilled.get(first + row) + BigInt(state[2 * row]);
      if (total < least || total > greatest) throw outOfRange(type);
      return state[2 * row + 1] === 0 ? null : divideInterval(total, state[2 * row + 1]);
    });
    return fromScalars(means, type);
  }
}

/** From totals and counts: the totals or, with the `unit` of the totals, the averages. */
function countedTotals(state: Int32Array | Float64Array, unit: number | undefined): NumberVector {
  const values = temporary(Float64Array, state.length / 2).fill(0);
  let nulls: Uint8Array | null = null;
  for (let row = 0; row < values.length; row++) {
    const count = state[2 * row + 1];
    if (count === 0) (nulls ??= new Uint8Array(values.length))[row] = 1;
    else values[row] = unit === undefined ? state[2 * row] : state[2 * row] / (count * unit);
  }
  return vectorOf(values, nulls);
}
