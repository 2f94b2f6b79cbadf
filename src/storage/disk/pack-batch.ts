import { LexicolError } from '../../base/errors.js';
import { Pacer } from '../../base/pacer.js';
import { Scratch } from '../../base/scratch.js';
import type { BlockWriter, Codec, PackedBlock } from '../block.js';
import { checksumOf, encodeFrameHeader, MAX_BLOCK_BYTES, SELF_CHECKED, totalBytes } from './frame.js';
import { PackWriter } from './pack-writer.js';
import type { Packs } from './packs.js';
import { bulkIdPages, segmentPages, writePages } from './pages.js';
import type { StoredTable } from '../state.js';

/** A pack is rewritten as a whole when most of it is dead, so it should not be huge. */
const FULL_PACK_BYTES = 256 * 2 ** 20;
/** A larger block, a dictionary's base for one, gets a pack of its own, which goes as soon as it is replaced. */
const SHARED_BLOCK_BYTES = 2 * 2 ** 20;

/** With its merges, a commit may write this multiple of its own bytes, this share of the store, or these bytes. */
const ALLOWANCE = { timesOwn: 4, shareOfStore: 0.03, bytes: 512 * 1024 };

/** The new packs of one commit: usually just one, so that the commit syncs one file of data. */
export class PackBatch implements BlockWriter {
  readonly scratch = new Scratch();
  readonly #writers: PackWriter[] = [];
  readonly #pacer = new Pacer();
  #shared: PackWriter | undefined;
  #ended = false;
  #allowedBytes: number | undefined;

  constructor(
    readonly packs: Packs,
    readonly newId: () => number,
  ) {}

  /** The length of each pack so far. */
  get packBytes(): [packId: number, byteLength: number][] {
    return this.#writers.map((writer) => [writer.packId, writer.byteLength]);
  }

  get writtenBytes(): number {
    return this.#writers.reduce((sum, writer) => sum + writer.byteLength, 0);
  }

  /** See `Batch.spareBytes`. */
  spareBytes(storeBytes: number): number {
    const { timesOwn, shareOfStore, bytes } = ALLOWANCE;
    this.#allowedBytes ??= Math.max(timesOwn * this.writtenBytes, shareOfStore * storeBytes, bytes);
    return this.#allowedBytes - this.writtenBytes;
  }

  write<T>(value: T, codec: Codec<T>): Promise<PackedBlock> {
    return this.writeParts(codec.serialize(value), this.newId(), codec.endsWithChecksum);
  }

  async writeParts(
    parts: readonly Uint8Array[],
    id = this.newId(),
    endsWithChecksum = false,
  ): Promise<PackedBlock> {
    const byteLength = totalBytes(parts);
    if (byteLength > MAX_BLOCK_BYTES) {
      throw new LexicolError('LIMIT_EXCEEDED', 'A dictionary cannot take more than 4 GiB on disk.');
    }
    const checksum = endsWithChecksum ? SELF_CHECKED : await checksumOf(parts, this.#pacer);
    const writer = byteLength > SHARED_BLOCK_BYTES ? this.#newWriter() : (this.#shared ??= this.#newWriter());
    const block = { id, packId: writer.packId, offset: writer.byteLength, byteLength, checksum };
    const appended = writer.append([encodeFrameHeader(block), ...parts]);
    if (writer.byteLength >= FULL_PACK_BYTES) this.closePack(writer.packId);
    // Syncing now overlaps with the work that follows.
    if (writer !== this.#shared) void writer.seal();
    await appended;
    return block;
  }

  /** Sends later blocks to another pack. */
  closePack(packId: number): void {
    if (this.#shared?.packId === packId) this.#shared = undefined;
  }

  /** Brings a table's pages up to date. */
  async writePages(table: StoredTable): Promise<StoredTable> {
    const write = (parts: Uint8Array[]): Promise<PackedBlock> => this.writeParts(parts);
    return {
      ...table,
      segmentPages: await writePages(table.segments, table.segmentPages, segmentPages, write),
      bulkIdPages: await writePages(table.bulkIds, table.bulkIdPages, bulkIdPages, write),
    };
  }

  /** Makes the batch's packs durable, names included, as far as they are `used`. */
  async sync(used: ReadonlyMap<number, unknown>): Promise<void> {
    this.#ended = true;
    const writers = this.#writers.filter((writer) => used.has(writer.packId));
    if (writers.length === 0) return;
    await Promise.all(writers.map((writer) => writer.seal()));
    await this.packs.files.syncNames();
  }

  /** Lets go of the batch's packs, which removes those that no committed state has retained. Never fails. */
  async end(): Promise<void> {
    this.#ended = true;
    const writers = this.#writers.splice(0);
    this.#shared = undefined;
    await Promise.all(writers.map((writer) => writer.abandon()));
    this.scratch.release();
    for (const writer of writers) this.packs.writing.delete(writer.packId);
    await this.packs.release(writers.map((writer) => writer.packId));
  }

  #newWriter(): PackWriter {
    if (this.#ended) throw new LexicolError('CLOSED', 'The write has ended.');
    const writer = new PackWriter(this.packs.files, this.newId());
    this.#writers.push(writer);
    this.packs.writing.set(writer.packId, writer);
    this.packs.retain([writer.packId]);
    return writer;
  }
}
