// A bit for each key of a join's build side, with which a scan drops rows before it decodes them. Keys that lie too
// far apart share bits, so it may pass a row too many, but never one too few.
import { sharedArray } from '../../base/shared-memory.js';
import type { Values } from '../../column/vector.js';
import { computed, runInArena, temporaryCopy } from '../../kernels/arena.js';
import { KernelArray } from '../../kernels/kernel-array.js';
import { inSteps } from './cells.js';
import type { Extent } from './slots.js';

const BITS_PER_KEY = 256;
/** This much stays in a processor's cache. */
const ALWAYS_BITS = 2 ** 20;
const MAX_BITS = 2 ** 27;

export interface KeyFilter {
  readonly low: number;
  /** Their number is a power of two. */
  readonly words: Int32Array;
}

function foldedSlots(values: Values, low: number, wordCount: number): Int32Array {
  return computed(Int32Array, values.length, (workspace, out) => {
    const fold = values instanceof Int32Array ? workspace.kernels.foldSlots32 : workspace.kernels.foldSlots64;
    fold(workspace.at(values), values.length, low, 32 * wordCount - 1, out);
  });
}

export function keyFilterOf(keys: Values, { low, span }: Extent): KeyFilter {
  const bitCount = Math.min(span, MAX_BITS, Math.max(ALWAYS_BITS, BITS_PER_KEY * keys.length));
  const wordCount = 2 ** Math.max(0, Math.ceil(Math.log2(bitCount / 32)));
  const bits = new KernelArray(Int32Array, wordCount);
  for (const { cells, length } of inSteps([keys], keys.length)) {
    runInArena(() => {
      const slots = foldedSlots(cells[0] ?? keys, low, wordCount);
      bits.run((workspace, words) => workspace.kernels.addMembers(words, 2, workspace.at(slots), length));
    });
  }
  const words = sharedArray(Int32Array, wordCount);
  words.set(bits.view.subarray(0, wordCount));
  bits.release();
  return { low, words };
}

/** One thread's copy of a filter, in a kernel's memory. */
export class KeyTester {
  readonly #bits: KernelArray<Int32Array>;

  constructor(readonly filter: KeyFilter) {
    this.#bits = new KernelArray(Int32Array, filter.words.length);
    this.#bits.view.set(filter.words);
  }

  /** The rows whose values may be keys. */
  passing(values: Values): Int32Array {
    const slots = foldedSlots(values, this.filter.low, this.filter.words.length);
    return this.#bits.run((workspace, pointer) => {
      const rows = workspace.allocate(4 * slots.length);
      const count = workspace.kernels.listRowsOfMembers(pointer, workspace.at(slots), slots.length, rows);
      return temporaryCopy(workspace.view(Int32Array, rows, count));
    });
  }

  release(): void {
    this.#bits.release();
  }
}
