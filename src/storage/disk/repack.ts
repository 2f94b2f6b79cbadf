// Packs are immutable, so space comes back by moving a pack's live blocks elsewhere and removing it.
import { type Block, type Codec, isHeld, type PackedBlock } from '../block.js';
import { bitmapCodec, columnCodec, deltaCodec, dictionaryCodec, relabellingCodec } from '../codecs.js';
import { FRAME_HEADER_BYTES } from './frame.js';
import type { Page, StoredDictionary, StoredSegment, StoredTable, StoreState } from '../state.js';

/** Small packs are joined when this many are of about one size. A read-only process keeps every pack open. */
const JOINED_PACKS = 32;
const SIZE_CLASS_RATIO = 16;
const SMALL_PACK_BYTES = 2 ** 24;

type BytesByPack = Map<number, number>;

/** Gives the block that takes the place of another, which may be that block itself. */
export type MoveBlock = <T>(block: Block<T>, codec: Codec<T>) => Promise<Block<T>>;

function addBytes(sums: BytesByPack, packId: number, byteLength: number): void {
  sums.set(packId, (sums.get(packId) ?? 0) + byteLength);
}

function addBlock(sums: BytesByPack, block: Block<unknown> | null): void {
  if (block && !isHeld(block)) addBytes(sums, block.packId, FRAME_HEADER_BYTES + block.byteLength);
}

export function dictionaryBlocks({ base, deltas, history }: StoredDictionary): Block<unknown>[] {
  return [...(base ? [base] : []), ...deltas, ...history].map((part) => part.block);
}

/** Pages outlive commits, so with their sums at hand a commit need not visit every segment. */
const sumsByPage = new WeakMap<Page<StoredSegment>, BytesByPack>();

function sumsOf(page: Page<StoredSegment>): BytesByPack {
  let sums = sumsByPage.get(page);
  if (sums) return sums;
  sumsByPage.set(page, (sums = new Map<number, number>()));
  addBlock(sums, page.block);
  for (const segment of page.items) {
    addBlock(sums, segment.deleted);
    for (const column of segment.columns) addBlock(sums, column.block);
  }
  return sums;
}

/** The bytes that a state uses of each pack. Its pages must be up to date. */
export function liveBytesByPack(state: StoreState): BytesByPack {
  const sums: BytesByPack = new Map();
  for (const table of state.tables) {
    for (const page of table.segmentPages)
      sumsOf(page).forEach((bytes, packId) => addBytes(sums, packId, bytes));
    for (const page of table.bulkIdPages) addBlock(sums, page.block);
  }
  for (const block of state.dictionaries.flatMap(dictionaryBlocks)) addBlock(sums, block);
  return sums;
}

/** The smallest packs of a crowd, as many as `spareBytes` pay for, if those are enough to thin it out. */
function affordable(crowd: readonly number[], liveBytes: BytesByPack, spareBytes: number): number[] {
  const bytesOf = (packId: number): number => liveBytes.get(packId) ?? 0;
  const chosen = crowd
    .toSorted((a, b) => bytesOf(a) - bytesOf(b))
    .filter((packId) => (spareBytes -= bytesOf(packId)) >= 0);
  return chosen.length > 1 ? chosen : [];
}

/**
 * The packs to empty: those that are more than half dead, where moving costs less than was freed, and crowds of
 * small ones, where a byte moves once for each size class.
 */
export function packsToEmpty(
  liveBytes: BytesByPack,
  packBytes: ReadonlyMap<number, number>,
  spareBytes: number,
): Set<number> {
  const sparse: number[] = [];
  const bySizeClass: number[][] = [];
  for (const [packId, byteLength] of packBytes) {
    const live = liveBytes.get(packId);
    if (live === undefined) continue;
    if (2 * live < byteLength) sparse.push(packId);
    else if (byteLength < SMALL_PACK_BYTES) {
      (bySizeClass[Math.floor(Math.log2(byteLength) / Math.log2(SIZE_CLASS_RATIO))] ??= []).push(packId);
    }
  }
  const crowded = bySizeClass.filter((crowd) => crowd.length >= JOINED_PACKS).flat();
  const sparseBytes = sparse.reduce((sum, packId) => sum + (liveBytes.get(packId) ?? 0), 0);
  return new Set([...sparse, ...affordable(crowded, liveBytes, spareBytes - sparseBytes)]);
}

/** Moves the block of each part in turn. Gives the same list back if none moves. */
async function moveEach<T, Part extends { readonly block: Block<T> | null }>(
  parts: readonly Part[],
  codec: Codec<T>,
  move: MoveBlock,
): Promise<readonly Part[]> {
  const moved: Part[] = [];
  for (const part of parts) {
    const block = part.block && (await move(part.block, codec));
    moved.push(block === part.block ? part : { ...part, block });
  }
  return moved.every((part, index) => part === parts[index]) ? parts : moved;
}

async function moveSegment(segment: StoredSegment, move: MoveBlock): Promise<StoredSegment> {
  const columns = await moveEach(segment.columns, columnCodec, move);
  const deleted = segment.deleted && (await move(segment.deleted, bitmapCodec));
  return columns === segment.columns && deleted === segment.deleted
    ? segment
    : { ...segment, columns, deleted };
}

export async function moveSegments(
  segments: readonly StoredSegment[],
  move: MoveBlock,
): Promise<StoredSegment[]> {
  const moved: StoredSegment[] = [];
  for (const segment of segments) moved.push(await moveSegment(segment, move));
  return moved;
}

export async function moveDictionary(
  dictionary: StoredDictionary,
  move: MoveBlock,
): Promise<StoredDictionary> {
  const { base } = dictionary;
  return {
    ...dictionary,
    base: base && { ...base, block: await move(base.block, dictionaryCodec) },
    deltas: await moveEach(dictionary.deltas, deltaCodec, move),
    history: await moveEach(dictionary.history, relabellingCodec, move),
  };
}

async function emptyFromTable(
  table: StoredTable,
  packIds: Set<number>,
  move: MoveBlock,
): Promise<StoredTable> {
  const stays = (page: Page<unknown>): boolean => !packIds.has(page.block.packId);
  const touches = (page: Page<StoredSegment>): boolean =>
    [...sumsOf(page).keys()].some((id) => packIds.has(id));
  const touched = new Set(table.segmentPages.filter(touches));
  if (touched.size === 0 && table.bulkIdPages.every(stays)) return table;
  const segments: StoredSegment[] = [];
  for (const page of table.segmentPages) {
    segments.push(...(touched.has(page) ? await moveSegments(page.items, move) : page.items));
  }
  const segmentPages = table.segmentPages.filter(stays);
  return { ...table, segments, segmentPages, bulkIdPages: table.bulkIdPages.filter(stays) };
}

/** Copies the live blocks out of some packs. Pages must be up to date before, and are not afterwards. */
export async function emptyPacks(
  state: StoreState,
  packIds: Set<number>,
  copy: (block: PackedBlock) => Promise<PackedBlock>,
): Promise<StoreState> {
  const move: MoveBlock = async (block) =>
    !isHeld(block) && packIds.has(block.packId) ? copy(block) : block;
  const tables: StoredTable[] = [];
  for (const table of state.tables) tables.push(await emptyFromTable(table, packIds, move));
  const dictionaries: StoredDictionary[] = [];
  for (const dictionary of state.dictionaries) dictionaries.push(await moveDictionary(dictionary, move));
  return { ...state, tables, dictionaries };
}
