import { computed } from '../../kernels/arena.js';
import { KernelArray } from '../../kernels/kernel-array.js';

const GREATEST = 2 ** 31 - 1;
/** More totals would not fit a cache anyway, and widening them would hold the thread for long. */
const MOST_GROUPS = 2 ** 21;
/** Looking at this many totals costs less than being narrow saves on one row. */
const GROUPS_PER_ROW = 4;

/** Exact totals of 32 bits, of which twice as many fit a cache. What might not fit them is refused whole. */
export class NarrowTotals {
  readonly totals = new KernelArray(Int32Array);
  /** No total lies further from 0. */
  #reach = 0;

  /** Adds integers to their groups, or says that it cannot. */
  add(groups: Int32Array, values: Float64Array, groupCount: number): boolean {
    if (groupCount > MOST_GROUPS) return false;
    const { length } = values;
    let added = 0;
    const integers = computed(Int32Array, length, (workspace, out) => {
      added = workspace.kernels.narrowIntegers(workspace.at(values), length, out);
    });
    this.totals.makeRoom(groupCount);
    if (this.#reach + added > GREATEST) {
      this.#reach = this.#trueReach();
      // Enough such rows must fit to pay for the next look.
      const batchCount = Math.max(1, groupCount / (GROUPS_PER_ROW * length));
      if (this.#reach + batchCount * added > GREATEST) return false;
    }
    this.#reach += added;
    this.totals.run((workspace, totals) =>
      workspace.kernels.addToNarrowTotals(totals, workspace.at(groups), workspace.at(integers), length),
    );
    return true;
  }

  /** Adds other totals to those of the groups from `first` on, or says that it cannot. */
  merge(added: Int32Array, first: number, groupCount: number): boolean {
    this.#reach = GREATEST;
    return this.totals
      .makeRoom(groupCount)
      .run(
        (workspace, totals) =>
          workspace.kernels.mergeNarrowTotals(totals + 4 * first, workspace.put(added), added.length) !== 0,
      );
  }

  #trueReach(): number {
    const count = this.totals.view.length;
    return this.totals.run((workspace, totals) => {
      const out = workspace.allocate(16);
      workspace.kernels.extent32(totals, count, out);
      const extent = workspace.view(Float64Array, out, 2);
      return Math.max(-extent[0], extent[1]);
    });
  }
}
