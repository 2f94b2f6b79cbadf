import { type FileHandle, open, stat, unlink } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { LexicolError } from '../base/errors.js';
import { printable } from '../base/printable.js';
import { keepAwhile } from '../base/scratch.js';
import type { ByteSource } from '../formats/format.js';
import { aboutFile } from '../formats/place.js';
import type { InputHost, OutputFile, TemporaryFile } from '../load/input-host.js';

/** Where all cores are busy, each read waits for its turn. One of this size lasts until the next has had it. */
const CHUNK_BYTES = 4 * 2 ** 20;
const INFLATED_CHUNK_BYTES = 2 ** 18;
const MAX_SHOWN_PATH = 300;
const CAUSES: Record<string, string> = {
  ENOENT: 'there is no such file or directory',
  EACCES: 'permission is denied',
  EISDIR: 'it is a directory',
  ENOSPC: 'the disk is full',
  ENAMETOOLONG: 'the name is too long. A string is taken as a path; pass the content of a file as bytes',
};

function ioError(verb: 'read' | 'write', path: string, cause: unknown): LexicolError {
  const { code = '', message } = cause as NodeJS.ErrnoException;
  const shown = path.length > MAX_SHOWN_PATH ? `${path.slice(0, MAX_SHOWN_PATH)}…` : path;
  return new LexicolError('IO_ERROR', printable(`Cannot ${verb} ${shown}: ${CAUSES[code] ?? message}.`), {
    cause,
  });
}

export function attempt<T>(verb: 'read' | 'write', path: string, work: Promise<T>): Promise<T> {
  return work.catch((cause: unknown) => {
    throw ioError(verb, path, cause);
  });
}

/** Those of the last file that was read, for the next. */
let spareBuffers: WeakRef<Uint8Array[]> | undefined;

/** Reads into two buffers in turn, so that the system fills one while the other is parsed. */
async function* fileChunks(path: string, readsAhead: boolean): AsyncGenerator<Uint8Array> {
  const file = await attempt('read', path, open(path));
  const buffers = spareBuffers?.deref() ?? [];
  spareBuffers = undefined;
  const read = (turn: number): Promise<Uint8Array | LexicolError> => {
    const buffer = (buffers[turn % 2] ??= new Uint8Array(Buffer.allocUnsafeSlow(CHUNK_BYTES).buffer));
    return file.read(buffer, 0, CHUNK_BYTES, null).then(
      ({ bytesRead }) => buffer.subarray(0, bytesRead),
      (cause: unknown) => ioError('read', path, cause),
    );
  };
  try {
    for (let turn = 0, ahead: ReturnType<typeof read> | undefined; ; turn++) {
      const chunk: Uint8Array | LexicolError = await (ahead ?? read(turn));
      if (chunk instanceof LexicolError) throw chunk;
      if (chunk.length === 0) return;
      ahead = readsAhead ? read(turn + 1) : undefined;
      yield chunk;
    }
  } finally {
    // This waits for a read that is under way.
    await file.close();
    keepAwhile(buffers);
    spareBuffers = new WeakRef(buffers);
  }
}

/** Fewer bytes only at the end of the file. */
async function readRange(file: FileHandle, position: number, byteLength: number): Promise<Uint8Array> {
  const bytes = new Uint8Array(byteLength);
  let done = 0;
  for (let count = -1; count !== 0 && done < byteLength; done += count) {
    ({ bytesRead: count } = await file.read(bytes, done, byteLength - done, position + done));
  }
  return bytes.subarray(0, done);
}

async function readAt(path: string, position: number, byteLength: number): Promise<Uint8Array> {
  const file = await open(path);
  return readRange(file, position, byteLength).finally(() => file.close());
}

async function openInput(path: string): Promise<ByteSource> {
  if (path === '-') return { name: 'standard input', chunks: () => process.stdin };
  const status = await attempt('read', path, stat(path));
  if (status.isDirectory()) throw ioError('read', path, { code: 'EISDIR' });
  const random: ByteSource['random'] = {
    byteLength: status.size,
    readAt: (position, byteLength) => attempt('read', path, readAt(path, position, byteLength)),
  };
  // A pipe can be read only once, and a read ahead of it might never end.
  const isFile = status.isFile();
  return { name: path, chunks: () => fileChunks(path, isFile), random: isFile ? random : undefined };
}

async function* gunzip(
  chunks: AsyncIterable<Uint8Array>,
  fileName: string | undefined,
): AsyncGenerator<Uint8Array> {
  const { createGunzip } = await import('node:zlib');
  const inflater = createGunzip({ chunkSize: INFLATED_CHUNK_BYTES });
  const feeding = (async () => {
    // A chunk's memory is reused, so each must be consumed before the next is asked for.
    for await (const chunk of chunks) {
      if (inflater.destroyed) return;
      await new Promise((resolve) => inflater.write(chunk, resolve));
    }
    inflater.end();
  })();
  let failure: unknown;
  feeding.catch((error: Error) => inflater.destroy((failure = error)));
  try {
    yield* inflater;
  } catch (cause) {
    if (cause === failure) throw cause;
    const message = `The gzip data is damaged or cut short (${(cause as Error).message}).`;
    throw new LexicolError('INVALID_INPUT', aboutFile(fileName, message), { cause });
  }
}

function outputFile(path: string, file: FileHandle): OutputFile {
  return {
    append: (bytes) => attempt('write', path, file.writeFile(bytes)),
    close: () => attempt('write', path, file.close()),
  };
}

async function create(path: string, inputPaths: readonly string[]): Promise<OutputFile> {
  const [own, ...inputs] = await Promise.all(
    [path, ...inputPaths].map((name) => stat(name, { bigint: true }).catch(() => undefined)),
  );
  if (own && inputs.some((input) => input?.ino === own.ino && input.dev === own.dev)) {
    throw new LexicolError(
      'INVALID_ARGUMENT',
      `${printable(path)} is being loaded, and cannot also be written.`,
    );
  }
  return outputFile(path, await attempt('write', path, open(path, 'w')));
}

async function createTemporary(): Promise<TemporaryFile> {
  const path = join(tmpdir(), `lexicol-${crypto.randomUUID()}`);
  const file = await attempt('write', path, open(path, 'wx+', 0o600));
  // Without a name, the file goes with its handle, however the process ends.
  await attempt('write', path, unlink(path));
  return {
    ...outputFile(path, file),
    readAt: (position, byteLength) => attempt('read', path, readRange(file, position, byteLength)),
  };
}

export const nodeInputHost: InputHost = { open: openInput, gunzip, create, createTemporary };
