import { LexicolError } from '../../base/errors.js';
import type { Pacer } from '../../base/pacer.js';
import { printable } from '../../base/printable.js';
import type { Pin } from '../backend.js';
import { type BlockReader, isHeld } from '../block.js';
import { MANIFEST_NAME, NEXT_MANIFEST_NAME, occupants } from './file-names.js';
import type { Files } from '../files.js';
import { manifestFile, publishManifest, stageManifest } from './manifest-file.js';
import { encodeManifest, manifestOf } from './manifest.js';
import { PackBatch } from './pack-batch.js';
import { Packs } from './packs.js';
import { type MoveBlock, moveDictionary, moveSegments } from './repack.js';
import type { StoredDictionary, StoredTable, StoreState } from '../state.js';

async function checkEmpty(target: Files): Promise<void> {
  if (occupants(await target.list()).length === 0) return;
  const message = `${printable(target.location)} is not empty. A backup needs an empty or new directory.`;
  throw new LexicolError('INVALID_ARGUMENT', message);
}

/** Copies the live blocks alone, each checked as it is read. */
async function copyState(
  state: StoreState,
  source: BlockReader,
  batch: PackBatch,
  pacer: Pacer,
): Promise<StoreState> {
  const copy: MoveBlock = async (block, codec) => {
    await pacer.checkpoint();
    const parts = isHeld(block)
      ? codec.serialize(block.value)
      : [await source.read(block, { deserialize: (bytes) => bytes })];
    return batch.writeParts(parts, block.id);
  };
  const tables: StoredTable[] = [];
  for (const table of state.tables) {
    const segments = await moveSegments(table.segments, copy);
    tables.push(await batch.writePages({ ...table, segments, segmentPages: [], bulkIdPages: [] }));
  }
  const dictionaries: StoredDictionary[] = [];
  for (const dictionary of state.dictionaries) dictionaries.push(await moveDictionary(dictionary, copy));
  return { ...state, tables, dictionaries };
}

/** The manifest comes last, so a backup that was cut off is never taken for a store. */
async function writeStore(pin: Pin, source: BlockReader, target: Files, pacer: Pacer): Promise<void> {
  let { nextId } = pin;
  const batch = new PackBatch(new Packs(target, true), () => nextId++);
  try {
    const state = await copyState(pin.state, source, batch, pacer);
    const packs = batch.packBytes;
    await batch.sync(new Map(packs));
    const manifest = manifestOf(state, { storeId: crypto.randomUUID(), nextId, packs });
    await stageManifest(target, manifestFile(0, encodeManifest(manifest)));
    await publishManifest(target);
    batch.packs.retain(packs.map(([packId]) => packId));
  } catch (error) {
    await Promise.allSettled([target.remove(NEXT_MANIFEST_NAME), target.remove(MANIFEST_NAME)]);
    throw error;
  } finally {
    await batch.end();
  }
}

export async function backUp(pin: Pin, source: BlockReader, target: Files, pacer: Pacer): Promise<void> {
  await checkEmpty(target);
  const unlock = await target.lock();
  try {
    await checkEmpty(target);
    await writeStore(pin, source, target, pacer);
  } finally {
    await unlock();
  }
}
