import { vectorOf } from '../../column/vector.js';
import { temporaryCopy } from '../../kernels/arena.js';
import { KernelArray } from '../../kernels/kernel-array.js';
import type { PooledVector } from '../vectors/batch.js';
import {
  type Accumulator,
  type GroupedRows,
  type GroupPairs,
  hasFewGroups,
  type Results,
} from './accumulator.js';

export class Count implements Accumulator {
  readonly #counts = new KernelArray(Float64Array);

  release(): void {
    this.#counts.release();
  }

  get byteLength(): number {
    return this.#counts.byteLength;
  }

  add(rows: GroupedRows): void {
    const { length, groups, groupCount } = rows;
    const counts = this.#counts.makeRoom(groupCount);
    if (!groups) return void (counts.view[0] += length);
    counts.run((workspace, pointer) => {
      const { kernels } = workspace;
      if (!hasFewGroups(rows)) return kernels.addToCounts(pointer, workspace.at(groups), length);
      kernels.countFewGroups(
        pointer,
        groupCount,
        workspace.at(groups),
        length,
        workspace.zeroed(16 * groupCount),
      );
    });
  }

  addTotals(totals: Float64Array, groups: Int32Array, groupCount: number): void {
    const counts = this.#counts.makeRoom(groupCount).view;
    for (let at = 0; at < groups.length; at++) counts[groups[at]] += totals[2 * at + 1];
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

  finish(groupCount: number): Results {
    const counts = this.#counts.makeRoom(groupCount);
    return (start, end) => vectorOf(temporaryCopy(counts.view.subarray(start, end)));
  }
}
