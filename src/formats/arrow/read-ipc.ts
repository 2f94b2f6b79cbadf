// Arrow IPC files and streams. apache-arrow, loaded on first use, frames the messages; the columns are read here.
import { LexicolError } from '../../base/errors.js';
import { printable } from '../../base/printable.js';
import { ByteQueue } from '../byte-queue.js';
import type { Batch, ByteSource, Format, ReadContext } from '../format.js';
import { aboutFile } from '../place.js';
import { holdWhole, type RandomAccess } from '../random-access.js';
import type { ArrowRows } from './layout.js';
import { decompressLz4 } from './lz4.js';
import { ArrowReader } from './read-rows.js';

const FILE_MAGIC = [...'ARROW1'].map((letter) => letter.charCodeAt(0));
const END_OF_STREAM = [0xff, 0xff, 0xff, 0xff, 0, 0, 0, 0];
const CUT_STREAM_NOTE =
  'The Arrow stream has no end marker. Some writers leave it out, but the stream may also be cut short.';

function isFile(head: Uint8Array): boolean {
  return FILE_MAGIC.every((byte, at) => head[at] === byte);
}

function isArrow(head: Uint8Array): boolean {
  return isFile(head) || (head.length >= 8 && head.subarray(0, 4).every((byte) => byte === 0xff));
}

async function loadLibrary(): Promise<typeof import('apache-arrow')> {
  const [arrow, { decompress }] = await Promise.all([import('apache-arrow'), import('fzstd')]);
  const { compressionRegistry: registry, CompressionType } = arrow;
  const decoders = [
    [CompressionType.LZ4_FRAME, decompressLz4],
    [CompressionType.ZSTD, (bytes: Uint8Array) => decompress(bytes)],
  ] as const;
  // The registry is the library's, so a decoder that the user's program has put there stays.
  for (const [type, decode] of decoders)
    if (!registry.get(type)?.decode) registry.set(type, { ...registry.get(type), decode });
  return arrow;
}

/** The library takes a stream that stops between messages for a whole one, so its end is checked here. */
class StreamEnd {
  #byteCount = 0;
  #tail: number[] = [];

  /** Gives copies, since the library keeps the chunks that it is given. */
  async *watch(chunks: AsyncIterable<Uint8Array>): AsyncGenerator<Uint8Array> {
    for await (const chunk of chunks) {
      this.#byteCount += chunk.length;
      this.#tail = [...this.#tail, ...chunk.subarray(-END_OF_STREAM.length)].slice(-END_OF_STREAM.length);
      if (chunk.length > 0) yield new Uint8Array(chunk);
    }
  }

  check(file: string | undefined, context: ReadContext): void {
    if (END_OF_STREAM.every((byte, at) => this.#tail[at] === byte)) return;
    // Every message is a multiple of 8 bytes. Older writers follow the last with 4 zeros.
    if (this.#byteCount % 8 === 4 && this.#tail.slice(-4).every((byte) => byte === 0)) return;
    if (this.#byteCount % 8 !== 0) throw new Error('it ends inside a message, and may be cut short');
    context.guess({
      option: 'format',
      value: 'arrow',
      message: aboutFile(file, CUT_STREAM_NOTE),
      unusual: true,
    });
  }
}

/** What the library takes for a file handle, through which it reads one record batch at a time. */
async function handleOf(random: RandomAccess): Promise<object> {
  const tailStart = Math.max(random.byteLength - FILE_MAGIC.length, FILE_MAGIC.length);
  if (!isFile(await random.readAt(tailStart, FILE_MAGIC.length)))
    throw new Error('it has no footer, and may be cut short');
  return {
    fd: 0,
    stat: () => Promise.resolve({ size: random.byteLength }),
    close: () => Promise.resolve(),
    async read(buffer: Uint8Array, offset: number, length: number, position: number) {
      const bytes = await random.readAt(position, length);
      if (bytes.length === 0 && length > 0) throw new Error('the file ends too early');
      buffer.set(bytes, offset);
      return { buffer, bytesRead: bytes.length };
    },
  };
}

async function* recordBatches(source: ByteSource, context: ReadContext): AsyncGenerator<unknown> {
  const { RecordBatchReader } = await loadLibrary();
  const queue = new ByteQueue(source.chunks());
  try {
    const head = await queue.peek(8);
    if (!isArrow(head)) throw new Error('it does not start as an Arrow file or stream does');
    const isStored = isFile(head);
    const end = new StreamEnd();
    const input = isStored
      ? await handleOf(source.random ?? (await holdWhole(queue.drain())))
      : end.watch(queue.drain());
    const reader = await RecordBatchReader.from(input as AsyncIterable<Uint8Array>);
    await reader.open({ autoDestroy: false });
    // Streams may follow one another, as when several are piped in.
    do {
      if (reader.schema) yield { schema: reader.schema, data: [] };
      yield* reader;
    } while (!isStored && !(await reader.reset().open()).closed);
    if (!isStored) end.check(source.name, context);
  } catch (cause) {
    if (cause instanceof LexicolError) throw cause;
    const problem = printable(cause instanceof Error ? cause.message : String(cause));
    throw new LexicolError(
      'INVALID_INPUT',
      aboutFile(source.name, `The input is not valid Arrow: ${problem}`),
      { cause },
    );
  } finally {
    await queue.close();
  }
}

async function* readIpc(source: ByteSource, context: ReadContext): AsyncGenerator<Batch> {
  const reader = new ArrowReader(source.name, context);
  for await (const rows of recordBatches(source, context)) yield* reader.read(rows as ArrowRows);
}

export const arrowFormat: Format = {
  name: 'arrow',
  extensions: ['arrow', 'arrows', 'feather', 'ipc'],
  recognises: isArrow,
  read: readIpc,
};
