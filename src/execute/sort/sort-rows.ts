// A stable radix sort, least significant digit first, on the keys' fields packed into 32-bit words.
import type { Pacer } from '../../base/pacer.js';
import { KernelArray } from '../../kernels/vector.js';
import type { SortKey } from '../../sql/plan.js';
import { allRows, type Batch, poolOf, vectorIn } from '../vectors/batch.js';
import { fieldsOf } from './sort-fields.js';

/** More buckets than this would write to more places at once than the processor's caches can follow. */
const MAX_DIGIT_BITS = 11;
const ROWS_PER_STEP = 2 ** 20;
/** Two entries, a word on its way into one, and the row number that comes out. */
export const SORT_BYTES_PER_ROW = 24;

/** Entries of a word and a row in two halves of one array, between which each pass moves them. */
class RadixSort {
  readonly #entries: KernelArray<Int32Array>;
  /** Where the half with the entries starts, as an index. */
  #current = 0;

  constructor(
    readonly length: number,
    readonly pacer: Pacer,
  ) {
    this.#entries = new KernelArray(Int32Array, 4 * length);
    const entries = this.#entries.view;
    for (let row = 0; row < length; row++) entries[2 * row + 1] = row;
  }

  get rows(): Int32Array {
    const entries = this.#entries.view.subarray(this.#current);
    const rows = new Int32Array(this.length);
    for (let index = 0; index < rows.length; index++) rows[index] = entries[2 * index + 1];
    return rows;
  }

  /** Sorts by the low `bits` of each row's word, keeping the present order among equals. */
  async sortBy(words: Int32Array, bits: number): Promise<void> {
    await this.#inSteps((start, end) => {
      const entries = this.#entries.view.subarray(this.#current);
      for (let index = start; index < end; index++) entries[2 * index] = words[entries[2 * index + 1]];
    });
    const widest = Math.max(4, Math.min(MAX_DIGIT_BITS, 32 - Math.clz32(this.length)));
    const digitBits = Math.ceil(bits / Math.ceil(bits / widest));
    for (let shift = 0; shift < bits; shift += digitBits) await this.#pass(shift, 2 ** digitBits - 1);
  }

  async #pass(shift: number, mask: number): Promise<void> {
    const places = new Int32Array(mask + 1);
    const [from, to] = [4 * this.#current, 4 * (2 * this.length - this.#current)];
    const run = (kernel: 'countDigits' | 'distribute'): Promise<void> =>
      this.#inSteps((start, end) =>
        this.#entries.run((workspace, entries) => {
          const at = workspace.put(places);
          workspace.kernels[kernel](entries + from + 8 * start, end - start, shift, mask, at, entries + to);
          places.set(workspace.view(Int32Array, at, places.length));
        }),
      );
    await run('countDigits');
    // If all entries have the same digit, nothing would move.
    if (places.includes(this.length)) return;
    for (let digit = 0, before = 0; digit <= mask; digit++)
      [places[digit], before] = [before, before + places[digit]];
    await run('distribute');
    this.#current = 2 * this.length - this.#current;
  }

  async #inSteps(step: (start: number, end: number) => void): Promise<void> {
    for (let start = 0; start < this.length; start += ROWS_PER_STEP) {
      await this.pacer.checkpoint();
      step(start, Math.min(this.length, start + ROWS_PER_STEP));
    }
  }
}

/** The batch's row numbers in the order of the keys. Rows that tie keep their order. */
export async function sortRows(batch: Batch, keys: readonly SortKey[], pacer: Pacer): Promise<Int32Array> {
  const { length } = batch;
  if (length < 2) return allRows(length);
  const fields: ReturnType<typeof fieldsOf> = [];
  for (const key of keys) {
    await pacer.checkpoint();
    await poolOf(vectorIn(batch, key.column)).prepareOrder(length, pacer);
    fields.push(...fieldsOf(vectorIn(batch, key.column), key));
  }
  const sort = new RadixSort(length, pacer);
  while (fields.length > 0) {
    const words = new Int32Array(length);
    let bits = 0;
    for (let field = fields.at(-1); field && bits + field.bits <= 32; field = fields.at(-1)) {
      await pacer.checkpoint();
      field.addTo(words, bits, field.reversed ? -1 >>> (32 - field.bits) : 0);
      bits += field.bits;
      fields.pop();
    }
    await sort.sortBy(words, bits);
  }
  return sort.rows;
}
