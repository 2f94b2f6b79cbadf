// Reads a table a segment at a time, doing the cheapest thing first: skip the segment by its bounds; test ranges
// on the encoded columns; compute the remaining conditions for the rows that are left; decode the output last.
import { memoise } from '../../base/memoise.js';
import type { Dictionary } from '../../dictionary/dictionary.js';
import { loadDictionaries, splitConditions } from '../../plan/ranges/scan-filter.js';
import { and, type ColumnId } from '../../sql/expression.js';
import { ROW_ADDRESS, type Scan } from '../../sql/plan.js';
import { columnsIn, columnsReadBy } from '../../sql/walk-plan.js';
import type { Context, Hint, WantedValues } from '../context.js';
import { pacedConditions } from '../expressions/slicer.js';
import { type Batch, type Batches, batchOf, vectorIn } from '../vectors/batch.js';
import { narrow, take } from '../vectors/take.js';
import { filterSegment } from './filter-segment.js';
import { matchLikes } from './like-ranks.js';
import { SegmentReader } from './segment-reader.js';
import { decide, storedFilter, type StoredFilter, testedColumns } from './stored-filter.js';

const ALL_ROWS: StoredFilter = { kind: 'and', parts: [] };

/** The filter that a hint asks for at this moment. A hint in another dictionary's ranks asks for nothing. */
function hintFilter(
  scan: Scan,
  hint: Hint,
  dictionaries: ReadonlyMap<ColumnId, Dictionary>,
): () => StoredFilter {
  const column = scan.columns.find(({ id }) => id === hint.columnId);
  const filterFor = memoise(({ values, nulls, dictionary }: WantedValues) =>
    column &&
    scan.sources.get(column.id) !== ROW_ADDRESS &&
    dictionary === (dictionaries.get(column.id) ?? null)
      ? storedFilter(scan, { kind: 'column', column, values, nulls }, dictionaries)
      : ALL_ROWS,
  );
  return () => {
    const wanted = hint.wanted();
    return wanted ? filterFor(wanted) : ALL_ROWS;
  };
}

/** Makes the function that reads the rows of a segment that meet the scan's conditions. */
function segmentScanner(
  scan: Scan,
  rest: Scan['conditions'],
): (reader: SegmentReader, filter: StoredFilter) => Promise<Batch> {
  const meetingRest = pacedConditions(rest);
  const tested = columnsIn(and(rest));
  const untested = scan.columns.filter(({ id }) => !tested.some((column) => column.id === id));
  const countsOnly = scan.columns.length === 0 && rest.length === 0;
  return async (reader, filter) => {
    const { table } = scan;
    const { rowCount, deletedCount } = table.segments[reader.segmentIndex];
    const deleted =
      deletedCount > 0 ? await reader.environment.snapshot.deletedRows(table, reader.segmentIndex) : null;
    await reader.load(testedColumns(filter));
    const { count, rows } =
      filter === ALL_ROWS && !deleted
        ? { count: rowCount, rows: null }
        : filterSegment(filter, reader.columns, rowCount, deleted, !countsOnly);
    if (count === 0 || countsOnly) return { length: count, vectors: new Map() };
    if (rest.length === 0) return reader.read(scan.columns, rows, count);
    const candidates = await reader.read(tested, rows, count);
    const met = await meetingRest(candidates, reader.environment.pacer);
    if (met?.length === 0) return { length: 0, vectors: new Map() };
    const others = await reader.read(untested, narrow(rows, met), met?.length ?? count);
    return batchOf(
      others.length,
      scan.columns,
      (column) => others.vectors.get(column.id) ?? take(vectorIn(candidates, column), met),
    );
  };
}

export async function* scanTable(scan: Scan, { environment, hints, statistics }: Context): Batches {
  const dictionaries = await loadDictionaries(environment.snapshot, scan, [
    ...scan.columns,
    ...columnsReadBy(scan),
  ]);
  const matches = await matchLikes(scan, dictionaries, environment);
  const { filter, rest } = splitConditions(scan, { dictionaries, matches });
  const own = storedFilter(scan, filter, dictionaries);
  const hinted = hints.map((hint) => hintFilter(scan, hint, dictionaries));
  const scanSegment = segmentScanner(scan, rest);
  for (const [segmentIndex, segment] of scan.table.segments.entries()) {
    await environment.pacer.checkpoint();
    const open = decide({ kind: 'and', parts: [own, ...hinted.map((current) => current())] }, segment);
    statistics[open === false ? 'segmentsSkipped' : 'segmentsRead']++;
    const reader = new SegmentReader(scan, segmentIndex, dictionaries, environment);
    const batch = open === false ? undefined : await scanSegment(reader, open === true ? ALL_ROWS : open);
    environment.advance(segment.rowCount);
    if (batch && batch.length > 0) yield batch;
  }
}
