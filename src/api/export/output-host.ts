/** A file or a directory that is written under a temporary name beside its own. */
export interface Staging {
  readonly byteCount: number;
  readonly fileCount: number;
  /** `names` lead from a directory to one of its files, and are none for a single file. Makes what is absent. */
  append(names: readonly string[], bytes: Uint8Array): Promise<void>;
  /** Syncs all, and gives it its name in one step. */
  commit(): Promise<void>;
  /** Removes all. Never throws. */
  abandon(): Promise<void>;
}

/** What an export needs of the platform. Failures are `LexicolError`s that name the path. */
export interface OutputHost {
  /** A file replaces an earlier one. A directory must be absent or empty. */
  stage(path: string, kind: 'file' | 'gzip' | 'directory'): Promise<Staging>;
  /** The path from the root, so that a later change of the working directory does not move it. */
  absolute(path: string): string;
  /** The path without `..` and symbolic links, if that lies below one of the directories. It need not exist. */
  locateWithin(path: string, directories: readonly string[]): Promise<string | undefined>;
}
