// A table's two long lists, its segments and its bulk ids, are stored in pages, and a commit writes only the
// pages that it changed. A page is a MessagePack array of items:
//
//   bulk id  = string
//   segment  = [rowCount, deletedCount, block | nil, column[]]
//   column   = [nullCount, min, max, epoch, block | nil]
//   block    = [id, packId, offset, byteLength, checksum]
import { decode, encode } from '@msgpack/msgpack';
import { assert } from '../../base/errors.js';
import { type Block, type BlockReader, type Codec, isHeld, type PackedBlock } from '../block.js';
import type { Page, StoredSegment } from '../state.js';

export type BlockRecord = readonly [number, number, number, number, number];
type ColumnRecord = readonly [number, number, number, number, BlockRecord | null];
type SegmentRecord = readonly [number, number, BlockRecord | null, readonly ColumnRecord[]];

export interface PageFormat<Item> extends Pick<Codec<readonly Item[]>, 'serialize' | 'deserialize'> {
  readonly maxItems: number;
}

export function blockRecord(block: Block<unknown>): BlockRecord {
  assert(!isHeld(block), 'a committed block is in a pack');
  return [block.id, block.packId, block.offset, block.byteLength, block.checksum];
}

export function blockFrom([id, packId, offset, byteLength, checksum]: BlockRecord): PackedBlock {
  return { id, packId, offset, byteLength, checksum };
}

function segmentRecord({ rowCount, deletedCount, deleted, columns }: StoredSegment): SegmentRecord {
  return [
    rowCount,
    deletedCount,
    deleted && blockRecord(deleted),
    columns.map(({ nullCount, min, max, epoch, block }) => [
      nullCount,
      min,
      max,
      epoch,
      block && blockRecord(block),
    ]),
  ];
}

function segmentFrom([rowCount, deletedCount, deleted, columns]: SegmentRecord): StoredSegment {
  return {
    rowCount,
    deletedCount,
    deleted: deleted && blockFrom(deleted),
    columns: columns.map(([nullCount, min, max, epoch, block]) => ({
      nullCount,
      min,
      max,
      epoch,
      block: block && blockFrom(block),
    })),
  };
}

export const segmentPages: PageFormat<StoredSegment> = {
  maxItems: 64,
  serialize: (segments) => [encode(segments.map(segmentRecord))],
  deserialize: (bytes) => (decode(bytes) as SegmentRecord[]).map(segmentFrom),
};

export const bulkIdPages: PageFormat<string> = {
  maxItems: 256,
  serialize: (bulkIds) => [encode(bulkIds)],
  deserialize: (bytes) => decode(bytes) as string[],
};

/** Gives a function that reads a list's pages, and takes those that are `known` from memory. */
export function readPages<Item>(
  blocks: BlockReader,
  format: PageFormat<Item>,
  known: readonly Page<Item>[],
): (records: readonly BlockRecord[]) => Promise<Page<Item>[]> {
  const itemsById = new Map(known.map((page) => [page.block.id, page.items]));
  return (records) =>
    Promise.all(
      records.map(blockFrom).map(async (block) => ({
        block,
        items: itemsById.get(block.id) ?? (await blocks.read(block, format)),
      })),
    );
}

/** Pages for `items`, reusing `old` ones. Every page but the last is at least half full. */
export async function writePages<Item>(
  items: readonly Item[],
  old: readonly Page<Item>[],
  format: PageFormat<Item>,
  write: (parts: Uint8Array[]) => Promise<PackedBlock>,
): Promise<Page<Item>[]> {
  const byFirstItem = new Map(old.map((page) => [page.items[0], page]));
  const minItems = format.maxItems / 2;
  const pages: Page<Item>[] = [];
  let pagedCount = 0;

  async function writeUpTo(end: number): Promise<void> {
    for (let left = Math.ceil((end - pagedCount) / format.maxItems); left > 0; left--) {
      const stretch = items.slice(pagedCount, (pagedCount += Math.ceil((end - pagedCount) / left)));
      pages.push({ block: await write(format.serialize(stretch)), items: stretch });
    }
  }

  function reusableAt(start: number): Page<Item> | undefined {
    const page = byFirstItem.get(items[start]);
    if (!page || (start > pagedCount && start - pagedCount < minItems)) return undefined;
    if (page.items.length < minItems && start + page.items.length < items.length) return undefined;
    return page.items.every((item, index) => item === items[start + index]) ? page : undefined;
  }

  for (let start = 0; start < items.length;) {
    const page = reusableAt(start);
    if (page && start > pagedCount) await writeUpTo(start);
    start += page?.items.length ?? 1;
    if (page) {
      pages.push(page);
      pagedCount = start;
    }
  }
  await writeUpTo(items.length);
  return pages;
}
