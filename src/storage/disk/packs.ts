import { LexicolError } from '../../base/errors.js';
import { Pacer } from '../../base/pacer.js';
import { sharedArray } from '../../base/shared-memory.js';
import { type Block, type BlockReader, type Decoder, isHeld, type PackedBlock } from '../block.js';
import { packName } from './file-names.js';
import { damaged, type FileReader, type Files } from '../files.js';
import { checksumOf, decodeFrameHeader, FRAME_HEADER_BYTES, type FrameHeader } from './frame.js';
import type { PackWriter } from './pack-writer.js';

/** Columns are read into buffers that serve again, since touching fresh memory costs more than the read. */
const ROOM_BYTES = 2 ** 19;
const SPARE_ROOMS = 4;
const spareRooms: Uint8Array[] = [];

/** Reads blocks from a store's pack files, and lets go of each pack when the last state that uses it has gone. */
export class Packs implements BlockReader {
  /** The packs that the present draft is writing. */
  readonly writing = new Map<number, PackWriter>();
  readonly #readers = new Map<number, Promise<FileReader | undefined>>();
  readonly #useCounts = new Map<number, number>();
  #discarding: Promise<unknown> = Promise.resolve();
  #closed = false;

  /** The packs' owner removes those that are no longer used. Others only close them. */
  constructor(
    readonly files: Files,
    readonly isOwner: boolean,
  ) {}

  async read<T>(block: Block<T>, codec: Decoder<T>): Promise<T> {
    if (isHeld(block)) return block.value;
    const frameBytes = FRAME_HEADER_BYTES + block.byteLength;
    const isLent = codec.copiesBytes && frameBytes > ROOM_BYTES / 32 && frameBytes <= ROOM_BYTES;
    const lent = isLent ? (spareRooms.pop() ?? new Uint8Array(ROOM_BYTES)) : undefined;
    const bytes = await this.readBytes(block, codec.keepsBytes ? sharedArray(Uint8Array, frameBytes) : lent);
    try {
      return codec.deserialize(bytes);
    } catch (cause) {
      if (!(cause instanceof LexicolError && cause.code === 'CORRUPT')) throw cause;
      throw this.#damaged(
        block.packId,
        `the block at byte ${block.offset} cannot be read (${cause.message})`,
      );
    } finally {
      if (lent && spareRooms.length < SPARE_ROOMS) spareRooms.push(lent);
    }
  }

  async readBytes(
    { packId, offset, ...expected }: Omit<PackedBlock, 'id'>,
    room?: Uint8Array,
  ): Promise<Uint8Array> {
    const frame = await this.#readExactly(packId, offset, FRAME_HEADER_BYTES + expected.byteLength, room);
    const { byteLength, checksum } = decodeFrameHeader(frame);
    const bytes = frame.subarray(FRAME_HEADER_BYTES);
    const framed = byteLength === expected.byteLength && checksum === expected.checksum;
    if (framed && checksum === (await checksumOf([bytes], new Pacer()))) return bytes;
    throw this.#damaged(packId, `the block at byte ${offset} does not match its checksum`);
  }

  /** Checks every byte of a pack, also those of blocks that are no longer used. */
  async check(packId: number, byteLength: number, pacer: Pacer): Promise<void> {
    for (let offset = 0; offset < byteLength;) {
      const header: FrameHeader = decodeFrameHeader(
        await this.#readExactly(packId, offset, FRAME_HEADER_BYTES),
      );
      const end = offset + FRAME_HEADER_BYTES + header.byteLength;
      if (header.byteLength === 0 || end > byteLength) {
        throw this.#damaged(packId, `the block at byte ${offset} has an impossible length`);
      }
      await this.readBytes({ packId, offset, ...header });
      await pacer.checkpoint();
      offset = end;
    }
    const excess = await (await this.open(packId))?.read(byteLength, 1);
    if (excess?.length) throw this.#damaged(packId, 'it is longer than it was written');
  }

  /** The pack stays open until it is discarded. Undefined if it is missing. */
  async open(packId: number): Promise<FileReader | undefined> {
    if (this.#closed) throw new LexicolError('CLOSED', 'The store has been closed.');
    let opening = this.#readers.get(packId);
    if (!opening) this.#readers.set(packId, (opening = this.files.open(packName(packId))));
    let reader: FileReader | undefined;
    try {
      return (reader = await opening);
    } finally {
      if (!reader) this.#readers.delete(packId);
    }
  }

  retain(packIds: Iterable<number>): void {
    for (const packId of packIds) this.#useCounts.set(packId, (this.#useCounts.get(packId) ?? 0) + 1);
  }

  /** Undoes one `retain`. Resolves when the packs that it frees are gone, and never fails. */
  async release(packIds: Iterable<number>): Promise<void> {
    if (this.#closed) return;
    const unused: number[] = [];
    for (const packId of packIds) {
      const useCount = (this.#useCounts.get(packId) ?? 0) - 1;
      if (useCount > 0) this.#useCounts.set(packId, useCount);
      else if (this.#useCounts.delete(packId)) unused.push(packId);
    }
    // A pack that cannot be removed now is removed when the store is next opened.
    const discards = Promise.allSettled(unused.map((packId) => this.#discard(packId)));
    this.#discarding = this.#discarding.then(() => discards);
    await discards;
  }

  async close(): Promise<void> {
    this.#closed = true;
    await Promise.allSettled([
      this.#discarding,
      ...[...this.#readers.keys()].map((id) => this.#closeReader(id)),
    ]);
  }

  async #discard(packId: number): Promise<void> {
    await this.#closeReader(packId);
    if (this.isOwner) await this.files.remove(packName(packId));
  }

  async #closeReader(packId: number): Promise<void> {
    const opening = this.#readers.get(packId);
    this.#readers.delete(packId);
    await (await opening)?.close();
  }

  async #readExactly(
    packId: number,
    offset: number,
    byteLength: number,
    room?: Uint8Array,
  ): Promise<Uint8Array> {
    await this.writing.get(packId)?.flush();
    if (!this.#useCounts.has(packId)) throw new LexicolError('CLOSED', 'The snapshot has been released.');
    const reader = await this.open(packId);
    if (!reader) throw this.#damaged(packId, 'it is missing');
    const bytes = await reader.read(offset, byteLength, room);
    if (bytes.length < byteLength) throw this.#damaged(packId, 'it is shorter than it was written');
    return bytes;
  }

  #damaged(packId: number, how: string): LexicolError {
    return damaged(this.files, packName(packId), how);
  }
}
