// Turns each kind of source into inputs that yield batches.
import { LexicolError } from '../base/errors.js';
import { printable } from '../base/printable.js';
import { isArrowRows } from '../formats/arrow/layout.js';
import { ArrowReader } from '../formats/arrow/read-rows.js';
import { ByteQueue } from '../formats/byte-queue.js';
import type { Batch, ByteSource, ReadContext } from '../formats/format.js';
import { detectFormat, FORMATS } from '../formats/formats.js';
import { ObjectBatcher } from '../formats/objects.js';
import { aboutFile } from '../formats/place.js';
import { noteIdleOptions } from './idle-options.js';
import type { InputHost } from './input-host.js';
import { type Items, peekItems, untilAborted } from './items.js';
import type { LoadOptions, LoadSource } from './options.js';

const HEAD_BYTES = 8;
const MEMORY_CHUNK_BYTES = 2 ** 20;

/** One file, or one source of any other kind. */
export interface Input {
  readonly path?: string;
  /** Undefined when it is unknown, or the input is not bytes. */
  readonly byteLength: number | undefined;
  /** Whether `batches` may be called again. */
  readonly isRepeatable: boolean;
  /** `countBytes` hears how many of the input's bytes have been read. */
  batches(context: ReadContext, countBytes: (count: number) => void): AsyncIterable<Batch>;
}

function asBytes(value: unknown): Uint8Array | undefined {
  if (ArrayBuffer.isView(value)) return new Uint8Array(value.buffer, value.byteOffset, value.byteLength);
  return Object.prototype.toString.call(value) === '[object ArrayBuffer]'
    ? new Uint8Array(value as ArrayBuffer)
    : undefined;
}

function memorySource(bytes: Uint8Array): ByteSource {
  const readAt = (position: number, length: number): Promise<Uint8Array> =>
    Promise.resolve(bytes.subarray(position, position + length));
  async function* chunks(): AsyncGenerator<Uint8Array> {
    for (let at = 0; at < bytes.length; at += MEMORY_CHUNK_BYTES) yield await readAt(at, MEMORY_CHUNK_BYTES);
  }
  return { name: undefined, chunks, random: { byteLength: bytes.length, readAt } };
}

async function* byteChunks(items: Items): AsyncGenerator<Uint8Array> {
  for await (const item of items) {
    const bytes = asBytes(item);
    if (!bytes) throw new LexicolError('INVALID_INPUT', 'The source gave bytes, and then something else.');
    yield bytes;
  }
}

/** The source with all its reading counted, and stopped by the signal even while it waits for bytes. */
function watched(
  { name, random, ...source }: ByteSource,
  count: (bytes: number) => void,
  signal?: AbortSignal,
): ByteSource {
  let total = 0;
  const add = (bytes: Uint8Array): Uint8Array => {
    count(Math.min((total += bytes.length), random?.byteLength ?? Infinity));
    return bytes;
  };
  async function* chunks(): AsyncGenerator<Uint8Array> {
    total = 0;
    for await (const chunk of untilAborted(source.chunks(), signal)) yield add(chunk);
  }
  return {
    name,
    chunks,
    random: random && { ...random, readAt: async (at, length) => add(await random.readAt(at, length)) },
  };
}

async function* readBytes(
  source: ByteSource,
  context: ReadContext,
  chosen: string | undefined,
  host: InputHost,
): AsyncGenerator<Batch> {
  const { name } = source;
  const queue = new ByteQueue(source.chunks());
  try {
    const head = await queue.peek(HEAD_BYTES);
    if (head[0] === 0x1f && head[1] === 0x8b) {
      yield* readBytes({ name, chunks: () => host.gunzip(queue.drain(), name) }, context, chosen, host);
      return;
    }
    const format = FORMATS.find((format) => format.name === chosen) ?? detectFormat(head, name);
    if (chosen === undefined) {
      const message = aboutFile(name, `The format is ${format.name}.`);
      context.guess({ option: 'format', value: format.name, message, unusual: false });
    }
    noteIdleOptions(format.name, name, context);
    yield* format.read({ ...source, chunks: () => queue.drain() }, context);
  } finally {
    await queue.close();
  }
}

function bytesInput(source: ByteSource, { format, signal }: LoadOptions, host: InputHost): Input {
  return {
    byteLength: source.random?.byteLength,
    isRepeatable: source.random !== undefined,
    batches: (context, countBytes) => readBytes(watched(source, countBytes, signal), context, format, host),
  };
}

async function* readArrow(items: Items, context: ReadContext): AsyncGenerator<Batch> {
  noteIdleOptions('arrow', undefined, context);
  const reader = new ArrowReader(undefined, context);
  for await (const item of items) {
    if (!isArrowRows(item))
      throw new LexicolError('INVALID_INPUT', 'The source gave Arrow, and then something else.');
    yield* reader.read(item);
  }
}

async function* readObjects(items: Items, context: ReadContext): AsyncGenerator<Batch> {
  noteIdleOptions('objects', undefined, context);
  const batcher = new ObjectBatcher(context);
  // Awaiting each row of a plain iterable would cost more than reading it.
  if (Symbol.iterator in items) {
    for (const item of items) if (batcher.add(item)) yield batcher.finishBatch();
  } else {
    for await (const item of items) if (batcher.add(item)) yield batcher.finishBatch();
  }
  yield batcher.finishBatch();
}

function refuseSource(source: unknown): LexicolError {
  const kind = printable(Object.prototype.toString.call(source).slice('[object '.length, -1));
  return new LexicolError(
    'INVALID_ARGUMENT',
    `Cannot load from a value of type ${kind}. Give a path, a list of paths, bytes, an Arrow table, or a list of objects.`,
  );
}

/** What an iterable holds shows in its first item, which is not taken from it before the batches are read. */
function itemsInput(source: Items, options: LoadOptions, host: InputHost): Input {
  async function* batches(context: ReadContext, countBytes: (count: number) => void): AsyncGenerator<Batch> {
    const { first, items, close } = await peekItems(source, options.signal);
    try {
      if (isArrowRows(first)) yield* readArrow(items, context);
      else if (!asBytes(first)) yield* readObjects(items, context);
      else
        yield* bytesInput({ name: undefined, chunks: () => byteChunks(items) }, options, host).batches(
          context,
          countBytes,
        );
    } finally {
      await close();
    }
  }
  return { byteLength: undefined, isRepeatable: Array.isArray(source), batches };
}

export async function openInputs(
  source: LoadSource,
  options: LoadOptions,
  host: InputHost,
): Promise<Input[]> {
  const items: unknown = typeof source === 'string' || isArrowRows(source) ? [source] : source;
  const bytes = asBytes(source);
  if (bytes) return [bytesInput(memorySource(bytes), options, host)];
  if (
    typeof items !== 'object' ||
    items === null ||
    !(Symbol.iterator in items || Symbol.asyncIterator in items)
  ) {
    throw refuseSource(source);
  }
  const isPaths = Array.isArray(items) && items.length > 0 && items.every((item) => typeof item === 'string');
  if (!isPaths) return [itemsInput(items as Items, options, host)];
  const inputs = [];
  for (const path of items) inputs.push({ ...bytesInput(await host.open(path), options, host), path });
  return inputs;
}
