import { columnBytes } from '../column/encode-segment.js';
import type { SegmentColumn } from '../column/segment.js';
import type { Dictionary } from '../dictionary/dictionary.js';
import type { Relabelling } from '../dictionary/relabelling.js';
import { type Block, type BlockReader, type Codec, isHeld } from './block.js';
import type { Cache } from './cache.js';
import { columnCodec, deltaCodec, dictionaryCodec, relabellingCodec } from './codecs.js';
import { relabelCodes } from './relabel-codes.js';
import type { RelabelStep, StoredDictionary } from './state.js';
import { assert } from '../base/errors.js';

/** What is written fills the cache up to here only. A long load would push out what queries use, and needs room itself. */
const WRITTEN_SHARE = 1 / 4;
const SMALL_COLUMN_BYTES = 2 ** 16;

/** A cached column, whose code table may have been brought past the epoch of its block. */
interface CachedColumn {
  readonly column: SegmentColumn;
  /** The block of the last step that was applied. Epochs would not do: an undone draft's are used again. */
  readonly stepId: number | undefined;
}

function lastStepId(epoch: number, history: readonly RelabelStep[]): number | undefined {
  const last = history.at(-1);
  return last && last.epoch > epoch ? last.block.id : undefined;
}

function versionOf({ base, deltas }: StoredDictionary): number {
  assert(base, 'a dictionary is saved or unsaved');
  return (deltas.at(-1) ?? base).version;
}

