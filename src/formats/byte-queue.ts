/** The unread front of a stream of chunks, in one piece. */
export class ByteQueue {
  readonly #chunks: AsyncIterator<Uint8Array>;
  #buffer = new Uint8Array(0);
  #start = 0;
  #end = 0;
  /** What the buffer has not yet taken of the last chunk. */
  #rest: Uint8Array = new Uint8Array(0);
  #isDrained = false;

  constructor(chunks: AsyncIterable<Uint8Array>) {
    this.#chunks = chunks[Symbol.asyncIterator]();
  }

  /** The next `byteLength` bytes, however the stream was cut; fewer only at its end. Valid until the next call. */
  async peek(byteLength: number): Promise<Uint8Array> {
    while (this.#end - this.#start < byteLength && (this.#rest.length > 0 || (await this.#pull()))) {
      const piece = this.#rest.subarray(0, byteLength - (this.#end - this.#start));
      this.#makeRoom(piece.length);
      this.#buffer.set(piece, this.#end);
      this.#end += piece.length;
      this.#rest = this.#rest.subarray(piece.length);
    }
    return this.#buffer.subarray(this.#start, Math.min(this.#end, this.#start + byteLength));
  }

  /** Drops bytes that have been peeked at. */
  skip(byteLength: number): void {
    this.#start += byteLength;
  }

  /** All that is unread, as a stream again. The queue is closed when that ends. */
  async *drain(): AsyncGenerator<Uint8Array> {
    try {
      yield this.#buffer.subarray(this.#start, this.#end);
      do yield this.#rest;
      while (await this.#pull());
    } finally {
      await this.close();
    }
  }

  async close(): Promise<void> {
    if (this.#isDrained) return;
    this.#isDrained = true;
    await this.#chunks.return?.();
  }

  async #pull(): Promise<boolean> {
    if (this.#isDrained) return false;
    const next = await this.#chunks.next();
    if (next.done) this.#isDrained = true;
    else this.#rest = next.value;
    return !next.done;
  }

  #makeRoom(byteLength: number): void {
    if (this.#end + byteLength <= this.#buffer.length) return;
    const unread = this.#buffer.subarray(this.#start, this.#end);
    const needed = unread.length + byteLength;
    if (needed > this.#buffer.length) this.#buffer = new Uint8Array(2 * needed);
    this.#buffer.set(unread);
    this.#start = 0;
    this.#end = unread.length;
  }
}
