// Arrow IPC files and streams. apache-arrow, loaded on first use, frames the messages; the columns are read here.
import { LexicolError } from '../../base/errors.js';
import { printable } from '../../base/printable.js';
import { ByteQueue } from '../byte-queue.js';
import type { Batch, ByteSource, Format, ReadContext } from '../format.js';
import { aboutFile } from '../place.js';
import type { ArrowRows } from './layout.js';
import { decompressLz4 } from './lz4.js';
import { ArrowReader } from './read-rows.js';

const FILE_MAGIC = [...'ARROW1'].map((letter) => letter.charCodeAt(0));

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

/** The library keeps the chunks that it is given. */
async function* copies(chunks: AsyncIterable<Uint8Array>): AsyncGenerator<Uint8Array> {
  for await (const chunk of chunks) if (chunk.length > 0) yield new Uint8Array(chunk);
}

/** What the library takes for a file handle, through which it reads one record batch at a time. */
function handleOf(random: NonNullable<ByteSource['random']>): object {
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

async function* recordBatches(source: ByteSource): AsyncGenerator<unknown> {
  const { RecordBatchReader } = await loadLibrary();
  const queue = new ByteQueue(source.chunks());
  try {
    const head = await queue.peek(8);
    if (!isArrow(head)) throw new Error('it does not start as an Arrow file or stream does');
    const isStored = isFile(head);
    const input = source.random && isStored ? handleOf(source.random) : copies(queue.drain());
    const reader = await RecordBatchReader.from(input as AsyncIterable<Uint8Array>);
    await reader.open({ autoDestroy: false });
    // Streams may follow one another, as when several are piped in.
    do {
      if (reader.schema) yield { schema: reader.schema, data: [] };
      yield* reader;
    } while (!isStored && !(await reader.reset().open()).closed);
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
  for await (const rows of recordBatches(source)) yield* reader.read(rows as ArrowRows);
}

export const arrowFormat: Format = {
  name: 'arrow',
  extensions: ['arrow', 'arrows', 'feather', 'ipc'],
  recognises: isArrow,
  read: readIpc,
};
