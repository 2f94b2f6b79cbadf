import type { FileWriter, Files } from '../files.js';
import { packName } from './file-names.js';
import { totalBytes } from './frame.js';

const BUFFER_BYTES = 2 ** 20;

/** Writes one pack file in the background, one buffer while the next fills. After a failure, all calls fail. */
export class PackWriter {
  byteLength = 0;
  readonly #file: Promise<FileWriter>;
  /** Settles when all that has been handed to the file is written. */
  #written: Promise<unknown>;
  #buffer: Uint8Array[] = [];
  #bufferStart = 0;
  #sealed: Promise<void> | undefined;
  /** The last sync ahead of the seal. A failed one stays, since a later sync need not fail again. */
  #synced: Promise<unknown> = Promise.resolve();
  #isSyncing = false;

  constructor(
    files: Files,
    readonly packId: number,
  ) {
    this.#file = files.create(packName(packId));
    this.#written = reportedLater(this.#file);
  }

  /** The parts take their place at once. Awaiting the result bounds the memory that waits for the disk. */
  async append(parts: readonly Uint8Array[]): Promise<void> {
    this.#buffer.push(...parts);
    this.byteLength += totalBytes(parts);
    if (this.byteLength - this.#bufferStart < BUFFER_BYTES) return;
    const earlier = this.#written;
    void this.flush();
    this.#syncAhead();
    await earlier;
  }

  /** Resolves when all that was appended can be read from the file. */
  flush(): Promise<unknown> {
    const parts = this.#buffer;
    if (parts.length === 0) return this.#written;
    this.#buffer = [];
    this.#bufferStart = this.byteLength;
    return (this.#written = reportedLater(this.#written.then(async () => (await this.#file).append(parts))));
  }

  /** Writes the rest, syncs and closes. */
  seal(): Promise<void> {
    return (this.#sealed ??= reportedLater(
      this.#closeAfter(this.flush().then(async () => (await this.#file).sync())),
    ));
  }

  /** Closes without caring for the content. Never fails. */
  async abandon(): Promise<void> {
    await (this.#sealed ??= this.#closeAfter(this.#written)).catch(() => undefined);
  }

  /** Has the disk take what is written while more is made, which leaves the seal little to wait for. */
  #syncAhead(): void {
    if (this.#isSyncing) return;
    this.#isSyncing = true;
    this.#synced = reportedLater(
      this.#written.then(async () => {
        if (!this.#sealed) await (await this.#file).sync();
        this.#isSyncing = false;
      }),
    );
  }

  async #closeAfter(work: Promise<unknown>): Promise<void> {
    await Promise.allSettled([work, this.#synced]);
    await Promise.all([work, this.#synced]).finally(async () => (await this.#file).close());
  }
}

/** Marks background work whose failure reaches the caller at a later `await`, so it is not "unhandled" until then. */
function reportedLater<T>(work: Promise<T>): Promise<T> {
  work.catch(() => undefined);
  return work;
}
