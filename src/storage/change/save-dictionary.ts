// What a commit writes for a dictionary that its draft has changed: a delta, or now and then a new base.
import { type DictionaryDelta, mergeDeltas } from '../../dictionary/delta.js';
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

/** A bulk that adds this share to a dictionary's strings may pay for rewriting its base. */
const LARGE_BULK_SHARE = 1 / 32;
/** Deltas are larger than the same strings in a base, and slower to load. A large bulk tolerates this share. */
const TIDY_DELTA_SHARE = 1 / 16;
/** Small bulks alone get a new base only when the dictionary has grown by so much that it is cheap on average. */
const MAX_DELTA_SHARE = 1 / 2;

/** Roughly: front coding and packed codes about halve a delta. */
function expectedBytes(unsaved: readonly DictionaryDelta[]): number {
  return unsaved.reduce((sum, delta) => sum + deltaCodec.byteLength(delta), 0) / 2;
}

export function needsNewBase(
  { base, deltas }: StoredDictionary,
  unsaved: readonly DictionaryDelta[],
): boolean {
  if (!base) return true;
  const newCount = unsaved.reduce((sum, delta) => sum + delta.codes.length, 0);
  const share = newCount >= unsaved[0].baseSize * LARGE_BULK_SHARE ? TIDY_DELTA_SHARE : MAX_DELTA_SHARE;
  const deltaBytes = totalBytes(deltas.map((delta) => delta.block)) + expectedBytes(unsaved);
  return deltaBytes > base.block.byteLength * share;
}

/** Adds a commit's deltas as one, merged with the latest saved ones if that is due. */
async function addDelta(
  { batch, loader }: Edit,
  saved: readonly Versioned<DictionaryDelta>[],
  unsaved: readonly DictionaryDelta[],
): Promise<Versioned<DictionaryDelta>[]> {
  const start = mergeStart([...saved.map((delta) => delta.block.byteLength), expectedBytes(unsaved)]);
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
    const start = mergeStart(steps.map((step) => step.block.byteLength));
    history.push(...steps.slice(0, start));
    if (start === steps.length) continue;
    const block = await batch.write(await loader.composed(steps.slice(start)), relabellingCodec);
    history.push({ epoch: steps[steps.length - 1].epoch, block });
  }
  return history;
}

async function writeVersion(
  edit: Edit,
  stored: StoredDictionary,
  { dictionary, deltas }: UnsavedDictionary,
): Promise<Pick<StoredDictionary, 'base' | 'deltas'>> {
  if (deltas) return { base: stored.base, deltas: await addDelta(edit, stored.deltas, deltas) };
  const block = await edit.batch.write(dictionary, dictionaryCodec);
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
