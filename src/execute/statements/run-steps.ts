import type { Step } from '../../sql/bind/statements/step.js';
import type { Parser } from '../../sql/parse.js';
import type { Draft } from '../../storage/draft.js';
import type { ExecutionSettings } from '../execution.js';
import { changeRows } from './change-rows.js';
import { checkViews } from './check-views.js';
import { checkUnique } from './keys.js';

async function changeSchema(
  draft: Draft,
  step: Exclude<Step, { kind: 'insert' | 'update' | 'delete' | 'truncate' }>,
  { snapshot, pacer, budget }: ExecutionSettings,
  parse: Parser,
): Promise<void> {
  switch (step.kind) {
    case 'create table':
      return draft.createTable(step.table, step.columns);
    case 'drop table':
      return draft.dropTable(step.table);
    case 'rename table':
      return draft.renameTable(step.table, step.newName);
    case 'add column':
      return draft.addColumn(step.table, step.column);
    case 'drop column':
      return draft.dropColumn(step.table, step.columnIndex);
    case 'rename column':
      return draft.renameColumn(step.table, step.columnIndex, step.newName);
    case 'set not null':
      return draft.setNotNull(step.table, step.columnIndex, step.notNull);
    case 'add key':
      await checkUnique({ draft, table: step.table, firstSegment: 0, pacer, budget }, step.key);
      return draft.setUniqueKeys(step.table, [...(draft.table(step.table).uniqueKeys ?? []), step.key]);
    case 'drop key':
      return draft.setUniqueKeys(
        step.table,
        draft.table(step.table).uniqueKeys?.filter((key) => key.name !== step.key.name) ?? [],
      );
    case 'add index':
      return draft.setIndexes(step.table, [...(draft.table(step.table).indexes ?? []), step.index]);
    case 'drop index':
      return draft.setIndexes(
        step.table,
        draft.table(step.table).indexes?.filter((index) => index !== step.index) ?? [],
      );
    case 'create domain':
      return void draft.createDictionary(step.name);
    case 'drop domain':
      return draft.dropDictionary(step.dictionary);
    case 'set views':
      return draft.setViews(step.views);
    case 'check views':
      return checkViews(draft, snapshot.catalog, parse, step.cascade);
  }
}

/**
 * Applies a statement's steps, and returns how many rows they changed. The snapshot in `settings` is the one that
 * they were bound to. If it throws, the caller must take the draft back.
 */
export async function runSteps(
  draft: Draft,
  steps: readonly Step[],
  settings: ExecutionSettings,
  parse: Parser,
): Promise<number> {
  let changedRows = 0;
  for (const step of steps) {
    await settings.pacer.checkpoint();
    if ('plan' in step) changedRows += await changeRows(draft, step, settings);
    else if (step.kind === 'truncate') {
      changedRows += draft.table(step.table).rowCount;
      draft.truncate(step.table);
    } else await changeSchema(draft, step, settings, parse);
  }
  return changedRows;
}
