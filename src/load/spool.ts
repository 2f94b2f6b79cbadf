// Keeps the batches of an input that can be read only once, in case a late value calls for a second reading.
// The first stay in memory and the rest go to a temporary file, each as MessagePack.
import { Decoder, Encoder, ExtensionCodec } from '@msgpack/msgpack';
import type { Batch } from '../formats/format.js';
import type { InputHost, TemporaryFile } from './input-host.js';

const MEMORY_BYTES = 32 * 2 ** 20;

const extensionCodec = new ExtensionCodec();
[Int32Array, Uint32Array, Float64Array].forEach((ArrayType, type) =>
  extensionCodec.register({
    type,
    encode: (value) =>
      value instanceof ArrayType ? new Uint8Array(value.buffer, value.byteOffset, value.byteLength) : null,
    // The copy is aligned.
    decode: (bytes) => new ArrayType(new Uint8Array(bytes).buffer),
  }),
);

export class Spool {
  readonly #encoder = new Encoder({ extensionCodec, ignoreUndefined: true });
  readonly #kept: Uint8Array[] = [];
  #keptBytes = 0;
  #file: TemporaryFile | undefined;
  readonly #spilledLengths: number[] = [];

  constructor(readonly host: InputHost) {}

  async add(batch: Batch): Promise<void> {
    const bytes = this.#encoder.encodeSharedRef(batch);
    if (!this.#file && this.#keptBytes + bytes.length <= MEMORY_BYTES) {
      this.#kept.push(bytes.slice());
      this.#keptBytes += bytes.length;
      return;
    }
    this.#file ??= await this.host.createTemporary();
    await this.#file.append(bytes);
    this.#spilledLengths.push(bytes.length);
  }

  async *batches(): AsyncGenerator<Batch> {
    const decoder = new Decoder({ extensionCodec });
    for (const bytes of this.#kept) yield decoder.decode(bytes) as Batch;
    for (let index = 0, position = 0; this.#file && index < this.#spilledLengths.length; index++) {
      yield decoder.decode(await this.#file.readAt(position, this.#spilledLengths[index])) as Batch;
      position += this.#spilledLengths[index];
    }
  }

  async close(): Promise<void> {
    await this.#file?.close();
  }
}
