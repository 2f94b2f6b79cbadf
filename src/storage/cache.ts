/** An entry's objects and array headers, which outweigh the arrays of a small segment. */
const ENTRY_OVERHEAD_BYTES = 1024;

/**
 * Keeps the values that were used last, up to a number of bytes. A key's kind of value is fixed by the one
 * place that makes such keys.
 */
export class Cache {
  byteLength = 0;
  /** A `Map` iterates in the order of insertion, so the first entry is the one that was used longest ago. */
  readonly #entries = new Map<number | string, { readonly value: unknown; readonly byteLength: number }>();
  #lentBytes = 0;

  constructor(readonly limitBytes: number) {}

  get(key: number | string): unknown {
    const entry = this.#entries.get(key);
    if (!entry) return undefined;
    this.#entries.delete(key);
    this.#entries.set(key, entry);
    return entry.value;
  }

  set(key: number | string, value: unknown, valueBytes: number): void {
    this.delete(key);
    const byteLength = valueBytes + ENTRY_OVERHEAD_BYTES;
    if (byteLength > this.limitBytes - this.#lentBytes) return;
    this.#entries.set(key, { value, byteLength });
    this.byteLength += byteLength;
    this.#evict();
  }

  /** Leaves so much of the limit unused until the next call. */
  lend(byteLength: number): void {
    this.#lentBytes = byteLength;
    this.#evict();
  }

  delete(key: number | string): void {
    const entry = this.#entries.get(key);
    if (!entry) return;
    this.#entries.delete(key);
    this.byteLength -= entry.byteLength;
  }

  clear(): void {
    for (const key of this.#entries.keys()) this.delete(key);
  }

  #evict(): void {
    const fits = (): boolean => this.byteLength <= this.limitBytes - this.#lentBytes;
    if (fits()) return;
    for (const oldest of this.#entries.keys()) {
      this.delete(oldest);
      if (fits()) break;
    }
  }
}
