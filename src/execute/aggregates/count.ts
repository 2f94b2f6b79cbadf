import { vectorOf } from '../../column/vector.js';
import { KernelArray } from '../../kernels/kernel-array.js';
import type { PooledVector } from '../vectors/batch.js';
import type { Accumulator, GroupedRows, GroupPairs } from './accumulator.js';

export class Count implements Accumulator {
  readonly #counts = new KernelArray(Float64Array);

  get byteLength(): number {
    return this.#counts.byteLength;
  }

  add({ length, groups, groupCount }: GroupedRows): void {
    const counts = this.#counts.makeRoom(groupCount);
    if (!groups) counts.view[0] += length;
    else
      counts.run((workspace, pointer) =>
        workspace.kernels.addToCounts(pointer, workspace.at(groups), length),
      );
  }

  merge(from: Count, { sources, targets, groupCount }: GroupPairs): void {
    const counts = this.#counts.makeRoom(groupCount).view;
    const added = from.#counts.view;
    for (let pair = 0; pair < sources.length; pair++) counts[targets[pair]] += added[sources[pair]];
  }

  save(groupCount: number): PooledVector[] {
    return [vectorOf(this.#counts.makeRoom(groupCount).view.subarray(0, groupCount))];
  }

  restore([counts]: readonly PooledVector[]): void {
    this.#counts.adopt(counts.values);
  }

  finish(groupCount: number): PooledVector {
    return vectorOf(this.#counts.makeRoom(groupCount).view.slice(0, groupCount));
  }
}
