import { checkWhole } from '../limits.js';

/** Seeded random numbers: a Weyl sequence through MurmurHash3's finaliser. */
export class Random {
  #state: number;

  constructor(seed: unknown = 1) {
    this.#state = Math.imul(checkWhole('seed', seed, 0, 2 ** 32 - 1), 0x2c1b3c6d);
  }

  /** From 0 up to, but not including, 1. */
  fraction(): number {
    let bits = (this.#state = (this.#state + 0x9e3779b9) | 0);
    bits = Math.imul(bits ^ (bits >>> 16), 0x85ebca6b);
    bits = Math.imul(bits ^ (bits >>> 13), 0xc2b2ae35);
    return ((bits ^ (bits >>> 16)) >>> 0) / 2 ** 32;
  }

  below(limit: number): number {
    return Math.floor(this.fraction() * limit);
  }

  /** Shuffles in place. */
  shuffle<List extends unknown[] | Uint32Array>(list: List): List {
    for (let last = list.length - 1; last > 0; last--) {
      const other = this.below(last + 1);
      const moved = list[last];
      list[last] = list[other];
      list[other] = moved;
    }
    return list;
  }

  /** A test that passes exactly `count` of `total` calls, each equally likely. */
  chooser(count: number, total: number): () => boolean {
    return () => this.below(total--) < count && count-- > 0;
  }

  /** `count` of the items, or all if there are fewer, in their order. */
  sample<Item>(items: readonly Item[], count: number): Item[] {
    return items.filter(this.chooser(count, items.length));
  }
}
