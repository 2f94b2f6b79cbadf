import { bytesOf } from '../base/typed-arrays.js';

const NO_BYTES: Uint8Array = new Uint8Array(0);

/** The unread front of a stream of chunks, in one piece. Only bytes that span chunks are copied. */
export class ByteQueue {
  readonly #chunks: AsyncIterator<Uint8Array>;
  /** What is unread is `buffer[start .. end)`, and then the last chunk from `taken` on. */
  #buffer = new Uint8Array(0);
  #start = 0;
  #end = 0;
  #chunk = NO_BYTES;
  #taken = 0;
  #isDrained = false;

  constructor(chunks: AsyncIterable<Uint8Array>) {
    this.#chunks = chunks[Symbol.asyncIterator]();
  }

  /** What it has taken from the stream and not yet skipped. */
  get heldBytes(): number {
    return this.#end - this.#start + this.#chunk.length - this.#taken;
  }

  /** The next `byteLength` bytes, however the stream was cut; fewer only at its end. Valid until the next call. */
  async peek(byteLength: number): Promise<Uint8Array> {
    do {
      const buffered = this.#end - this.#start;
      // The buffer ends with what it has taken of the chunk, which may be all that it holds.
      if (buffered <= this.#taken && this.#taken - buffered + byteLength <= this.#chunk.length) {
        this.#taken -= buffered;
        this.#start = this.#end = 0;
        return this.#chunk.subarray(this.#taken, this.#taken + byteLength);
      }
      const piece = this.#chunk.subarray(this.#taken, this.#taken + Math.max(0, byteLength - buffered));
      this.#makeRoom(piece.length);
      this.#buffer.set(piece, this.#end);
      this.#end += piece.length;
      this.#taken += piece.length;
    } while (this.#end - this.#start < byteLength && (await this.#pull()));
    return this.#buffer.subarray(this.#start, Math.min(this.#end, this.#start + byteLength));
  }

  /** Drops bytes that have been peeked at. */
  skip(byteLength: number): void {
    const buffered = Math.min(byteLength, this.#end - this.#start);
    this.#start += buffered;
    this.#taken += byteLength - buffered;
  }

  /** All that is unread, as a stream again. The queue is closed when that ends. */
  async *drain(): AsyncGenerator<Uint8Array> {
    try {
      yield this.#buffer.subarray(this.#start, this.#end);
      do yield this.#chunk.subarray(this.#taken);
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
    // Asking for the next chunk ends the life of this one.
    this.#chunk = NO_BYTES;
    this.#taken = 0;
    const next = await this.#chunks.next();
    if (next.done) this.#isDrained = true;
    // A plain view, since a Node Buffer's slice() makes no copy.
    else this.#chunk = bytesOf(next.value);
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
