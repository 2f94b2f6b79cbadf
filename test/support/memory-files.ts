import { LexicolError } from '../../src/base/errors.js';
import type { FileReader, Files, FileWriter } from '../../src/storage/files.js';

/** A file's content. Readers keep it after its name has gone. */
export interface MemoryFile {
  bytes: Uint8Array;
}

function appendTo(file: MemoryFile, parts: readonly Uint8Array[]): void {
  let offset = file.bytes.length;
  const byteLength = parts.reduce((sum, part) => sum + part.length, offset);
  if (byteLength > file.bytes.buffer.byteLength) {
    const grown = new Uint8Array(Math.max(byteLength, 2 * offset));
    grown.set(file.bytes);
    file.bytes = grown;
  }
  file.bytes = new Uint8Array(file.bytes.buffer, 0, byteLength);
  for (const part of parts) {
    file.bytes.set(part, offset);
    offset += part.length;
  }
}

/** A store's files, byte for byte, in memory. A store that needs no files at all is opened without any. */
export class MemoryFiles implements Files {
  readonly location = 'memory';
  #locked = false;

  constructor(readonly byName = new Map<string, MemoryFile>()) {}

  list(): Promise<string[]> {
    return Promise.resolve([...this.byName.keys()]);
  }

  open(name: string): Promise<FileReader | undefined> {
    const file = this.byName.get(name);
    return Promise.resolve(
      file && {
        byteLength: file.bytes.length,
        read(offset, byteLength, room) {
          const bytes = file.bytes.subarray(offset, offset + byteLength);
          const copy = room?.subarray(0, bytes.length) ?? new Uint8Array(bytes.length);
          copy.set(bytes);
          return Promise.resolve(copy);
        },
        close: () => Promise.resolve(),
      },
    );
  }

  create(name: string): Promise<FileWriter> {
    if (this.byName.has(name)) return Promise.reject(new LexicolError('IO_ERROR', `${name} exists already.`));
    const file = { bytes: new Uint8Array(0) };
    this.byName.set(name, file);
    return Promise.resolve({
      append: (parts) => Promise.resolve(appendTo(file, parts)),
      sync: () => Promise.resolve(),
      close: () => Promise.resolve(),
    });
  }

  rename(from: string, to: string): Promise<void> {
    const file = this.byName.get(from);
    if (!file) return Promise.reject(new LexicolError('IO_ERROR', `${from} does not exist.`));
    this.byName.delete(from);
    this.byName.set(to, file);
    return Promise.resolve();
  }

  remove(name: string): Promise<void> {
    this.byName.delete(name);
    return Promise.resolve();
  }

  syncNames(): Promise<void> {
    return Promise.resolve();
  }

  lock(): Promise<() => Promise<void>> {
    if (this.#locked) return Promise.reject(new LexicolError('LOCKED', 'The store is open for writing.'));
    this.#locked = true;
    return Promise.resolve(() => {
      this.#locked = false;
      return Promise.resolve();
    });
  }
}
