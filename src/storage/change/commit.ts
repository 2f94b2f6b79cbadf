import type { Edit } from './edit.js';
import { mergeSmallSegments } from './rewrite-segments.js';
import { saveDictionary } from './save-dictionary.js';
import { dropOrphans } from './schema.js';
import type { StoredDictionary, StoredTable, StoreState } from '../state.js';

/** Tidies what a draft has changed since `before`, saves its dictionaries, and makes it the store's state. */
export async function commit(edit: Edit, before: StoreState, draft: StoreState): Promise<void> {
  // Fixes the allowance for merges before any of them writes.
  edit.batch.spareBytes();
  const untouched = new Set(before.tables.map((table) => table.segments));
  const tables: StoredTable[] = [];
  for (const table of draft.tables) {
    tables.push(untouched.has(table.segments) ? table : await mergeSmallSegments(edit, draft, table));
  }
  const state = dropOrphans({ ...draft, tables });
  const dictionaries: StoredDictionary[] = [];
  for (const stored of state.dictionaries) dictionaries.push(await saveDictionary(edit, state, stored));
  await edit.batch.commit({ ...state, dictionaries });
}
