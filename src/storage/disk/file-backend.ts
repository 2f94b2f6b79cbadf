import { LexicolError } from '../../base/errors.js';
import { printable } from '../../base/printable.js';
import type { Backend, Batch, Pin } from '../backend.js';
import type { Block, Decoder } from '../block.js';
import { MANIFEST_NAME, NEXT_MANIFEST_NAME } from './file-names.js';
import { damaged, type Files } from '../files.js';
import { findManifest, notAStore, removeLeftovers } from './folder.js';
import {
  type ManifestFile,
  manifestFile,
  publishManifest,
  readManifestFile,
  stageManifest,
} from './manifest-file.js';
import { decodeManifest, encodeManifest, type Manifest, manifestOf, readState } from './manifest.js';
import { PackBatch } from './pack-batch.js';
import { Packs } from './packs.js';
import { emptyPacks, liveBytesByPack, packsToEmpty } from './repack.js';
import { EMPTY_STATE, type StoredTable, type StoreState } from '../state.js';

/** Until a commit's own pack has this size, its dead blocks can wait for a later commit. */
const NEGLIGIBLE_BYTES = 2 ** 20;

/** One commit, while it is the latest or is pinned. It keeps its packs for that long. */
interface Commit {
  readonly file: ManifestFile;
  readonly manifest: Manifest;
  /** Read on first use. */
  state?: StoreState;
  pinCount: number;
}

function packIdsOf(manifest: Manifest): number[] {
  return manifest.packs.map(([packId]) => packId);
}

async function createStore(files: Files): Promise<ManifestFile> {
  const manifest = manifestOf(EMPTY_STATE, { storeId: crypto.randomUUID(), nextId: 1, packs: [] });
  const file = manifestFile(0, encodeManifest(manifest));
  await stageManifest(files, file);
  await publishManifest(files);
  return file;
}

/** A store in pack files under a manifest. */
export class FileBackend implements Backend {
  readonly packs: Packs;
  readonly #files: Files;
  /** Absent in a read-only store. */
  readonly #unlock: (() => Promise<void>) | undefined;
  readonly #commits = new Set<Commit>();
  #latest: Commit;
  /** Kept until `#latest` moves on: failed commits that may be on disk, or those that a reader was too late for. */
  readonly #doubtful: Commit[] = [];
  #nextId: number;
  #commitNumber: number;
  #loading: Promise<unknown> = Promise.resolve();

  private constructor(files: Files, file: ManifestFile, unlock?: () => Promise<void>) {
    this.#files = files;
    this.#unlock = unlock;
    this.packs = new Packs(files, unlock !== undefined);
    this.#latest = this.#track(file, decodeManifest(file.body));
    this.#nextId = this.#latest.manifest.nextId;
    this.#commitNumber = file.commitNumber;
  }

