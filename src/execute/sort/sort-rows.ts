// A stable radix sort, least significant digit first, on the keys' fields packed into 32-bit words.
import type { Pacer } from '../../base/pacer.js';
import type { SortKey } from '../../sql/plan.js';
import { allRows, type Batch, vectorIn } from '../vectors/batch.js';
import { takeInts } from '../vectors/take.js';
import { fieldsOf } from './sort-fields.js';

/** More buckets than this would write to more places at once than the processor's caches can follow. */
const MAX_DIGIT_BITS = 11;
const ROWS_PER_STEP = 2 ** 20;
/** Two words and two row numbers. */
export const SORT_BYTES_PER_ROW = 16;

interface Entries {
  readonly words: Int32Array;
  readonly rows: Int32Array;
}

/** Where the entries with each digit start. Null if all have the same digit, so that nothing would move. */
function bucketStarts(words: Int32Array, shift: number, mask: number): Int32Array | null {
  const starts = new Int32Array(mask + 2);
  for (let index = 0; index < words.length; index++) starts[((words[index] >>> shift) & mask) + 1]++;
  if (starts.includes(words.length)) return null;
  for (let digit = 1; digit <= mask; digit++) starts[digit] += starts[digit - 1];
  return starts;
}

function distribute(
  from: Entries,
  to: Entries,
  starts: Int32Array,
  shift: number,
  start: number,
  end: number,
): void {
  const [fromWords, fromRows, toWords, toRows] = [from.words, from.rows, to.words, to.rows];
  const mask = starts.length - 2;
  for (let index = start; index < end; index++) {
    const word = fromWords[index];
    const target = starts[(word >>> shift) & mask]++;
    toWords[target] = word;
    toRows[target] = fromRows[index];
  }
}

async function sortByWord(entries: Entries, bits: number, pacer: Pacer): Promise<Int32Array> {
  const { length } = entries.rows;
  const widest = Math.max(4, Math.min(MAX_DIGIT_BITS, 32 - Math.clz32(length)));
  const digitBits = Math.ceil(bits / Math.ceil(bits / widest));
  let [from, to] = [entries, { words: new Int32Array(length), rows: new Int32Array(length) } as Entries];
  for (let shift = 0; shift < bits; shift += digitBits) {
    const starts = bucketStarts(from.words, shift, 2 ** digitBits - 1);
    if (!starts) continue;
    for (let start = 0; start < length; start += ROWS_PER_STEP) {
      await pacer.checkpoint();
      distribute(from, to, starts, shift, start, Math.min(length, start + ROWS_PER_STEP));
    }
    [from, to] = [to, from];
  }
  return from.rows;
}

/** The batch's row numbers in the order of the keys. Rows that tie keep their order. */
export async function sortRows(batch: Batch, keys: readonly SortKey[], pacer: Pacer): Promise<Int32Array> {
  const { length } = batch;
  if (length < 2) return allRows(length);
  const fields: ReturnType<typeof fieldsOf> = [];
  for (const key of keys) {
    await pacer.checkpoint();
    fields.push(...fieldsOf(vectorIn(batch, key.column), key));
  }
  let rows: Int32Array | undefined;
  while (fields.length > 0) {
    const words = new Int32Array(length);
    let bits = 0;
    for (let field = fields.at(-1); field && bits + field.bits <= 32; field = fields.at(-1)) {
      await pacer.checkpoint();
      field.addTo(words, bits, field.reversed ? -1 >>> (32 - field.bits) : 0);
      bits += field.bits;
      fields.pop();
    }
    rows = await sortByWord(
      rows ? { words: takeInts(words, rows), rows } : { words, rows: allRows(length) },
      bits,
      pacer,
    );
  }
  return rows ?? allRows(length);
}
