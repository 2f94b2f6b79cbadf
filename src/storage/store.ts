import { LexicolError } from '../base/errors.js';
import { Pacer } from '../base/pacer.js';
import { CALLING_THREAD, type Threads } from '../base/threads.js';
import type { DictionaryOptions } from '../dictionary/dictionary.js';
import { type Backend, MemoryBackend, type Pin } from './backend.js';
import { Cache } from './cache.js';
import type { Draft } from './draft.js';
import { FileBackend } from './disk/file-backend.js';
import type { Files } from './files.js';
import { describe, type StoreInfo } from './info.js';
import { Loader } from './loader.js';
import type { Snapshot } from './snapshot.js';
import { StateSnapshot } from './state-snapshot.js';
import type { VerifyReport } from './verify.js';

export const DEFAULT_MEMORY_LIMIT = 4 * 2 ** 30;
/** The rest of the limit is left to loads, to batches under way, and to evicted data that the garbage collector has yet to free. */
const CACHE_SHARE = 0.5;
/** Verifying reads each column once, and needs a cache only for relabellings. */
const VERIFY_CACHE_BYTES = 64 * 2 ** 20;

export interface StoreOptions {
  readonly readOnly?: boolean;
  /** In bytes. The cache takes up to half of it. */
  readonly memoryLimit?: number;
  /** The default is the calling thread alone. */
  readonly threads?: Threads;
  /** For the dictionaries that are made from now on. */
  readonly dictionaryOptions?: DictionaryOptions;
}

/** Keeps its state's files from being removed until it is released. Releasing twice does no harm. */
export interface PinnedSnapshot extends Snapshot {
  release(): void;
}

/** Tables and dictionaries that change by atomic commits and are read through snapshots. */
export class Store {
  readonly #backend: Backend;
  readonly #loader: Loader;
  /** Settles when the last write in the queue has ended. */
  #lastWrite: Promise<unknown> = Promise.resolve();
  #closing: Promise<void> | undefined;

  private constructor(
    backend: Backend,
    memoryLimit: number,
    readonly readOnly: boolean,
    readonly threads: Threads,
    readonly dictionaryOptions: DictionaryOptions,
  ) {
    this.#backend = backend;
    this.#loader = new Loader(backend, new Cache(memoryLimit * CACHE_SHARE));
  }

  /** Without `files` the store lives in memory. An empty folder becomes a store, unless `readOnly`. */
  static async open(files: Files | undefined, options: StoreOptions = {}): Promise<Store> {
    const { readOnly = false, memoryLimit = DEFAULT_MEMORY_LIMIT } = options;
    if (typeof memoryLimit !== 'number' || !(memoryLimit > 0)) {
      throw new LexicolError('INVALID_ARGUMENT', 'memoryLimit must be a positive number of bytes.');
    }
    return new Store(
      files ? await FileBackend.open(files, readOnly) : new MemoryBackend(),
      memoryLimit,
      readOnly,
      options.threads ?? CALLING_THREAD,
      options.dictionaryOptions ?? {},
    );
  }

  /** The latest commit, also if another process made it. Never waits for a writer. */
  async snapshot(): Promise<PinnedSnapshot> {
    this.#checkOpen();
    const pin = await this.#backend.pin();
    let released = false;
    return Object.assign(new StateSnapshot(pin.state, this.#loader), {
      release(): void {
        if (!released) void pin.release();
        released = true;
      },
    });
  }

  /**
   * Runs `work` after all earlier writes, so `work` must not wait for another write. Commits its draft, durably,
   * when it resolves, and leaves no trace when it throws.
   */
  async write<T>(work: (draft: Draft) => Promise<T>): Promise<T> {
    this.#checkOpen();
    if (this.readOnly) throw new LexicolError('READ_ONLY', 'The store was opened read-only.');
    const writing = this.#lastWrite.then(() => this.#withPin((pin) => this.#runWrite(pin, work)));
    this.#lastWrite = writing.catch(() => undefined);
    return writing;
  }

  /** Makes the cache smaller by what queries now hold. */
  lendMemory(byteLength: number): void {
    this.#loader.cache.lend(byteLength);
  }

  /** Reads no column and no dictionary. */
  async info(): Promise<StoreInfo> {
    this.#checkOpen();
    return this.#withPin((pin) => Promise.resolve(describe(pin, this.#loader.cache)));
  }

  /** Reads everything afresh, past the cache. Damage is reported, not thrown. */
  async verify(pacer = new Pacer()): Promise<VerifyReport> {
    this.#checkOpen();
    const { verifyFiles, verifyMemory } = await import('./verify.js');
    const backend = this.#backend;
    if (backend instanceof FileBackend) return verifyFiles(backend.packs.files, VERIFY_CACHE_BYTES, pacer);
    return verifyMemory(backend, VERIFY_CACHE_BYTES, pacer);
  }

  /** Writes the latest commit to an empty folder as a store of its own, while reads and writes go on. */
  async backup(target: Files, pacer = new Pacer()): Promise<void> {
    this.#checkOpen();
    return this.#withPin(async (pin) => {
      const { backUp } = await import('./disk/backup.js');
      await backUp(pin, this.#backend, target, pacer);
    });
  }

  /** Waits for the writes in the queue. Snapshots cannot be read afterwards. */
  close(): Promise<void> {
    return (this.#closing ??= this.#lastWrite.then(async () => {
      await this.#backend.close();
      this.#loader.cache.clear();
    }));
  }

  #checkOpen(): void {
    if (this.#closing) throw new LexicolError('CLOSED', 'The store has been closed.');
  }

  async #withPin<T>(work: (pin: Pin) => Promise<T>): Promise<T> {
    const pin = await this.#backend.pin();
    try {
      return await work(pin);
    } finally {
      await pin.release();
    }
  }

  async #runWrite<T>({ state }: Pin, work: (draft: Draft) => Promise<T>): Promise<T> {
    const [{ StateDraft }, { commit }] = await Promise.all([
      import('./change/state-draft.js'),
      import('./change/commit.js'),
    ]);
    const batch = this.#backend.begin();
    const means = {
      batch,
      loader: this.#loader,
      threads: this.threads,
      dictionaryOptions: this.dictionaryOptions,
    };
    const draft = new StateDraft(state, means);
    try {
      const result = await work(draft);
      await draft.end();
      if (draft.catalog !== state) await commit({ ...means, pacer: new Pacer() }, state, draft.catalog);
      return result;
    } finally {
      await draft.end();
      await batch.end();
    }
  }
}
