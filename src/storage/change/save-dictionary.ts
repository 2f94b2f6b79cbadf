// What a commit writes for a dictionary that its draft has changed: a delta, or now and then a new base.
import { type DictionaryDelta, mergeDeltas } from '../../dictionary/delta.js';
import type { Dictionary } from '../../dictionary/dictionary.js';
import type { Block } from '../block.js';
import { deltaCodec, dictionaryCodec, relabellingCodec } from '../codecs.js';
import type { Edit } from './edit.js';
import { totalBytes } from '../disk/frame.js';
import {
  columnsUsing,
  type RelabelStep,
  type StoredDictionary,
  type StoreState,
  type UnsavedDictionary,
  type Versioned,
} from '../state.js';
import { mergeStart } from './tiers.js';

/** A bulk is large, and can pay for a new base, if it adds this share of the strings or writes this share of the base. */
const LARGE_BULK = { strings: 1 / 32, bytes: 1 / 2 };
/**
 * How far deltas may grow beside their base. Even a few make opening rebuild most leaves, so a large bulk is
 * quick to replace them. A small one waits until the dictionary has grown so much that it is cheap on average.
 */
const MAX_DELTA_SHARE = { largeBulk: 1 / 256, smallBulk: 1 / 2 };
/** A base of this size gets a pack of its own, which is simply removed if it turns out not to be needed. */
const MIN_AHEAD_BYTES = 3 * 2 ** 20;

/** Roughly: front coding and packed codes about halve a delta. */
function expectedBytes(unsaved: readonly DictionaryDelta[]): number {
  return unsaved.reduce((sum, delta) => sum + deltaCodec.byteLength(delta), 0) / 2;
}

/** `writtenBytes` are those of the commit's rows. */
export function needsNewBase(
  { base, deltas }: StoredDictionary,
  unsaved: readonly DictionaryDelta[],
  writtenBytes: number,
): boolean {
  if (!base) return true;
  const baseBytes = base.block.byteLength;
  const newCount = unsaved.reduce((sum, delta) => sum + delta.codes.length, 0);
  const isLarge =
    newCount >= unsaved[0].baseSize * LARGE_BULK.strings || writtenBytes >= baseBytes * LARGE_BULK.bytes;
  const deltaBytes = totalBytes(deltas.map((delta) => delta.block)) + expectedBytes(unsaved);
  return deltaBytes > baseBytes * (isLarge ? MAX_DELTA_SHARE.largeBulk : MAX_DELTA_SHARE.smallBulk);
}

/** Adds a commit's deltas as one, merged with the latest saved ones if that is due. */
async function addDelta(
  { batch, loader }: Edit,
  saved: readonly Versioned<DictionaryDelta>[],
  unsaved: readonly DictionaryDelta[],
): Promise<Versioned<DictionaryDelta>[]> {
  const start = mergeStart(
    [...saved.map((delta) => delta.block.byteLength), expectedBytes(unsaved)],
    batch.spareBytes(),
  );
  const merged = await Promise.all(
    saved.slice(start).map(({ block }) => loader.blocks.read(block, deltaCodec)),
  );
  const block = await batch.write(mergeDeltas([...merged, ...unsaved]), deltaCodec);
  return [...saved.slice(0, start), { version: block.id, block }];
}

function epochsInUse(state: StoreState, { id }: StoredDictionary): Set<number> {
  const epochs = new Set<number>();
  for (const table of state.tables) {
    for (const index of columnsUsing(table, id)) {
      for (const { columns } of table.segments) if (columns[index].block) epochs.add(columns[index].epoch);
    }
  }
  return epochs;
}

/** Splits a history where a segment joins it. Steps before the oldest segment's epoch are of no more use. */
function stretchesOf(history: readonly RelabelStep[], epochs: ReadonlySet<number>): RelabelStep[][] {
  const stretches: RelabelStep[][] = [];
  history.forEach((step, index) => {
    const joined =
      index > 0 ? epochs.has(history[index - 1].epoch) : [...epochs].some((epoch) => epoch < step.epoch);
    if (joined) stretches.push([]);
    stretches.at(-1)?.push(step);
  });
  return stretches;
}

async function shortenHistory(
  { batch, loader }: Edit,
  state: StoreState,
  stored: StoredDictionary,
): Promise<RelabelStep[]> {
  if (stored.history.length === 0) return [];
  const history: RelabelStep[] = [];
  for (const steps of stretchesOf(stored.history, epochsInUse(state, stored))) {
    const start = mergeStart(
      steps.map((step) => step.block.byteLength),
      batch.spareBytes(),
    );
    history.push(...steps.slice(0, start));
    if (start === steps.length) continue;
    const block = await batch.write(await loader.composed(steps.slice(start)), relabellingCodec);
    history.push({ epoch: steps[steps.length - 1].epoch, block });
  }
  return history;
}

function writeBase({ batch }: Edit, dictionary: Dictionary): Promise<Block<Dictionary>> {
  return batch.write(dictionary, {
    ...dictionaryCodec,
    serialize: () => [dictionary.serialize(batch.scratch)],
  });
}

/**
 * Writes now the large base that a commit with `expectedBytes` of rows would write, so that the disk works on it while
 * those are encoded. If the dictionary changes again before the commit, that was in vain.
 */
export async function saveBaseAhead(
  edit: Edit,
  stored: StoredDictionary,
  expectedBytes: number,
): Promise<StoredDictionary> {
  const { unsaved } = stored;
  if (!unsaved || stored.byteLength < MIN_AHEAD_BYTES) return stored;
  const { dictionary, deltas } = unsaved;
  if (deltas && !needsNewBase(stored, deltas, expectedBytes)) return stored;
  return { ...stored, unsaved: { dictionary, deltas: null, base: await writeBase(edit, dictionary) } };
}

async function writeVersion(
  edit: Edit,
  stored: StoredDictionary,
  { dictionary, deltas, base }: UnsavedDictionary,
): Promise<Pick<StoredDictionary, 'base' | 'deltas'>> {
  if (deltas && !needsNewBase(stored, deltas, edit.batch.writtenBytes())) {
    return { base: stored.base, deltas: await addDelta(edit, stored.deltas, deltas) };
  }
  const block = base ?? (await writeBase(edit, dictionary));
  return { base: { version: block.id, block }, deltas: [] };
}

/** `state` must have its final segments. */
export async function saveDictionary(
  edit: Edit,
  state: StoreState,
  stored: StoredDictionary,
): Promise<StoredDictionary> {
  const { unsaved, ...fields } = stored;
  if (!unsaved) return stored;
  const history = await shortenHistory(edit, state, stored);
  const saved = { ...fields, history, ...(await writeVersion(edit, stored, unsaved)) };
  edit.loader.keepDictionary(saved, unsaved.dictionary);
  return saved;
}
