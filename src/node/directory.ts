// A directory as a store's files. Calls that touch only names and small reads are synchronous, since a trip
// through the thread pool costs ten times as much as they do. All that may wait for the disk is asynchronous.
import fs from 'node:fs';
import path from 'node:path';
import { promisify } from 'node:util';
import { LexicolError } from '../base/errors.js';
import { printable } from '../base/printable.js';
import { copyShared } from '../base/shared-memory.js';
import type { FileReader, Files, FileWriter } from '../storage/files.js';
import { WriterLock } from './writer-lock.js';

const read = promisify(fs.read);
const writev = promisify(fs.writev);
const fsync = promisify(fs.fsync);
const close = promisify(fs.close);

const SMALL_BYTES = 4096;
const STAGE_BYTES = 2 ** 18;
const MIN_STAGED_BYTES = 2 * 2 ** 20;
/** Node refuses to write 2 GiB in one call. */
const MAX_CALL_BYTES = 2 ** 30;

function codeOf(error: unknown): string | undefined {
  return (error as NodeJS.ErrnoException).code;
}

async function attempt<T>(action: string, file: string, work: () => T | Promise<T>): Promise<T> {
  try {
    return await work();
  } catch (cause) {
    if (cause instanceof LexicolError) throw cause;
    const reason = codeOf(cause) === 'ENOSPC' ? 'the disk is full' : (cause as Error).message;
    throw new LexicolError('IO_ERROR', printable(`Could not ${action} ${file}: ${reason}.`), { cause });
  }
}

/** Returns how many bytes it has filled, which are fewer only where the file ends. */
async function readInto(descriptor: number, bytes: Uint8Array, offset: number): Promise<number> {
  let filled = 0;
  while (filled < bytes.length) {
    const length = bytes.length - filled;
    const bytesRead =
      length <= SMALL_BYTES
        ? fs.readSync(descriptor, bytes, filled, length, offset + filled)
        : (await read(descriptor, bytes, filled, length, offset + filled)).bytesRead;
    if (bytesRead === 0) break;
    filled += bytesRead;
  }
  return filled;
}

/**
 * A large read is mostly the touching of fresh memory, which a virtual machine may charge for twice if the kernel
 * touches it first. So it passes through two small buffers: one is filled while the other is copied.
 */
async function readStaged(descriptor: number, bytes: Uint8Array, offset: number): Promise<number> {
  const stages = [new Uint8Array(STAGE_BYTES), new Uint8Array(STAGE_BYTES)];
  const readAt = (start: number): Promise<number> =>
    readInto(descriptor, stages[0].subarray(0, Math.min(STAGE_BYTES, bytes.length - start)), offset + start);
  for (let filled = 0, reading = readAt(0); ;) {
    const count = await reading;
    stages.reverse();
    if (count === STAGE_BYTES) reading = readAt(filled + count);
    copyShared(stages[1].subarray(0, count), bytes, filled);
    filled += count;
    if (count < STAGE_BYTES) return filled;
  }
}

async function readRange(
  descriptor: number,
  offset: number,
  byteLength: number,
  room?: Uint8Array,
): Promise<Uint8Array> {
  const bytes = room?.subarray(0, byteLength) ?? new Uint8Array(Buffer.allocUnsafeSlow(byteLength).buffer);
  const fill = byteLength < MIN_STAGED_BYTES ? readInto : readStaged;
  return bytes.subarray(0, await fill(descriptor, bytes, offset));
}

function readerOf(descriptor: number, file: string): FileReader {
  const reads = new Set<Promise<unknown>>();
  const byteLength = fs.fstatSync(descriptor).size;
  let closed = false;
  return {
    byteLength,
    async read(offset, length, room) {
      if (closed) throw new LexicolError('CLOSED', `${printable(file)} has been closed.`);
      const reading = attempt('read', file, () => readRange(descriptor, offset, length, room));
      reads.add(reading);
      return reading.finally(() => reads.delete(reading));
    },
    async close() {
      closed = true;
      // The system hands a closed descriptor's number to the next file that is opened.
      await Promise.allSettled(reads);
      // Closing a removed file frees its blocks, which takes long if they are many.
      await attempt('close', file, () =>
        byteLength < 2 ** 20 ? fs.closeSync(descriptor) : close(descriptor),
      );
    },
  };
}

