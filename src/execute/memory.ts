import { LexicolError } from '../base/errors.js';

/** The memory that queries may hold between batches: for sorts, groups, joins and results. */
export class MemoryBudget {
  usedBytes = 0;

  /** `onUse` learns each new value of `usedBytes`. */
  constructor(
    readonly limitBytes: number,
    readonly onUse?: (usedBytes: number) => void,
  ) {}
}

/** One operator's share of a budget. */
export class Reservation {
  readonly #held = new Map<unknown, number>();

  constructor(readonly budget: MemoryBudget) {}

  /** Says how much is now held for one purpose, which any value can name. Refuses what would pass the limit. */
  hold(purpose: unknown, bytes: number): void {
    const { budget } = this;
    const more = bytes - (this.#held.get(purpose) ?? 0);
    if (more > 0 && budget.usedBytes + more > budget.limitBytes) {
      throw new LexicolError(
        'LIMIT_EXCEEDED',
        `The query needs more than the ${Math.round(budget.limitBytes / 2 ** 20)} MiB of memory that queries may use. ` +
          'Raise memoryLimit, filter or limit the rows, or read a large result with stream().',
      );
    }
    budget.usedBytes += more;
    budget.onUse?.(budget.usedBytes);
    this.#held.set(purpose, bytes);
  }

  release(): void {
    for (const bytes of this.#held.values()) this.budget.usedBytes -= bytes;
    this.budget.onUse?.(this.budget.usedBytes);
    this.#held.clear();
  }
}