/** Turns blocks into the values that queries read, through one store's cache. */
export class Loader {
  /** Finds a version that has left the cache, or never fitted, for as long as anything still uses it. */
  readonly #dictionaries = new Map<number, WeakRef<Dictionary>>();
  readonly #collected = new FinalizationRegistry<number>((version) => {
    if (!this.#dictionaries.get(version)?.deref()) this.#dictionaries.delete(version);
  });
  readonly #loadingDictionaries = new Map<number, Promise<Dictionary>>();

  constructor(
    readonly blocks: BlockReader,
    readonly cache: Cache,
  ) {}

  async value<T>(block: Block<T>, codec: Codec<T>): Promise<T> {
    if (isHeld(block)) return block.value;
    const cached = this.cache.get(block.id) as T | undefined;
    if (cached) return cached;
    const value = await this.blocks.read(block, codec);
    this.keep(block, value, codec);
    return value;
  }

  keep<T>(block: Block<T>, value: T, codec: Codec<T>): void {
    if (!isHeld(block)) this.cache.set(block.id, value, codec.byteLength(value));
  }

  /** As `column`, if that needs no work. */
  readyColumn(
    block: Block<SegmentColumn>,
    epoch: number,
    history: readonly RelabelStep[],
  ): SegmentColumn | undefined {
    const stepId = lastStepId(epoch, history);
    if (stepId === undefined && isHeld(block)) return block.value;
    const cached = this.cache.get(block.id) as CachedColumn | undefined;
    return cached && cached.stepId === stepId ? cached.column : undefined;
  }

  /** A column in the codes that `history` ends with, given the `epoch` that it was written in. */
  async column(
    block: Block<SegmentColumn>,
    epoch: number,
    history: readonly RelabelStep[],
  ): Promise<SegmentColumn> {
    const ready = this.readyColumn(block, epoch, history);
    if (ready) return ready;
    const stepId = lastStepId(epoch, history);
    const cached = this.cache.get(block.id) as CachedColumn | undefined;
    const reached =
      cached?.stepId === undefined ? epoch : history.find((step) => step.block.id === cached.stepId)?.epoch;
    let column = cached && reached !== undefined ? cached.column : await this.blocks.read(block, columnCodec);
    if (column.kind === 'text' && stepId !== undefined) {
      const start = history.findIndex((step) => step.epoch > (reached ?? epoch));
      const isOwn = !isHeld(block) && column !== cached?.column;
      const codes = relabelCodes(column.codes, await this.#relabellingsFrom(history, start), isOwn);
      if (codes !== column.codes) column = { ...column, codes };
    }
    this.#cacheColumn(block, column, stepId);
    return column;
  }

  /** For a column that was just written. A small one is kept in any case, since a later commit will merge it. */
  keepColumn(block: Block<SegmentColumn>, column: SegmentColumn): void {
    const hasRoom = this.cache.byteLength < WRITTEN_SHARE * this.cache.limitBytes;
    if (hasRoom || columnBytes(column) < SMALL_COLUMN_BYTES) this.#cacheColumn(block, column);
  }

  #cacheColumn(block: Block<SegmentColumn>, column: SegmentColumn, stepId?: number): void {
    if (isHeld(block) && stepId === undefined) return;
    this.cache.set(block.id, { column, stepId } satisfies CachedColumn, columnBytes(column));
  }

  async dictionary(stored: StoredDictionary): Promise<Dictionary> {
    if (stored.unsaved) return stored.unsaved.dictionary;
    if (stored.base && isHeld(stored.base.block)) return stored.base.block.value;
    const version = versionOf(stored);
    const known = this.#dictionaries.get(version)?.deref();
    if (known) return this.keepDictionary(stored, known);
    // If another reader's loading fails, perhaps because it let go of its snapshot, this one tries for itself.
    const shared = this.#loadingDictionaries.get(version);
    if (shared) return shared.catch(() => this.dictionary(stored));
    const loading = this.#loadDictionary(stored).finally(() => this.#loadingDictionaries.delete(version));
    this.#loadingDictionaries.set(version, loading);
    return loading;
  }

  /** Versions share most of their memory, so the cache holds only the one that was used last. */
  keepDictionary(stored: StoredDictionary, dictionary: Dictionary): Dictionary {
    if (stored.base && isHeld(stored.base.block)) return dictionary;
    const version = versionOf(stored);
    if (this.#dictionaries.get(version)?.deref() !== dictionary) {
      this.#dictionaries.set(version, new WeakRef(dictionary));
      this.#collected.register(dictionary, version);
    }
    if (this.cache.get(stored.id) !== dictionary)
      this.cache.set(stored.id, dictionary, dictionary.byteLength);
    return dictionary;
  }

  /** Starts from the newest earlier version that is in memory, or else from the base. */
  async #loadDictionary(stored: StoredDictionary): Promise<Dictionary> {
    const { base, deltas } = stored;
    assert(base, 'a dictionary is saved or unsaved');
    const inMemory = [base, ...deltas].map(({ version }) => this.#dictionaries.get(version)?.deref());
    const appliedCount = inMemory.findLastIndex((dictionary) => dictionary !== undefined);
    const [start, missing] = await Promise.all([
      inMemory[appliedCount] ?? this.blocks.read(base.block, dictionaryCodec),
      Promise.all(
        deltas.slice(Math.max(0, appliedCount)).map(({ block }) => this.blocks.read(block, deltaCodec)),
      ),
    ]);
    return this.keepDictionary(stored, start.applyDeltas(missing));
  }

  /**
   * The steps from `start` on, composed in aligned runs of 1, 2, 4, ... steps. All segments share those runs,
   * and each needs only a logarithmic number of them, however many relabellings it has missed.
   */
  async #relabellingsFrom(history: readonly RelabelStep[], start: number): Promise<Relabelling[]> {
    const relabellings: Relabelling[] = [];
    while (start < history.length) {
      let count = 1;
      while (start % (2 * count) === 0 && start + 2 * count <= history.length) count *= 2;
      relabellings.push(await this.composed(history.slice(start, (start += count))));
    }
    return relabellings;
  }

  /** One relabelling that does what some consecutive steps do. */
  async composed(steps: readonly RelabelStep[]): Promise<Relabelling> {
    if (steps.length === 1) return this.value(steps[0].block, relabellingCodec);
    const key = `${steps[0].block.id}-${steps[steps.length - 1].block.id}`;
    const cached = this.cache.get(key) as Relabelling | undefined;
    if (cached) return cached;
    const half = steps.length >> 1;
    const relabelling = (await this.composed(steps.slice(0, half))).followedBy(
      await this.composed(steps.slice(half)),
    );
    this.cache.set(key, relabelling, relabellingCodec.byteLength(relabelling));
    return relabelling;
  }
}
