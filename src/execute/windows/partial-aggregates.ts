// An aggregate's states for many stretches of a window, from which that of any frame is merged.
//
//   kind     group g holds                                            a stretch takes
//   prefix   its partition's positions up to and including g          one group
//   suffix   its partition's positions from g on                      one group
//   tree     for n positions: groups 2g and 2g + 1 if g < n,          at most 2 log2(its length) + 2 groups
//            and otherwise position g - n
//
// Nothing is ever subtracted, so a large double or a NaN leaves no trace once it is out of the frame.
import type { WindowCall } from '../../sql/plan.js';
import { columnsOfCall } from '../../sql/walk-plan.js';
import { Aggregator } from '../aggregates/index.js';
import { BATCH_ROWS } from '../vectors/batch.js';
import { takeBatch } from '../vectors/take.js';
import type { Stretches } from './frames.js';
import type { WindowRows } from './window-rows.js';

export interface Partials {
  readonly kind: 'prefix' | 'suffix' | 'tree';
  readonly states: Aggregator;
}

/** One stretch of a tree takes no more groups than this. */
const MAX_PAIRS_PER_STRETCH = 64;

/** Gathers pairs of groups, to merge them a batch at a time. */
class Merger {
  readonly #sources: Int32Array;
  readonly #targets: Int32Array;
  #count = 0;

  constructor(
    readonly window: WindowRows,
    readonly from: Aggregator,
    readonly into: Aggregator,
    readonly groupCount: number,
  ) {
    const capacity = Math.min(BATCH_ROWS, 4 * groupCount) + MAX_PAIRS_PER_STRETCH;
    [this.#sources, this.#targets] = [new Int32Array(capacity), new Int32Array(capacity)];
  }

  get isFull(): boolean {
    return this.#count + MAX_PAIRS_PER_STRETCH > this.#sources.length;
  }

  add(source: number, target: number): void {
    this.#sources[this.#count] = source;
    this.#targets[this.#count++] = target;
  }

  flush(): Promise<void> {
    const [sources, targets] = [this.#sources, this.#targets].map((groups) =>
      groups.subarray(0, this.#count),
    );
    this.into.merge(this.from, { sources, targets, groupCount: this.groupCount });
    this.#count = 0;
    return this.window.pacer.checkpoint();
  }
}

/** Aggregates all rows, each in the group that `groupOf` gives its position. */
export async function aggregatePositions(
  call: WindowCall,
  { rows, order, pacer, memory }: WindowRows,
  groupCount: number,
  groupOf: (position: number) => number,
): Promise<Aggregator> {
  const states = new Aggregator(call, order.length);
  for (let from = 0; from < order.length; from += BATCH_ROWS) {
    const batch = takeBatch(rows, columnsOfCall(call), order.subarray(from, from + BATCH_ROWS));
    const groups = new Int32Array(batch.length);
    for (let row = 0; row < groups.length; row++) groups[row] = groupOf(from + row);
    states.add(batch, groups, groupCount);
    memory.hold(states, states.byteLength);
    await pacer.checkpoint();
  }
  return states;
}

export async function buildPartials(
  kind: Partials['kind'],
  call: WindowCall,
  window: WindowRows,
): Promise<Partials> {
  const [{ length }, { at: partitionAt }] = [window.order, window.partitions];
  const firstLeaf = kind === 'tree' ? length : 0;
  const states = await aggregatePositions(
    call,
    window,
    firstLeaf + length,
    (position) => firstLeaf + position,
  );
  const merger = new Merger(window, states, states, firstLeaf + length);
  for (let done = 1; done < length;) {
    for (; done < length && !merger.isFull; done++) {
      const back = length - done;
      if (kind === 'tree') {
        merger.add(2 * back, back);
        merger.add(2 * back + 1, back);
      } else if (kind === 'prefix') {
        if (partitionAt[done - 1] === partitionAt[done]) merger.add(done - 1, done);
      } else if (partitionAt[back] === partitionAt[back - 1]) merger.add(back, back - 1);
    }
    await merger.flush();
    window.memory.hold(states, states.byteLength);
  }
  return { kind, states };
}

function addTreeNodes(merger: Merger, firstLeaf: number, endLeaf: number, target: number): void {
  for (let low = firstLeaf, high = endLeaf; low < high; low >>>= 1, high >>>= 1) {
    if (low & 1) merger.add(low++, target);
    if (high & 1) merger.add(--high, target);
  }
}

/** Adds each row's stretch to that row's group of `into`. The stretches must be such as the partials hold. */
export async function addStretches(
  window: WindowRows,
  { kind, states }: Partials,
  { starts, ends }: Stretches,
  into: Aggregator,
): Promise<void> {
  const firstLeaf = window.order.length;
  const merger = new Merger(window, states, into, starts.length);
  for (let row = 0; row < starts.length;) {
    for (; row < starts.length && !merger.isFull; row++) {
      if (starts[row] >= ends[row]) continue;
      if (kind === 'tree') addTreeNodes(merger, firstLeaf + starts[row], firstLeaf + ends[row], row);
      else merger.add(kind === 'prefix' ? ends[row] - 1 : starts[row], row);
    }
    await merger.flush();
  }
}
