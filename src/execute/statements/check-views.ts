import { LexicolError } from '../../base/errors.js';
import { quoted } from '../../base/printable.js';
import { viewFault } from '../../sql/bind/view.js';
import type { Parser } from '../../sql/parse.js';
import type { Catalog, ViewInfo } from '../../storage/catalog.js';
import type { Draft } from '../../storage/draft.js';

/** The views that could be read `before` and no longer can, each with the reason. */
export function brokenViews(before: Catalog, after: Catalog, parse: Parser): Map<ViewInfo, string> {
  const broken = new Map<ViewInfo, string>();
  for (const view of after.views ?? []) {
    const fault = viewFault(after, parse, view);
    if (fault === undefined) continue;
    const old = before.views?.find(({ name }) => name === view.name);
    if (!old || viewFault(before, parse, old) === undefined) broken.set(view, fault);
  }
  return broken;
}

/** Refuses a change that has broken views or, with `cascade`, drops them and the views that read them. */
export function checkViews(draft: Draft, before: Catalog, parse: Parser, cascade: boolean): void {
  for (;;) {
    const broken = brokenViews(before, draft.catalog, parse);
    if (broken.size === 0) return;
    if (!cascade) {
      const [{ name }] = broken.keys();
      throw new LexicolError(
        'IN_USE',
        `This would break view ${quoted(name)}. Drop the view first, or add CASCADE.`,
      );
    }
    draft.setViews((draft.catalog.views ?? []).filter((view) => !broken.has(view)));
  }
}
