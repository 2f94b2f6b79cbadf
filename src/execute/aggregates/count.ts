import { vectorOf } from '../../column/vector.js';
import type { PooledVector } from '../vectors/batch.js';
import { withRoom } from '../vectors/growth.js';
import type { Accumulator, GroupedRows, GroupPairs } from './accumulator.js';

export class Count implements Accumulator {
  #counts = new Float64Array(0);

  get byteLength(): number {
    return this.#counts.byteLength;
  }

  add({ length, groups, groupCount }: GroupedRows): void {
    const counts = (this.#counts = withRoom(this.#counts, groupCount));
    if (!groups) counts[0] += length;
    else for (let row = 0; row < length; row++) counts[groups[row]]++;
  }

  merge(from: Count, { sources, targets, groupCount }: GroupPairs): void {
    const counts = (this.#counts = withRoom(this.#counts, groupCount));
    const added = from.#counts;
    for (let pair = 0; pair < sources.length; pair++) counts[targets[pair]] += added[sources[pair]];
  }

  finish(groupCount: number): PooledVector {
    return vectorOf(withRoom(this.#counts, groupCount).subarray(0, groupCount));
  }
}
