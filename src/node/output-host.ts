import { constants, type Stats } from 'node:fs';
import { chmod, type FileHandle, mkdir, open, readdir, realpath, rename, rm, stat } from 'node:fs/promises';
import path from 'node:path';
import { promisify } from 'node:util';
import type { OutputHost, Staging } from '../api/export/output-host.js';
import { syncDirectory } from './directory.js';
import { attempt } from './input-host.js';

type Kind = Parameters<OutputHost['stage']>[1];

/** The system resolves the path, since `..` after a symbolic link cannot be worked out from the text. */
async function locate(location: string): Promise<string> {
  try {
    return await realpath(location);
  } catch (error) {
    if ((error as NodeJS.ErrnoException).code !== 'ENOENT') throw error;
    const [parent, name] = [path.dirname(location), path.basename(location)];
    if (name === '..' || parent === location) throw error;
    // This may be a link to nothing, which writing replaces and reading fails on.
    return path.join(await locate(parent), name);
  }
}

async function locateWithin(location: string, directories: readonly string[]): Promise<string | undefined> {
  const real = await locate(location).catch(() => undefined);
  for (const directory of directories) {
    const root = await realpath(directory).catch(() => undefined);
    if (root !== undefined && real !== root && real?.startsWith(path.join(root, path.sep))) return real;
  }
  return undefined;
}

async function withFile(
  file: string,
  flags: string | number,
  work: (handle: FileHandle) => Promise<void>,
  mode?: number,
): Promise<void> {
  const handle = await open(file, flags, mode);
  await work(handle).finally(() => handle.close());
}

/** Holds no file open, so a data set may have any number. */
class StagedOutput implements Staging {
  byteCount = 0;
  readonly #root: string;
  readonly #files = new Set<string>();
  readonly #directories = new Set<string>();

  constructor(
    readonly shownPath: string,
    readonly realPath: string,
    /** Where it lies until the commit. */
    directory: string,
    readonly kind: Kind,
    /** The permissions of what it replaces. */
    readonly mode: number | undefined,
  ) {
    this.#root = path.join(directory, `.lexicol-${crypto.randomUUID()}.tmp`);
  }

  get fileCount(): number {
    return this.#files.size;
  }

  append(names: readonly string[], bytes: Uint8Array): Promise<void> {
    return attempt('write', path.join(this.shownPath, ...names), this.#append(names, bytes));
  }

  commit(): Promise<void> {
    return attempt('write', this.shownPath, this.#commit());
  }

  abandon(): Promise<void> {
    return rm(this.#root, { recursive: true, force: true }).catch(() => undefined);
  }

  /** Fails where the file system takes two names for one, as it may for `a` and `A`. */
  async #makeDirectory(directory: string): Promise<void> {
    if (this.#directories.has(directory)) return;
    await mkdir(directory);
    this.#directories.add(directory);
  }

  async #append(names: readonly string[], bytes: Uint8Array): Promise<void> {
    const file = path.join(this.#root, ...names);
    for (const depth of names.keys())
      await this.#makeDirectory(path.join(this.#root, ...names.slice(0, depth)));
    // Gzip members end to end are one gzip file.
    const written = this.kind === 'gzip' ? await promisify((await import('node:zlib')).gzip)(bytes) : bytes;
    const flags = this.#files.has(file) ? constants.O_WRONLY | constants.O_APPEND : 'wx';
    const isPrivateUntilCommit = this.mode !== undefined && names.length === 0;
    await withFile(
      file,
      flags,
      (handle) => handle.writeFile(written),
      isPrivateUntilCommit ? 0o600 : undefined,
    );
    this.#files.add(file);
    this.byteCount += written.length;
  }

  async #commit(): Promise<void> {
    if (this.kind === 'directory') await this.#makeDirectory(this.#root);
    for (const file of this.#files) await withFile(file, 'r+', (handle) => handle.sync());
    for (const directory of this.#directories) await syncDirectory(directory);
    if (this.mode !== undefined) await chmod(this.#root, this.mode);
    await mkdir(path.dirname(this.realPath), { recursive: true });
    await rename(this.#root, this.realPath);
    for (let named = this.realPath; named !== path.dirname(this.#root); named = path.dirname(named))
      await syncDirectory(path.dirname(named));
  }
}

async function checkReplaceable(real: string, present: Stats, kind: Kind): Promise<void> {
  if (kind !== 'directory') {
    if (!present.isFile())
      throw new Error(present.isDirectory() ? 'it is a directory' : 'it is not a regular file');
  } else if (!present.isDirectory() || (await readdir(real)).length > 0) {
    throw new Error('a data set needs a new or empty directory');
  }
}

async function stage(location: string, kind: Kind): Promise<Staging> {
  const real = await locate(location);
  const present = await stat(real).catch(() => undefined);
  if (present) await checkReplaceable(real, present, kind);
  // A data set's missing parents are made at its commit, so that a failure leaves none.
  let directory = path.dirname(real);
  while (kind === 'directory' && !(await stat(directory).catch(() => undefined)))
    directory = path.dirname(directory);
  return new StagedOutput(location, real, directory, kind, present && present.mode & 0o777);
}

export const nodeOutputHost: OutputHost = {
  stage: (location, kind) => attempt('write', location, stage(location, kind)),
  absolute: (location) => path.resolve(location),
  locateWithin,
};
