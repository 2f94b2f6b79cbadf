// A load, with what SQL has declared around its table: keys and views.
import { LexicolError } from '../base/errors.js';
import { matchName } from '../base/names.js';
import { Pacer } from '../base/pacer.js';
import { quoted } from '../base/printable.js';
import type { MemoryBudget } from '../execute/memory.js';
import { brokenViews } from '../execute/statements/check-views.js';
import { checkUnique, deleteReplaced } from '../execute/statements/keys.js';
import { loadBulk } from '../load/load-bulk.js';
import type { LoadOptions, LoadReport, LoadSource } from '../load/options.js';
import { RowPlaces } from '../load/row-places.js';
import { relationsOf } from '../sql/bind/table.js';
import { loadParser } from '../sql/parse.js';
import type { Catalog } from '../storage/catalog.js';
import type { Draft } from '../storage/draft.js';
import { findStored } from './find-stored.js';
import { platform } from './platform.js';

/** A load may widen a column's type, which a view may be unable to compute with. */
async function checkViewsSurvive(before: Catalog, after: Catalog): Promise<void> {
  if (!after.views?.length) return;
  for (const [{ name }, fault] of brokenViews(before, after, await loadParser())) {
    throw new LexicolError(
      'IN_USE',
      `The load would change a column's type and so break view ${quoted(name)}. Drop the view first. ${fault}`,
    );
  }
}

/** If it throws, the caller must take the draft back. */
export async function runLoad(
  draft: Draft,
  name: string,
  source: LoadSource,
  options: LoadOptions,
  budget: MemoryBudget,
): Promise<LoadReport> {
  const before = draft.catalog;
  // The loader refuses a name that is no string.
  const old = typeof name === 'string' ? matchName(relationsOf(before), name).at(0) : undefined;
  if (old && 'sql' in old) {
    throw new LexicolError('INVALID_ARGUMENT', `${quoted(old.name)} is a view. Only a table can be loaded.`);
  }
  const places = old?.uniqueKeys?.length ? new RowPlaces() : undefined;
  const report = await loadBulk(draft, name, source, options, platform().inputs, { places });
  if (report.skipped) return { ...report, replaced: 0 };

  const { name: table, columns, uniqueKeys = [] } = draft.table(old?.name ?? name);
  const rows = {
    draft,
    table,
    firstSegment: old?.segments.length ?? 0,
    pacer: new Pacer(options.signal),
    budget,
    places,
  };
  const key = options.replaceBy?.map((column) => findStored(columns, column, 'column', 'replaceBy').name);
  const replaced = key ? await deleteReplaced(rows, key) : 0;
  for (const uniqueKey of uniqueKeys) await checkUnique(rows, uniqueKey);
  if (old && old.columns !== columns) await checkViewsSurvive(before, draft.catalog);
  return { ...report, replaced };
}
