import { exactAt, ExactWriter } from '../../column/exact.js';
import type { NumberVector, Tail } from '../../column/vector.js';
import { withRoom } from '../vectors/growth.js';

/** An integer of up to 159 bits for each group, zero at first. It takes no memory until one is added to. */
export class WideTotals {
  #values: Float64Array;
  #tail: Tail;

  constructor(all?: NumberVector) {
    this.#values = all?.values ?? new Float64Array(0);
    this.#tail = all?.tail ?? [this.#values, this.#values];
  }

  get all(): NumberVector {
    return { values: this.#values, nulls: null, tail: this.#tail };
  }

  get byteLength(): number {
    return 3 * this.#values.byteLength;
  }

  /** More than any group whose total is not zero. */
  get groupLimit(): number {
    return this.#values.length;
  }

  get(group: number): bigint {
    if (group >= this.#values.length || this.#values[group] === 0) return 0n;
    return exactAt(this.all, group);
  }

  add(group: number, amount: bigint): void {
    if (group >= this.#values.length) {
      this.#values = withRoom(this.#values, group + 1);
      this.#tail = [withRoom(this.#tail[0], group + 1), withRoom(this.#tail[1], group + 1)];
    }
    new ExactWriter(this.#values, this.#tail).set(group, this.get(group) + amount);
  }
}