/** The bytes of `parts` from `start` up to `end`, as views. */
function sliceParts(parts: readonly Uint8Array[], start: number, end: number): Uint8Array[] {
  let offset = 0;
  return parts
    .map((part) => {
      offset += part.length;
      const partStart = offset - part.length;
      return part.subarray(Math.max(0, start - partStart), Math.max(0, end - partStart));
    })
    .filter((part) => part.length > 0);
}

async function writeParts(descriptor: number, parts: readonly Uint8Array[]): Promise<void> {
  const byteLength = parts.reduce((sum, part) => sum + part.length, 0);
  // A disk that fills up takes a part of a write without an error. The error comes with the next call.
  for (let written = 0; written < byteLength;) {
    written += (await writev(descriptor, sliceParts(parts, written, written + MAX_CALL_BYTES))).bytesWritten;
  }
}

function writerOf(descriptor: number, file: string): FileWriter {
  return {
    append: (parts) => attempt('write', file, () => writeParts(descriptor, parts)),
    sync: () => attempt('sync', file, () => fsync(descriptor)),
    close: () => attempt('close', file, () => fs.closeSync(descriptor)),
  };
}

export async function syncDirectory(directory: string): Promise<void> {
  // Windows cannot sync a directory; NTFS journals names by itself.
  if (process.platform === 'win32') return;
  const descriptor = fs.openSync(directory, 'r');
  await fsync(descriptor).finally(() => fs.closeSync(descriptor));
}

class Directory implements Files {
  #lock: WriterLock | undefined;

  constructor(readonly location: string) {}

  list(): Promise<string[]> {
    return attempt('list', this.location, () => fs.promises.readdir(this.location));
  }

  open(name: string): Promise<FileReader | undefined> {
    const file = path.join(this.location, name);
    return attempt('open', file, () => {
      try {
        return readerOf(fs.openSync(file, 'r'), file);
      } catch (error) {
        if (codeOf(error) === 'ENOENT') return undefined;
        throw error;
      }
    });
  }

  create(name: string): Promise<FileWriter> {
    return this.#change('create', name, (file) => writerOf(fs.openSync(file, 'wx'), file));
  }

  rename(from: string, to: string): Promise<void> {
    return this.#change('replace', to, (file) => fs.promises.rename(path.join(this.location, from), file));
  }

  remove(name: string): Promise<void> {
    return this.#change('remove', name, (file) =>
      fs.promises.unlink(file).catch((error: unknown) => {
        if (codeOf(error) !== 'ENOENT') throw error;
      }),
    );
  }

  syncNames(): Promise<void> {
    return attempt('sync', this.location, () => syncDirectory(this.location));
  }

  async lock(): Promise<() => Promise<void>> {
    const lock = await attempt('lock', this.location, () => WriterLock.take(this.location));
    this.#lock = lock;
    return () => attempt('unlock', this.location, () => lock.release());
  }

  #change<T>(action: string, name: string, work: (file: string) => T | Promise<T>): Promise<T> {
    const file = path.join(this.location, name);
    return attempt(action, file, () => {
      this.#lock?.checkHeld();
      return work(file);
    });
  }
}

/** Makes the directory and those above it, such that they survive a power cut. */
async function makeDirectory(directory: string): Promise<void> {
  const topmost = await fs.promises.mkdir(directory, { recursive: true });
  if (topmost === undefined) return;
  for (let made = directory; made.length >= topmost.length; made = path.dirname(made)) {
    await syncDirectory(path.dirname(made));
  }
}

/** The files of a directory, which is made if it is absent, unless `readOnly`. Nothing is held open. */
export async function openDirectory(location: string, { readOnly = false } = {}): Promise<Files> {
  if (location === '') throw new LexicolError('INVALID_ARGUMENT', 'The path of a store is empty.');
  const directory = path.resolve(location);
  const found = await attempt('open', directory, () => fs.statSync(directory, { throwIfNoEntry: false }));
  if (found ? !found.isDirectory() : readOnly) {
    const reason = found ? 'it is a file, and a store is a directory' : 'there is no such directory';
    throw new LexicolError('NOT_A_STORE', `${printable(directory)} is not a store: ${reason}.`);
  }
  if (!found) await attempt('create', directory, () => makeDirectory(directory));
  return new Directory(directory);
}
