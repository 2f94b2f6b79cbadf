/** The calls that have begun and not yet ended. */
export class RunningCalls {
  readonly #calls = new Set<Promise<unknown>>();

  get count(): number {
    return this.#calls.size;
  }

  async track<T>(call: Promise<T>): Promise<T> {
    this.#calls.add(call);
    try {
      return await call;
    } finally {
      this.#calls.delete(call);
    }
  }

  /** Resolves when those that run now have ended, well or not. */
  async settled(): Promise<void> {
    await Promise.allSettled(this.#calls);
  }
}
