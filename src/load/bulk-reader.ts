import { LexicolError } from '../base/errors.js';
import { CALLING_THREAD } from '../base/threads.js';
import type { Batch, ReadContext } from '../formats/format.js';
import type { InputHost } from './input-host.js';
import type { Input } from './inputs.js';
import type { LoadOptions } from './options.js';
import { Spool } from './spool.js';

/**
 * A stream is parsed as it arrives: a read ahead of it might never end, and the rows before would wait for that. Its
 * cells are not read ahead either, which would only fill the spool.
 */
const STREAM_CONTEXT: Partial<ReadContext> = { threads: CALLING_THREAD, likelyRequest: () => undefined };

export function changedInputError(): LexicolError {
  return new LexicolError('INVALID_INPUT', 'The input changed while it was being loaded. Load it again.');
}

/** Reads a bulk's inputs in turn, twice if need be, and reports its progress, which never goes back. */
export class BulkReader {
  readonly #spools = new Map<Input, Spool>();
  readonly #totalBytes: number | undefined;
  /** Of the first whole reading. */
  #rowCount: number | undefined;
  #rows = 0;
  #bytes = 0;

  constructor(
    readonly inputs: readonly Input[],
    readonly context: Omit<ReadContext, 'inputBytes'>,
    readonly host: InputHost,
    readonly onProgress: LoadOptions['onProgress'],
  ) {
    const total = inputs.reduce((sum, input) => sum + (input.byteLength ?? NaN), 0);
    this.#totalBytes = Number.isNaN(total) ? undefined : total;
  }

  /** Once this has been read to its end, a further call yields the same batches. */
  async *batches(): AsyncGenerator<Batch> {
    let rows = 0;
    let earlierBytes = 0;
    for (const input of this.inputs) {
      let bytes = 0;
      const replay = this.#spools.get(input);
      const spool = replay || input.isRepeatable ? undefined : new Spool(this.host);
      if (spool) this.#spools.set(input, spool);
      const context = { ...this.context, ...(spool && STREAM_CONTEXT), inputBytes: () => bytes };
      for await (const batch of replay?.batches() ?? input.batches(context, (count) => (bytes = count))) {
        await spool?.add(batch);
        yield batch;
        rows += batch.rowCount;
        await this.#report(rows, earlierBytes + (batch.inputBytes ?? bytes));
      }
      earlierBytes += input.byteLength ?? bytes;
    }
    if (rows !== (this.#rowCount ??= rows)) throw changedInputError();
    await this.#report(rows, earlierBytes);
  }

  async close(): Promise<void> {
    for (const spool of this.#spools.values()) await spool.close();
  }

  async #report(rows: number, bytes: number): Promise<void> {
    this.#rows = Math.max(this.#rows, rows);
    this.#bytes = Math.max(this.#bytes, bytes);
    this.onProgress?.({ rows: this.#rows, bytes: this.#bytes, totalBytes: this.#totalBytes });
    await this.context.pacer.checkpoint();
  }
}
