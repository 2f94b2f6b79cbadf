// min and max. Text is compared by rank, so no string is decoded.
import { zeroNulls } from '../../column/decode-segment.js';
import { newValues, type Tail, type Values } from '../../column/vector.js';
import { compareDoubles } from '../../sql/scalar-order.js';
import type { SqlType } from '../../sql/types.js';
import type { PooledVector } from '../vectors/batch.js';
import { withRoom } from '../vectors/growth.js';
import { TextUnifier } from '../vectors/text-unifier.js';
import type { Accumulator, GroupedRows, GroupPairs } from './accumulator.js';

/** For integers that are in order as they are. */
function keepBest(best: Values, seen: Uint8Array, groups: Int32Array, values: Values, sign: number): void {
  for (let row = 0; row < values.length; row++) {
    const group = groups[row];
    if (seen[group] && sign * (values[row] - best[group]) <= 0) continue;
    best[group] = values[row];
    seen[group] = 1;
  }
}

export class Extreme implements Accumulator {
  #best: Values;
  #seen = new Uint8Array(0);
  #tail: Tail | null = null;
  readonly #unifier: TextUnifier | undefined;

  /** `sign` is 1 for max and -1 for min. */
  constructor(
    readonly type: SqlType,
    readonly sign: 1 | -1,
  ) {
    this.#best = newValues(type, 0);
    if (type.kind === 'text') this.#unifier = new TextUnifier();
  }

  get byteLength(): number {
    return (
      this.#best.byteLength * (this.#tail ? 3 : 1) +
      this.#seen.byteLength +
      (this.#unifier?.pool.extraBytes ?? 0)
    );
  }

  add({ length, groups: given, groupCount, args }: GroupedRows): void {
    const vector = this.#unifier?.absorb(args[0]) ?? args[0];
    const groups = given ?? new Int32Array(length);
    this.#makeRoom(groupCount, vector.tail !== null);
    if (this.type.kind !== 'double' && !this.#tail && (vector.pool?.ordered ?? true)) {
      keepBest(this.#best, this.#seen, groups, vector.values, this.sign);
      return;
    }
    for (let row = 0; row < length; row++) this.#offer(vector, row, groups[row]);
  }

  merge(from: Extreme, { sources, targets, groupCount }: GroupPairs): void {
    this.#makeRoom(groupCount, from.#tail !== null);
    const theirs = { values: from.#best, nulls: null, tail: from.#tail, pool: from.#unifier?.pool };
    const [vector, seen] = [this.#unifier?.absorb(theirs) ?? theirs, from.#seen];
    for (let pair = 0; pair < sources.length; pair++)
      if (seen[sources[pair]]) this.#offer(vector, sources[pair], targets[pair]);
  }

  #offer(vector: PooledVector, row: number, group: number): void {
    if (this.#seen[group] && this.sign * this.#compareWithBest(vector, row, group) <= 0) return;
    this.#best[group] = vector.values[row];
    this.#seen[group] = 1;
    if (!this.#tail) return;
    for (const at of [0, 1]) this.#tail[at][group] = vector.tail?.[at][row] ?? 0;
  }

  #compareWithBest({ values, tail, pool }: PooledVector, row: number, group: number): number {
    if (pool) return pool.compare(values[row], this.#best[group]);
    const order = compareDoubles(values[row], this.#best[group]);
    const best = this.#tail;
    if (order !== 0 || !best) return order;
    return (tail?.[0][row] ?? 0) - best[0][group] || (tail?.[1][row] ?? 0) - best[1][group];
  }

  #makeRoom(groupCount: number, needsTail: boolean): void {
    this.#best = withRoom(this.#best, groupCount);
    this.#seen = withRoom(this.#seen, groupCount);
    const terms = (at: number): Float64Array => withRoom(this.#tail?.[at] ?? new Float64Array(0), groupCount);
    if (needsTail || this.#tail) this.#tail = [terms(0), terms(1)];
  }

  finish(groupCount: number): PooledVector {
    this.#makeRoom(groupCount, false);
    const seen = this.#seen.subarray(0, groupCount);
    const nulls = seen.includes(0) ? seen.map((flag) => flag ^ 1) : null;
    const tail =
      this.#tail && ([this.#tail[0].subarray(0, groupCount), this.#tail[1].subarray(0, groupCount)] as const);
    return {
      values: zeroNulls(this.#best.subarray(0, groupCount), nulls),
      nulls,
      tail,
      pool: this.#unifier?.pool,
    };
  }
}
