// A stable radix sort, least significant digit first, on the keys' fields packed into 32-bit words.
import { type Pacer, paceSteps, runSteps, type Steps } from '../../base/pacer.js';
import { temporary, withVectorKernels } from '../../kernels/arena.js';
import { borrowWorkspace, giveBack } from '../../kernels/spare-workspaces.js';
import type { VectorWorkspace } from '../../kernels/vector.js';
import type { ColumnRef } from '../../sql/expression.js';
import type { SortKey } from '../../sql/plan.js';
import type { Context } from '../context.js';
import { allRows, type Batch, BATCH_ROWS, poolOf, vectorIn } from '../vectors/batch.js';
import { takeBatch } from '../vectors/take.js';
import { fieldsOf } from './sort-fields.js';

/** More buckets than this would write to more places at once than the processor's caches can follow. */
const MAX_DIGIT_BITS = 12;
/** So many rows are sorted without a pause, and more are worked on this many at a time. */
export const UNPAUSED_ROWS = 2 ** 19;
/** Two entries, a word on its way into one, and the row number that comes out. */
export const SORT_BYTES_PER_ROW = 24;

type Fields = ReturnType<typeof fieldsOf>;

/** Entries of a word and a row in two arrays, between which each pass moves them. */
class RadixSort {
  #entries: number;
  #spare: number;
  readonly #words: number;
  readonly #places: number;

  constructor(
    readonly workspace: VectorWorkspace,
    readonly length: number,
  ) {
    [this.#entries, this.#spare] = [workspace.allocate(8 * length), workspace.allocate(8 * length)];
    [this.#words, this.#places] = [
      workspace.allocate(4 * length),
      workspace.allocate(4 * 2 ** MAX_DIGIT_BITS),
    ];
  }

  /** Takes the fields away, the least significant first. */
  *sort(fields: Fields): Steps<Int32Array> {
    const { workspace, length } = this;
    const { kernels } = workspace;
    yield* this.#inSteps((start, end) => {
      kernels.numberEntries(this.#entries + 8 * start, end - start, start);
      // The first pass would meet new pages all over it in one step.
      if (length > UNPAUSED_ROWS) workspace.view(Float64Array, this.#spare, end).fill(0, start);
    });
    while (fields.length > 0) {
      const bits = yield* this.#packWords(fields);
      yield* this.#inSteps((start, end) =>
        kernels.fetchWords(this.#entries + 8 * start, end - start, this.#words),
      );
      const widest = Math.max(4, Math.min(MAX_DIGIT_BITS, 32 - Math.clz32(length)));
      const digitBits = Math.ceil(bits / Math.ceil(bits / widest));
      for (let shift = 0; shift < bits; shift += digitBits) yield* this.#pass(shift, 2 ** digitBits - 1);
    }
    const order = temporary(Int32Array, length);
    yield* this.#inSteps((start, end) => {
      kernels.listEntryRows(this.#entries + 8 * start, end - start, this.#words);
      order.set(workspace.view(Int32Array, this.#words, end - start), start);
    });
    return order;
  }

  /** Packs as many of the last fields as fit a word, and gives their bits. */
  *#packWords(fields: Fields): Steps<number> {
    const { workspace } = this;
    let bits = 0;
    yield* this.#inSteps((start, end) => workspace.view(Int32Array, this.#words, end).fill(0, start));
    for (let field = fields.at(-1); field && bits + field.bits <= 32; field = fields.at(-1)) {
      const [packed, flip] = [field, field.reversed ? -1 >>> (32 - field.bits) : 0];
      yield* this.#inSteps((start, end) =>
        packed.addTo(workspace, this.#words + 4 * start, start, end, bits, flip),
      );
      bits += field.bits;
      fields.pop();
    }
    return bits;
  }

  *#pass(shift: number, mask: number): Steps<void> {
    const { workspace } = this;
    const run = (kernel: 'countDigits' | 'distribute'): Steps<void> =>
      this.#inSteps((start, end) =>
        workspace.kernels[kernel](
          this.#entries + 8 * start,
          end - start,
          shift,
          mask,
          this.#places,
          this.#spare,
        ),
      );
    const places = workspace.view(Int32Array, this.#places, mask + 1).fill(0);
    yield* run('countDigits');
    // If all entries have the same digit, nothing would move.
    if (places.includes(this.length)) return;
    for (let digit = 0, before = 0; digit <= mask; digit++) {
      const count = places[digit];
      places[digit] = before;
      before += count;
    }
    yield* run('distribute');
    [this.#entries, this.#spare] = [this.#spare, this.#entries];
  }

  *#inSteps(step: (start: number, end: number) => void): Steps<void> {
    const { top } = this.workspace;
    for (let start = 0; start < this.length; start += UNPAUSED_ROWS) {
      step(start, Math.min(this.length, start + UNPAUSED_ROWS));
      this.workspace.top = top;
      yield;
    }
  }
}

function sortUnpaused(fields: Fields, length: number): Int32Array {
  return withVectorKernels((workspace) => runSteps(new RadixSort(workspace, length).sort(fields)));
}

/** As `sortRows`, for up to `UNPAUSED_ROWS` rows. */
export function sortFewRows(batch: Batch, keys: readonly SortKey[]): Int32Array {
  return sortUnpaused(
    keys.flatMap((key) => fieldsOf(vectorIn(batch, key.column), key)),
    batch.length,
  );
}

/** The batch's row numbers in the order of the keys. Rows that tie keep their order. */
export async function sortRows(batch: Batch, keys: readonly SortKey[], pacer: Pacer): Promise<Int32Array> {
  const { length } = batch;
  if (length < 2) return allRows(length);
  const fields: Fields = [];
  for (const key of keys) {
    await pacer.checkpoint();
    await poolOf(vectorIn(batch, key.column)).prepareOrder(length, pacer);
    fields.push(...fieldsOf(vectorIn(batch, key.column), key));
  }
  if (length * fields.length <= UNPAUSED_ROWS) return sortUnpaused(fields, length);
  const workspace = borrowWorkspace(SORT_BYTES_PER_ROW * length);
  const order = await paceSteps(new RadixSort(workspace, length).sort(fields), pacer);
  giveBack(workspace);
  return order;
}

export function orderOf(rows: Batch, keys: readonly SortKey[], context: Context): Promise<Int32Array> {
  context.memory.hold('sort', SORT_BYTES_PER_ROW * rows.length);
  return sortRows(rows, keys, context.environment.pacer);
}

/** These columns of the rows in `order`, a batch at a time. */
export function* inOrder(rows: Batch, columns: readonly ColumnRef[], order: Int32Array): Generator<Batch> {
  for (let start = 0; start < order.length; start += BATCH_ROWS)
    yield takeBatch(rows, columns, order.subarray(start, start + BATCH_ROWS));
}
