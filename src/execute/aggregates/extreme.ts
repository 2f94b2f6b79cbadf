// min and max. Text is compared by rank, so no string is decoded.
import type { RowSpan } from '../../column/decode-segment.js';
import { newValues, type Tail } from '../../column/vector.js';
import { temporary } from '../../kernels/arena.js';
import { KernelArray } from '../../kernels/kernel-array.js';
import { compareDoubles } from '../../sql/scalar-order.js';
import type { SqlType } from '../../sql/types.js';
import type { PooledVector } from '../vectors/batch.js';
import { asDoubles } from '../vectors/compute.js';
import { withRoom } from '../vectors/growth.js';
import { TextUnifier } from '../vectors/text-unifier.js';
import type { Accumulator, GroupedRows, GroupPairs, Results } from './accumulator.js';

export class Extreme implements Accumulator {
  /** For each group its best value or id, then 1 if it has one. */
  readonly #state = new KernelArray(Float64Array);
  #tail: Tail | null = null;
  readonly #unifier: TextUnifier | undefined;

  /** `sign` is 1 for max and -1 for min. */
  constructor(
    readonly type: SqlType,
    readonly sign: 1 | -1,
  ) {
    if (type.kind === 'text') this.#unifier = new TextUnifier();
  }

  release(): void {
    this.#state.release();
  }

  get byteLength(): number {
    return this.#state.byteLength * (this.#tail ? 2 : 1) + (this.#unifier?.pool.extraBytes ?? 0);
  }

  add({ length, groups: given, groupCount, args }: GroupedRows): void {
    const vector = this.#unifier?.absorb(args[0]) ?? args[0];
    const groups = given ?? temporary(Int32Array, length).fill(0);
    const state = this.#makeRoom(groupCount, vector.tail !== null);
    if (this.#tail || vector.pool?.ordered === false) {
      for (let row = 0; row < length; row++) this.#offer(state, groups[row], vector, row);
      return;
    }
    const values = asDoubles(vector.values);
    this.#state.run((workspace, pointer) =>
      workspace.kernels.keepExtremes(pointer, workspace.at(groups), workspace.at(values), length, this.sign),
    );
  }

  merge(from: Extreme, { sources, targets, groupCount }: GroupPairs): void {
    const state = this.#makeRoom(groupCount, from.#tail !== null);
    const theirs = from.#state.view;
    const [pool, theirPool] = [this.#unifier?.pool, from.#unifier?.pool];
    // Ids of another pool are translated first. Others are read in place, since a source may be an earlier target.
    const translated = pool !== theirPool && this.#unifier?.absorb(from.#bestOf(sources));
    const value = new Float64Array(1);
    const tail: Tail | null = from.#tail && [new Float64Array(1), new Float64Array(1)];
    const offered = { values: value, nulls: null, tail, pool: this.#unifier?.pool };
    for (let pair = 0; pair < sources.length; pair++) {
      const source = sources[pair];
      if (theirs[2 * source + 1] === 0) continue;
      value[0] = translated ? translated.values[pair] : theirs[2 * source];
      if (tail && from.#tail) for (const at of [0, 1]) tail[at][0] = from.#tail[at][source];
      this.#offer(state, targets[pair], offered, 0);
    }
  }

  #offer(state: Float64Array, group: number, vector: PooledVector, row: number): void {
    if (state[2 * group + 1] && this.sign * this.#compareWithBest(state, group, vector, row) <= 0) return;
    state[2 * group] = vector.values[row];
    state[2 * group + 1] = 1;
    if (!this.#tail) return;
    for (const at of [0, 1]) this.#tail[at][group] = vector.tail?.[at][row] ?? 0;
  }

  #compareWithBest(
    state: Float64Array,
    group: number,
    { values, tail, pool }: PooledVector,
    row: number,
  ): number {
    if (pool) return pool.compare(values[row], state[2 * group]);
    const order = compareDoubles(values[row], state[2 * group]);
    const best = this.#tail;
    if (order !== 0 || !best) return order;
    return (tail?.[0][row] ?? 0) - best[0][group] || (tail?.[1][row] ?? 0) - best[1][group];
  }

  #makeRoom(groupCount: number, needsTail: boolean): Float64Array {
    const state = this.#state.makeRoom(2 * groupCount).view;
    const terms = (at: number): Float64Array =>
      withRoom(this.#tail?.[at] ?? new Float64Array(0), state.length >> 1);
    if (needsTail || this.#tail) this.#tail = [terms(0), terms(1)];
    return state;
  }

  /** The heads of the best values of some groups. */
  #bestOf(groups: Int32Array | RowSpan): PooledVector {
    const state = this.#state.view;
    const values = newValues(this.type, groups.length);
    let nulls: Uint8Array | null = null;
    for (let row = 0; row < values.length; row++) {
      const at = 2 * (groups instanceof Int32Array ? groups[row] : groups.start + row);
      if (state[at + 1] === 0) (nulls ??= new Uint8Array(values.length))[row] = 1;
      else values[row] = state[at];
    }
    return { values, nulls, tail: null, pool: this.#unifier?.pool };
  }

  save(groupCount: number): PooledVector[] {
    const values = this.#makeRoom(groupCount, false).subarray(0, 2 * groupCount);
    return [{ values, nulls: null, tail: this.#tail, pool: this.#unifier?.pool }];
  }

  restore([{ values, tail, pool }]: readonly PooledVector[]): void {
    this.#state.adopt(values);
    this.#tail = tail;
    if (this.#unifier && pool) this.#unifier.pool = pool;
  }

  finish(groupCount: number): Results {
    this.#makeRoom(groupCount, false);
    return (start, end) => {
      const tail = this.#tail?.map((terms) => terms.subarray(start, end));
      return { ...this.#bestOf({ start, length: end - start }), tail: tail ? [tail[0], tail[1]] : null };
    };
  }
}
