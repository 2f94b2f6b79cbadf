import type { ByteSource } from '../formats/format.js';

/** A file that a load writes from start to end. */
export interface OutputFile {
  append(bytes: Uint8Array): Promise<void>;
  /** May be called again. */
  close(): Promise<void>;
}

/** Room for what does not fit in memory. It is gone once it is closed, or the process has ended. */
export interface TemporaryFile extends OutputFile {
  readAt(position: number, byteLength: number): Promise<Uint8Array>;
}

/** What a load needs of the platform. Failures are `LexicolError`s that name the file. */
export interface InputHost {
  /** Finds a file, or standard input for `-`. Nothing is held open except while it is being read. */
  open(path: string): Promise<ByteSource>;
  gunzip(chunks: AsyncIterable<Uint8Array>, fileName: string | undefined): AsyncIterable<Uint8Array>;
  /** Makes or empties a file, unless it is one of `inputPaths`. */
  create(path: string, inputPaths: readonly string[]): Promise<OutputFile>;
  createTemporary(): Promise<TemporaryFile>;
}
