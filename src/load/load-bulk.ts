// A bulk's way into a draft. Rows are written as they are read, under the types that the first rows show, while
// every value is surveyed. If a later value changes a type, the rest is only surveyed, the draft goes back, and
// the input is read again under the final types. So types hold for the whole input, which is read at most twice.
import { typeName } from '../base/data-type.js';
import { LexicolError } from '../base/errors.js';
import { matchName } from '../base/names.js';
import { Pacer } from '../base/pacer.js';
import { quoted } from '../base/printable.js';
import type { Guess, ReadContext } from '../formats/format.js';
import { faultError } from '../formats/place.js';
import type { TableInfo } from '../storage/catalog.js';
import type { Draft } from '../storage/draft.js';
import { BulkReader, changedInputError } from './bulk-reader.js';
import { checkLoad } from './check-options.js';
import { ColumnRequests, listNames } from './column-requests.js';
import type { InputHost } from './input-host.js';
import { openInputs } from './inputs.js';
import type { LoadOptions, LoadReport, LoadSource } from './options.js';
import { RejectsFile } from './rejects.js';
import { TableSurvey } from './table-survey.js';
import { TableWriter, type Target } from './table-writer.js';

function findTable(draft: Draft, name: string): TableInfo | undefined {
  const found = matchName(draft.catalog.tables, name);
  if (found.length < 2) return found[0];
  const names = listNames(found.map((table) => table.name));
  throw new LexicolError('AMBIGUOUS_NAME', `Table ${quoted(name)} could mean any of ${names}.`);
}

function columnsOf({ columns }: TableInfo): LoadReport['columns'] {
  return columns.map(({ name, type }) => ({ name, type: typeName(type) }));
}

/** Writes while the plan holds. Returns the writer, unless there was nothing to write. */
async function firstReading(
  reader: BulkReader,
  target: Target,
  rejects?: RejectsFile,
): Promise<TableWriter | undefined> {
  const { survey } = target;
  let writer: TableWriter | undefined;
  for await (const batch of reader.batches()) {
    const matched = await survey.observe(batch);
    if (batch.rowCount + batch.faults.length === 0) continue;
    writer ??= new TableWriter(target, rejects);
    if (writer.planVersion === survey.planVersion) await writer.write(matched);
    else if (!rejects && batch.faults.length > 0) throw faultError(batch.origin, batch.faults[0]);
  }
  return writer;
}

async function writeBulk(
  reader: BulkReader,
  target: Target,
  openRejects: () => Promise<RejectsFile | undefined>,
): Promise<{ writer: TableWriter; guesses: Guess[] }> {
  const { draft, survey } = target;
  const goBack = draft.savepoint();
  let rejects = await openRejects();
  try {
    const first = await firstReading(reader, target, rejects);
    const guesses = survey.conclude();
    let writer = first ?? new TableWriter(target, rejects);
    if (writer.planVersion !== survey.planVersion) {
      goBack();
      await rejects?.file.close();
      rejects = await openRejects();
      writer = new TableWriter(target, rejects);
      for await (const batch of reader.batches()) {
        const matched = survey.match(batch);
        if (writer.planVersion !== survey.planVersion) throw changedInputError();
        await writer.write(matched);
      }
    }
    await writer.finish();
    return { writer, guesses };
  } catch (error) {
    goBack();
    throw error;
  } finally {
    await rejects?.file.close();
  }
}

/** Adds a bulk to a table, which it makes if there is none. If it throws, the draft is as it was. `places` learns where the rows came from. */
export async function loadBulk(
  draft: Draft,
  table: string,
  source: LoadSource,
  options: LoadOptions,
  host: InputHost,
  { places, pieceBytes }: Pick<Target, 'places'> & Pick<ReadContext, 'pieceBytes'> = {},
): Promise<Omit<LoadReport, 'replaced'>> {
  checkLoad(table, options);
  const pacer = new Pacer(options.signal);
  await pacer.checkpoint();
  const stored = findTable(draft, table);
  if (stored && options.bulkId !== undefined && draft.hasBulk(stored.name, options.bulkId)) {
    return {
      rows: 0,
      newStrings: 0,
      relabelled: 0,
      rejected: 0,
      skipped: true,
      columns: columnsOf(stored),
      guesses: [],
    };
  }
  const requests = new ColumnRequests(options, draft.catalog);
  const survey = new TableSurvey(draft.snapshot(), stored, requests, options);
  const formatGuesses = new Map<string, Guess>();
  const context: Omit<ReadContext, 'inputBytes'> = {
    options,
    tableColumns: stored?.columns.map((column) => column.name) ?? [],
    wants: (name) => requests.wants(name),
    declaredType: (name) =>
      requests.typeOf(name) ??
      matchName(stored?.columns ?? [], name).find((column) => column.origin === 'declared')?.type,
    guess: (guess) => formatGuesses.set(guess.message, guess),
    likelyRequest: (name) => survey.likelyRequest(name),
    threads: draft.threads,
    pacer,
    pieceBytes,
  };
  const inputs = await openInputs(source, options, host);
  const paths = inputs.flatMap((input) => input.path ?? []);
  const openRejects = async (): Promise<RejectsFile | undefined> =>
    options.rejects === undefined ? undefined : RejectsFile.start(await host.create(options.rejects, paths));
  const target = { draft, table: stored?.name ?? table, survey, pacer, places };
  const reader = new BulkReader(inputs, context, host, options.onProgress);
  try {
    const { writer, guesses } = await writeBulk(reader, target, openRejects);
    draft.countBulk(target.table, options.bulkId);
    const columns = columnsOf(draft.table(target.table));
    return { ...writer.totals, skipped: false, columns, guesses: [...formatGuesses.values(), ...guesses] };
  } finally {
    await reader.close();
  }
}
