import { stringCount } from '../../base/packed-strings.js';
import type { Code } from '../../base/ids.js';
import { Scratch } from '../../base/scratch.js';
import type { DictionaryDelta } from '../../dictionary/delta.js';
import { insertBulk } from '../../dictionary/parallel/insert-bulk.js';
import { joinStrings, startsOf } from '../../dictionary/parallel/shared-strings.js';
import type { Relabelling } from '../../dictionary/relabelling.js';
import type { DictionaryId } from '../catalog.js';
import { relabellingCodec } from '../codecs.js';
import type { NewColumn } from '../draft.js';
import type { Edit } from './edit.js';
import { needsNewBase } from './save-dictionary.js';
import {
  columnsUsing,
  dictionaryOf,
  mapSharing,
  type StoredColumn,
  type StoredDictionary,
  type StoredTable,
  type StoreState,
  withDictionary,
} from '../state.js';
import { type UsedStrings, usedStrings } from './used-strings.js';

function relabelBounds(column: StoredColumn, relabelling: Relabelling): StoredColumn {
  if (!column.block) return column;
  const min = relabelling.map(column.min as Code);
  const max = relabelling.map(column.max as Code);
  return min === column.min && max === column.max ? column : { ...column, min, max };
}

/** Relabelling keeps the order of codes, so a segment's bounds are still those of the same two strings. */
function relabelTable(table: StoredTable, id: DictionaryId, relabelling: Relabelling): StoredTable {
  const indexes = columnsUsing(table, id);
  if (indexes.length === 0) return table;
  const segments = mapSharing(table.segments, (segment) => {
    let { columns } = segment;
    for (const index of indexes) {
      const column = relabelBounds(columns[index], relabelling);
      if (column !== columns[index]) columns = columns.with(index, column);
    }
    return columns === segment.columns ? segment : { ...segment, columns };
  });
  return segments === table.segments ? table : { ...table, segments };
}

async function recordRelabelling(
  { batch, loader }: Edit,
  state: StoreState,
  id: DictionaryId,
  relabelling: Relabelling,
): Promise<StoreState> {
  const stored = dictionaryOf(state, id);
  const step = { epoch: stored.epoch + 1, block: await batch.write(relabelling, relabellingCodec) };
  loader.keep(step.block, relabelling, relabellingCodec);
  const tables = state.tables.map((table) => relabelTable(table, id, relabelling));
  return withDictionary(
    { ...state, tables },
    {
      ...stored,
      epoch: step.epoch,
      relabelledCodes: stored.relabelledCodes + relabelling.count,
      history: [...stored.history, step],
    },
  );
}

/** Deltas are dropped as soon as a new base is due, which bounds the memory of a huge bulk. */
function unsavedDeltas(
  edit: Edit,
  stored: StoredDictionary,
  delta: DictionaryDelta,
): DictionaryDelta[] | null {
  if (!edit.batch.serializes || stored.unsaved?.deltas === null) return null;
  const earlier = stored.unsaved?.deltas ?? [];
  if (needsNewBase(stored, [...earlier, delta], edit.batch.writtenBytes())) return null;
  // Its strings and codes may lie in scratch memory.
  const { bytes, offsets } = delta.strings;
  return [
    ...earlier,
    { ...delta, codes: delta.codes.slice(), strings: { bytes: bytes.slice(), offsets: offsets.slice() } },
  ];
}

async function stringsOf(
  columns: readonly NewColumn[],
  scratch: Scratch,
  { pacer }: Edit,
): Promise<UsedStrings> {
  const lists = columns.flatMap(({ strings, usesAllStrings }) =>
    strings && usesAllStrings ? [strings] : [],
  );
  if (lists.length < columns.length) return usedStrings(columns);
  const starts = startsOf(lists.map(stringCount));
  return {
    strings: lists.length === 1 ? lists[0] : await joinStrings(lists, scratch, pacer),
    spread: (codes) => lists.map((_, index) => codes.subarray(starts[index], starts[index + 1])),
  };
}

/**
 * Puts the strings that some columns use into one dictionary, and gives each column a code for each of its ids.
 * They go in together, so no column's codes are moved by another's strings. The codes may lie in `results`.
 */
export async function addStrings(
  edit: Edit,
  state: StoreState,
  id: DictionaryId,
  columns: readonly NewColumn[],
  results = new Scratch(),
): Promise<[StoreState, codeById: Uint32Array[]]> {
  const { strings, spread } = await stringsOf(columns, results, edit);
  if (stringCount(strings) === 0) return [state, spread(new Uint32Array(0))];
  const stored = dictionaryOf(state, id);
  const before = await edit.loader.dictionary(stored);
  const { dictionary, codes, relabelling, delta } = await insertBulk(before, strings, { ...edit, results });
  if (dictionary.size > before.size) {
    const { size, byteLength, rawByteLength } = dictionary;
    const unsaved = { dictionary, deltas: unsavedDeltas(edit, stored, delta) };
    state = withDictionary(state, { ...stored, stringCount: size, byteLength, rawByteLength, unsaved });
  }
  if (relabelling) state = await recordRelabelling(edit, state, id, relabelling);
  return [state, spread(codes)];
}
