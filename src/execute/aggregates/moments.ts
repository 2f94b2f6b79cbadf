// Variance, standard deviation, covariance and correlation. A group keeps its means and its sums of squared
// distances from them (Welford; Chan, Golub and LeVeque for merging), so no digits cancel when the mean is large.
//
// A group's state: count, mean x, Σ(x - mean)², and for two arguments also mean y, Σ(y - mean)², Σ of products.
import { vectorOf } from '../../column/vector.js';
import type { AggregateCall } from '../../sql/plan.js';
import type { PooledVector } from '../vectors/batch.js';
import { withRoom } from '../vectors/growth.js';
import { outOfRange } from '../vectors/scalars.js';
import type { Accumulator, Accumulators, GroupedRows, GroupPairs, Results } from './accumulator.js';

const [COUNT, MEAN_X, SQUARES_X, MEAN_Y, SQUARES_Y, PRODUCTS] = [0, 1, 2, 3, 4, 5];

/** The result for a group that has rows. */
type Formula = (count: number, squaresX: number, squaresY: number, products: number) => number | null;

function addRows(state: Float64Array, width: number, { length, groups, args }: GroupedRows): void {
  const [xs, ys] = [args[0].values, args.at(1)?.values];
  for (let row = 0; row < length; row++) {
    const at = groups ? width * groups[row] : 0;
    const count = ++state[at + COUNT];
    const stepX = xs[row] - state[at + MEAN_X];
    state[at + MEAN_X] += stepX / count;
    state[at + SQUARES_X] += stepX * (xs[row] - state[at + MEAN_X]);
    if (!ys) continue;
    const stepY = ys[row] - state[at + MEAN_Y];
    state[at + MEAN_Y] += stepY / count;
    state[at + SQUARES_Y] += stepY * (ys[row] - state[at + MEAN_Y]);
    state[at + PRODUCTS] += stepX * (ys[row] - state[at + MEAN_Y]);
  }
}

function mergeGroup(state: Float64Array, at: number, added: Float64Array, from: number, width: number): void {
  if (added[from + COUNT] === 0) return;
  const share = added[from + COUNT] / (state[at + COUNT] + added[from + COUNT]);
  const weight = state[at + COUNT] * share;
  state[at + COUNT] += added[from + COUNT];
  const stepX = added[from + MEAN_X] - state[at + MEAN_X];
  state[at + MEAN_X] += stepX * share;
  state[at + SQUARES_X] += added[from + SQUARES_X] + weight * stepX * stepX;
  if (width <= MEAN_Y) return;
  const stepY = added[from + MEAN_Y] - state[at + MEAN_Y];
  state[at + MEAN_Y] += stepY * share;
  state[at + SQUARES_Y] += added[from + SQUARES_Y] + weight * stepY * stepY;
  state[at + PRODUCTS] += added[from + PRODUCTS] + weight * stepX * stepY;
}

class Moments implements Accumulator {
  #state: Float64Array = new Float64Array(0);
  readonly #width: number;

  constructor(
    readonly call: AggregateCall,
    readonly formula: Formula,
  ) {
    this.#width = 3 * call.args.length;
  }

  get byteLength(): number {
    return this.#state.byteLength;
  }

  #stateFor(groupCount: number): Float64Array {
    return (this.#state = withRoom(this.#state, this.#width * groupCount));
  }

  add(rows: GroupedRows): void {
    addRows(this.#stateFor(rows.groupCount), this.#width, rows);
  }

  merge(from: Moments, { sources, targets, groupCount }: GroupPairs): void {
    const [state, width] = [this.#stateFor(groupCount), this.#width];
    for (let pair = 0; pair < sources.length; pair++)
      mergeGroup(state, width * targets[pair], from.#state, width * sources[pair], width);
  }

  save(groupCount: number): PooledVector[] {
    return [vectorOf(this.#stateFor(groupCount).subarray(0, this.#width * groupCount))];
  }

  restore([state]: readonly PooledVector[]): void {
    this.#state = state.values as Float64Array;
  }

  finish(groupCount: number): Results {
    const state = this.#stateFor(groupCount);
    return (start, end) => this.#resultsOf(state.subarray(this.#width * start), end - start);
  }

  #resultsOf(state: Float64Array, groupCount: number): PooledVector {
    const width = this.#width;
    const values = new Float64Array(groupCount);
    let nulls: Uint8Array | null = null;
    for (let group = 0, at = 0; group < groupCount; group++, at += width) {
      const squaresX = state[at + SQUARES_X];
      const squaresY = width > MEAN_Y ? state[at + SQUARES_Y] : squaresX;
      // An infinite value makes its squares NaN, so infinite squares are an overflow.
      if (squaresX + squaresY === Infinity) throw outOfRange(this.call.output.type);
      const products = Number.isNaN(squaresX + squaresY)
        ? NaN
        : width > MEAN_Y
          ? state[at + PRODUCTS]
          : squaresX;
      const value =
        state[at + COUNT] > 0 ? this.formula(state[at + COUNT], squaresX, squaresY, products) : null;
      if (value === null) (nulls ??= new Uint8Array(groupCount))[group] = 1;
      else values[group] = value;
    }
    return vectorOf(values, nulls);
  }
}

const FORMULAS: Readonly<Record<string, Formula>> = {
  var_pop: (count, squares) => squares / count,
  var_samp: (count, squares) => (count > 1 ? squares / (count - 1) : null),
  stddev_pop: (count, squares) => Math.sqrt(squares / count),
  stddev_samp: (count, squares) => (count > 1 ? Math.sqrt(squares / (count - 1)) : null),
  covar_pop: (count, _x, _y, products) => products / count,
  covar_samp: (count, _x, _y, products) => (count > 1 ? products / (count - 1) : null),
  corr: (_count, x, y, products) =>
    x === 0 || y === 0 ? null : Math.max(-1, Math.min(1, products / (Math.sqrt(x) * Math.sqrt(y)))),
};

export const MOMENTS: Accumulators = Object.fromEntries(
  Object.entries(FORMULAS).map(([name, formula]) => [
    name,
    (call: AggregateCall) => new Moments(call, formula),
  ]),
);