  static async open(files: Files, readOnly: boolean): Promise<FileBackend> {
    const found = await findManifest(files);
    if (readOnly) {
      if (!found) throw notAStore(files, 'it is empty');
      return new FileBackend(files, found);
    }
    const unlock = await files.lock();
    try {
      // Another writer may have committed before the lock was ours.
      const backend = new FileBackend(
        files,
        (await findManifest(files)) ?? (await createStore(files)),
        unlock,
      );
      await removeLeftovers(files, backend.#latest.manifest);
      return backend;
    } catch (error) {
      await unlock().catch(() => undefined);
      throw error;
    }
  }

  /** Of the latest commit that this process has seen. */
  get packBytes(): Manifest['packs'] {
    return this.#latest.manifest.packs;
  }

  read<T>(block: Block<T>, codec: Decoder<T>): Promise<T> {
    return this.packs.read(block, codec);
  }

  async pin(): Promise<Pin> {
    while (!this.#unlock || !this.#latest.state) {
      const loading = this.#loading.then(() => this.#loadLatest());
      this.#loading = loading.catch(() => undefined);
      if (await loading) break;
    }
    const commit = this.#latest;
    const { state = EMPTY_STATE, manifest } = commit;
    commit.pinCount++;
    return { state, nextId: manifest.nextId, packBytes: manifest.packs, release: () => this.#unpin(commit) };
  }

  begin(): Batch {
    const batch = new PackBatch(this.packs, () => this.#nextId++);
    return {
      serializes: true,
      scratch: batch.scratch,
      writtenBytes: () => batch.writtenBytes,
      spareBytes: () => this.#spareBytes(batch),
      newId: batch.newId,
      write: (value, codec) => batch.write(value, codec),
      commit: (state) => this.#commit(batch, state),
      end: () => batch.end(),
    };
  }

  async close(): Promise<void> {
    const kept = [this.#latest, ...this.#doubtful];
    for (const commit of this.#commits) if (!kept.includes(commit)) await this.#forget(commit);
    await this.packs.close();
    await this.#unlock?.();
  }

  #track(file: ManifestFile, manifest: Manifest, state?: StoreState): Commit {
    const commit = { file, manifest, state, pinCount: 1 };
    this.#commits.add(commit);
    this.packs.retain(packIdsOf(manifest));
    return commit;
  }

  async #unpin(commit: Commit): Promise<void> {
    if (--commit.pinCount === 0) await this.#forget(commit);
  }

  async #forget(commit: Commit): Promise<void> {
    if (this.#commits.delete(commit)) await this.packs.release(packIdsOf(commit.manifest));
  }

  async #advanceTo(commit: Commit): Promise<void> {
    const replaced = [this.#latest, ...this.#doubtful.splice(0)];
    this.#latest = commit;
    await Promise.all(replaced.map((old) => this.#unpin(old)));
  }

  /** Gives the latest commit its state. Returns false if the writer's process got in between. */
  async #loadLatest(): Promise<boolean> {
    const latest = this.#latest;
    if (this.#unlock) {
      latest.state ??= await readState(latest.manifest, this.packs, EMPTY_STATE);
      return true;
    }
    const file = await this.#readManifest(latest.file);
    if (file === latest.file && latest.state) return true;
    const commit = this.#track(file, decodeManifest(file.body));
    try {
      if (
        commit.manifest.storeId !== latest.manifest.storeId ||
        file.commitNumber < latest.file.commitNumber
      ) {
        const place = printable(this.#files.location);
        throw new LexicolError('IO_ERROR', `The store at ${place} was replaced by another. Open it again.`);
      }
      // The writer knows nothing of this process. A file that is open stays readable when the writer removes it.
      const readers = await Promise.all(packIdsOf(commit.manifest).map((packId) => this.packs.open(packId)));
      if (readers.includes(undefined) && (await this.#readManifest(file)) !== file) {
        // Holding on to what did open makes the next try short, however fast the writer commits.
        this.#doubtful.push(commit);
        return false;
      }
      commit.state = await readState(commit.manifest, this.packs, latest.state ?? EMPTY_STATE);
    } catch (error) {
      await this.#unpin(commit);
      throw error;
    }
    await this.#advanceTo(commit);
    return true;
  }

  async #readManifest(known: ManifestFile): Promise<ManifestFile> {
    const file = await readManifestFile(this.#files, known);
    if (!file) throw damaged(this.#files, MANIFEST_NAME, 'it is missing');
    return file;
  }

  async #commit(batch: PackBatch, draft: StoreState): Promise<void> {
    const state = await this.#repack(batch, await writeChangedPages(batch, draft, this.#latest.state));
    const liveBytes = liveBytesByPack(state);
    const packs = [...this.packBytes, ...batch.packBytes].filter(([id]) => liveBytes.has(id));
    await batch.sync(liveBytes);
    const manifest = manifestOf(state, {
      storeId: this.#latest.manifest.storeId,
      nextId: this.#nextId,
      packs,
    });
    const commit = this.#track(await this.#stage(manifest), manifest, state);
    try {
      await publishManifest(this.#files);
    } catch (error) {
      this.#doubtful.push(commit);
      await this.#takeBack(error);
      throw error;
    }
    await this.#advanceTo(commit);
  }

  #spareBytes(batch: PackBatch): number {
    return batch.spareBytes(this.#latest.manifest.packs.reduce((sum, [, byteLength]) => sum + byteLength, 0));
  }

  async #repack(batch: PackBatch, state: StoreState): Promise<StoreState> {
    const own = batch.packBytes.filter(([, byteLength]) => byteLength > NEGLIGIBLE_BYTES);
    const packIds = packsToEmpty(
      liveBytesByPack(state),
      new Map([...this.packBytes, ...own]),
      this.#spareBytes(batch),
    );
    if (packIds.size === 0) return state;
    for (const packId of packIds) batch.closePack(packId);
    const moved = await emptyPacks(state, packIds, async (block) =>
      batch.writeParts([await this.packs.readBytes(block)], block.id),
    );
    return writeChangedPages(batch, moved, state);
  }

  async #stage(manifest: Manifest): Promise<ManifestFile> {
    const file = manifestFile(++this.#commitNumber, encodeManifest(manifest));
    try {
      await stageManifest(this.#files, file);
    } catch (error) {
      await this.#files.remove(NEXT_MANIFEST_NAME).catch(() => undefined);
      throw error;
    }
    return file;
  }

  /** A failed commit's manifest may be in place. Publishes the latest good one again. */
  async #takeBack(cause: unknown): Promise<void> {
    const manifest = { ...this.#latest.manifest, nextId: this.#nextId };
    try {
      const file = await this.#stage(manifest);
      await publishManifest(this.#files);
      await this.#advanceTo(this.#track(file, manifest, this.#latest.state));
    } catch {
      throw new LexicolError(
        cause instanceof LexicolError ? cause.code : 'IO_ERROR',
        `${(cause as Error).message} The commit could not be taken back either: unless a later one succeeds, ` +
          'the store may hold all of it or none of it when it is next opened.',
        { cause },
      );
    }
  }
}

async function writeChangedPages(
  batch: PackBatch,
  state: StoreState,
  paged?: StoreState,
): Promise<StoreState> {
  const unchanged = new Set(paged?.tables);
  const tables: StoredTable[] = [];
  for (const table of state.tables) tables.push(unchanged.has(table) ? table : await batch.writePages(table));
  return { ...state, tables };
}
