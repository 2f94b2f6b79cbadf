import { LexicolError } from '../base/errors.js';
import { printable } from '../base/printable.js';

/** An open file. It stays readable after its name is removed or replaced, which is what readers rely on. */
export interface FileReader {
  /** As it was on opening. */
  readonly byteLength: number;
  /** Gives fewer bytes only where the file ends. The caller owns the result, which lies at the start of `room` if that is given. */
  read(offset: number, byteLength: number, room?: Uint8Array): Promise<Uint8Array>;
  close(): Promise<void>;
}

export interface FileWriter {
  /** The parts must not change until this resolves. */
  append(parts: readonly Uint8Array[]): Promise<void>;
  /** Makes the content survive a power cut. The name survives after `Files.syncNames`. */
  sync(): Promise<void>;
  close(): Promise<void>;
}

/** One flat folder of files: all the I/O that a store does. Failures are `LexicolError`s that name the file. */
export interface Files {
  /** The folder, for messages. */
  readonly location: string;
  list(): Promise<string[]>;
  /** Undefined if there is no such file. */
  open(name: string): Promise<FileReader | undefined>;
  /** Fails if the file exists. */
  create(name: string): Promise<FileWriter>;
  /** Atomic, and replaces `to`. */
  rename(from: string, to: string): Promise<void>;
  /** Does nothing if there is no such file. */
  remove(name: string): Promise<void>;
  /** Makes every earlier `create`, `rename` and `remove` survive a power cut. */
  syncNames(): Promise<void>;
  /** Makes the caller the only writer, or throws `LOCKED`. Resolves to the function that gives the lock back. */
  lock(): Promise<() => Promise<void>>;
}

/** The error for a file that is not as it was written. */
export function damaged(files: Files, name: string, how: string, cause?: unknown): LexicolError {
  return new LexicolError(
    'CORRUPT',
    `The file ${name} of the store at ${printable(files.location)} is damaged: ${how}. ` +
      'Restore the store from a backup.',
    { cause },
  );
}
