import { decodeIds } from '../../column/decode-segment.js';
import type { TextSegment } from '../../column/segment.js';
import type { Dictionary } from '../../dictionary/dictionary.js';
import { checkedRanksOf } from '../../dictionary/rank-map.js';
import type { DictionaryId } from '../catalog.js';
import { liveRows } from './deleted-rows.js';
import type { Edit } from './edit.js';
import { rewriteRun, type Recode } from './rewrite-segments.js';
import { freshDictionary } from './schema.js';
import { StateSnapshot } from '../state-snapshot.js';
import {
  columnsUsing,
  type StoredDictionary,
  type StoredTable,
  type StoreState,
  withSegments,
} from '../state.js';

/** A dictionary before compaction, and the code that each of its strings gets, by rank. */
interface Recoding {
  readonly old: Dictionary;
  readonly codeByRank: Uint32Array;
}

function codesInUse(column: TextSegment, rows: Int32Array | null): Uint32Array {
  const { codes } = column;
  if (!rows || codes.length === 0) return codes;
  const used = new Uint8Array(codes.length);
  const { values: ids, nulls } = decodeIds(
    column,
    rows,
    codes.map((_, id) => id),
  );
  for (let index = 0; index < ids.length; index++) if (!nulls?.[index]) used[ids[index]] = 1;
  return codes.filter((_, id) => used[id] === 1);
}

async function ranksInUse(
  edit: Edit,
  snapshot: StateSnapshot,
  id: DictionaryId,
  dictionary: Dictionary,
): Promise<Int32Array> {
  const used = new Uint8Array(dictionary.size);
  for (const table of snapshot.catalog.tables) {
    for (const columnIndex of columnsUsing(table, id)) {
      for (const segmentIndex of table.segments.keys()) {
        const column = (await snapshot.column(table, segmentIndex, columnIndex)) as TextSegment;
        const ranks = checkedRanksOf(
          dictionary,
          codesInUse(column, await liveRows(snapshot, table, segmentIndex)),
        );
        for (let index = 0; index < ranks.length; index++) used[ranks[index]] = 1;
        await edit.pacer.checkpoint();
      }
    }
  }
  const ranks = new Int32Array(used.length);
  let count = 0;
  for (let rank = 0; rank < used.length; rank++) if (used[rank]) ranks[count++] = rank;
  return ranks.subarray(0, count);
}

function recoder(recodings: ReadonlyMap<DictionaryId | undefined, Recoding>): Recode {
  return ({ dictionary }, codes) => {
    const recoding = recodings.get(dictionary);
    if (!recoding) return codes;
    const ranks = checkedRanksOf(recoding.old, codes);
    const newCodes = new Uint32Array(ranks.length);
    for (let id = 0; id < ranks.length; id++) newCodes[id] = recoding.codeByRank[ranks[id]];
    return newCodes;
  };
}

export async function compact(edit: Edit, state: StoreState): Promise<StoreState> {
  const snapshot = new StateSnapshot(state, edit.loader);
  const recodings = new Map<DictionaryId, Recoding>();
  const dictionaries: StoredDictionary[] = [];
  for (const stored of state.dictionaries) {
    const old = await snapshot.dictionary(stored.id);
    const ranks = await ranksInUse(edit, snapshot, stored.id, old);
    const { dictionary, codes } = old.subset(ranks);
    const codeByRank = new Uint32Array(old.size);
    for (let index = 0; index < ranks.length; index++) codeByRank[ranks[index]] = codes[index];
    recodings.set(stored.id, { old, codeByRank });
    // Every segment is written anew in the present epoch, so the history can go.
    dictionaries.push(freshDictionary(stored, dictionary));
  }
  const tables: StoredTable[] = [];
  for (const table of state.tables) {
    const segments = await rewriteRun(edit, state, table, [0, table.segments.length], recoder(recodings));
    tables.push(withSegments(table, segments));
  }
  return { ...state, tables, dictionaries };
}
