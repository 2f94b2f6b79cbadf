// Exact values as bigints: the slow way in and out of a vector, for values past 2^53.
import type { NumberVector, Tail, Vector } from './vector.js';

export function exactAt({ values, tail }: Vector, row: number): bigint {
  const head = BigInt(values[row]);
  return tail ? head + BigInt(tail[0][row]) + BigInt(tail[1][row]) : head;
}

/** Fills a vector of an exact type, and gives it a tail only if a value needs one. */
export class ExactWriter {
  #tail: Tail | null;

  /** Safe integers may also be written straight into `values`. `tail` is that of the values already there. */
  constructor(
    readonly values: Float64Array,
    tail: Tail | null = null,
  ) {
    this.#tail = tail;
  }

  set(row: number, value: bigint): void {
    const head = Number(value);
    this.values[row] = head;
    if (this.#tail === null && Number.isSafeInteger(head)) return;
    this.#tail ??= [new Float64Array(this.values.length), new Float64Array(this.values.length)];
    const rest = value - BigInt(head);
    const middle = Number(rest);
    this.#tail[0][row] = middle;
    this.#tail[1][row] = Number(rest - BigInt(middle));
  }

  finish(nulls: Uint8Array | null): NumberVector {
    return { values: this.values, nulls, tail: this.#tail };
  }
}
