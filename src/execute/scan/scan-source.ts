// The calling thread's part of a scan: it binds the conditions, skips segments by their bounds and fetches columns.
import { memoise } from '../../base/memoise.js';
import type { Dictionary } from '../../dictionary/dictionary.js';
import { range } from '../../plan/ranges/range-set.js';
import { columnIndex, loadDictionaries, splitConditions } from '../../plan/ranges/scan-filter.js';
import { and, type ColumnId, type ColumnRef } from '../../sql/expression.js';
import { ROW_ADDRESS, type Scan } from '../../sql/plan.js';
import { columnsIn, columnsReadBy } from '../../sql/walk-plan.js';
import type { SegmentInfo } from '../../storage/catalog.js';
import type { Environment, Hint, WantedValues } from '../context.js';
import { matchLikes } from './like-ranks.js';
import type { ScanSpec, ScanUnit } from './scanner.js';
import { decide, storedFilter, type StoredFilter, testedColumns } from './stored-filter.js';

const ALL_ROWS: StoredFilter = { kind: 'and', parts: [] };

const LIGHT_RANGES = 8;
/** A light scan decodes at most this many values for each row of the table. */
const LIGHT_SHARE = 0.1;

function rangeCount(filter: StoredFilter): number {
  return filter.kind === 'column'
    ? filter.values.length / 2
    : filter.parts.reduce((sum, part) => sum + rangeCount(part), 0);
}

type Dictionaries = ReadonlyMap<ColumnId, Dictionary>;

/** The column that a hint can be applied to. One in another dictionary's ranks asks for nothing. */
function hintedColumn(
  scan: Scan,
  hint: Hint,
  wanted: WantedValues,
  dictionaries: Dictionaries,
): ColumnRef | undefined {
  const column = scan.columns.find(({ id }) => id === hint.columnId);
  const fits =
    column &&
    columnIndex(scan, column) !== ROW_ADDRESS &&
    wanted.dictionary === (dictionaries.get(column.id) ?? null);
  return fits ? column : undefined;
}

/** What a hint asks for at this moment. */
function hintFilter(
  scan: Scan,
  hint: Hint,
  dictionaries: Dictionaries,
): () => { rows: StoredFilter; segments: StoredFilter } {
  const filterFor = memoise((wanted: WantedValues) => {
    const column = hintedColumn(scan, hint, wanted, dictionaries);
    const { values, nulls, filter } = wanted;
    const stored = (set: WantedValues['values']): StoredFilter =>
      column ? storedFilter(scan, { kind: 'column', column, values: set, nulls }, dictionaries) : ALL_ROWS;
    const segments = stored(values);
    // A key filter tests rows for less than many ranges would.
    return { segments, rows: filter ? stored(range(values[0], values[values.length - 1])) : segments };
  });
  return () => {
    const wanted = hint.wanted();
    return wanted ? filterFor(wanted) : { rows: ALL_ROWS, segments: ALL_ROWS };
  };
}

export class ScanSource {
  unreportedRows = 0;
  #nextIndex = 0;
  readonly #hinted: ReturnType<typeof hintFilter>[];
  /** The columns that a segment is sure to need, beside those of its filter. */
  readonly #tested: number[];
  readonly #filtered: number[];
  readonly #outputs: number[];
  readonly #keepsFew: boolean;

  private constructor(
    readonly scan: Scan,
    readonly spec: ScanSpec,
    readonly filter: StoredFilter,
    hints: readonly Hint[],
    readonly environment: Environment,
  ) {
    this.#hinted = hints.map((hint) => hintFilter(scan, hint, spec.dictionaries));
    const tested = [...columnsIn(and(spec.rest)), ...spec.keyFilters.map(({ column }) => column)];
    const stored = (columns: readonly ColumnRef[]): number[] =>
      columns.map((column) => columnIndex(scan, column)).filter((index) => index !== ROW_ADDRESS);
    [this.#tested, this.#outputs] = [stored(tested), stored(scan.columns)];
    this.#filtered = testedColumns(filter);
    this.#keepsFew = hints.some(({ keepsFew }) => keepsFew);
  }

  static async open(scan: Scan, hints: readonly Hint[], environment: Environment): Promise<ScanSource> {
    const { columns, sources, summary } = scan;
    const dictionaries = await loadDictionaries(environment.snapshot, scan, [
      ...columns,
      ...columnsReadBy(scan),
    ]);
    const matches = await matchLikes(scan, dictionaries, environment);
    const { filter, rest } = splitConditions(scan, { dictionaries, matches });
    const keyFilters = hints.flatMap((hint) => {
      const wanted = hint.wanted();
      const column = wanted && hintedColumn(scan, hint, wanted, dictionaries);
      return column && wanted.filter ? [{ column, filter: wanted.filter }] : [];
    });
    const decoded = [...columns, ...columnsIn(and(rest))];
    const spec: ScanSpec = {
      columns,
      sources,
      dictionaries: new Map([...dictionaries].filter(([id]) => decoded.some((column) => column.id === id))),
      keyFilters,
      rest,
      readsCodeTables: summary === 'code tables',
    };
    return new ScanSource(scan, spec, storedFilter(scan, filter, dictionaries), hints, environment);
  }

  get remainingCount(): number {
    return this.scan.table.segments.length - this.#nextIndex;
  }

  get testsFewRanges(): boolean {
    const { spec, filter } = this;
    return spec.rest.length === 0 && spec.keyFilters.length === 0 && rangeCount(filter) <= LIGHT_RANGES;
  }

  /** Whether the scan only tests a few ranges, and keeps so few rows that there is little else to do. */
  get isLight(): boolean {
    const { scan, spec } = this;
    if (!this.testsFewRanges) return false;
    const keptRows = this.#keepsFew ? 0 : this.environment.planner.estimator.rows(scan);
    return keptRows * spec.columns.length <= LIGHT_SHARE * scan.table.rowCount;
  }

  /** The next segment that its bounds do not rule out, with those of its columns that are in memory. */
  next(): ScanUnit | undefined {
    const { scan, environment } = this;
    while (this.remainingCount > 0) {
      const segmentIndex = this.#nextIndex++;
      const filter = this.#filterFor(scan.table.segments[segmentIndex]);
      if (filter) return this.#unitOf(segmentIndex, filter === true ? null : filter);
      environment.statisticsOf(scan).segmentsSkipped++;
      this.unreportedRows += scan.table.segments[segmentIndex].rowCount;
    }
    return undefined;
  }

  /** Tells the user's callback of the rows that have been dealt with. That is never done within a unit of work. */
  report(): void {
    const rows = this.unreportedRows;
    this.unreportedRows = 0;
    if (rows > 0) this.environment.advance(rows);
  }

  #filterFor(segment: SegmentInfo): StoredFilter | boolean {
    if (this.#hinted.length === 0) return decide(this.filter, segment);
    const hinted = this.#hinted.map((current) => current());
    return (
      hinted.every(({ rows, segments }) => rows === segments || decide(segments, segment) !== false) &&
      decide({ kind: 'and', parts: [this.filter, ...hinted.map(({ rows }) => rows)] }, segment)
    );
  }

  #unitOf(segmentIndex: number, filter: StoredFilter | null): ScanUnit {
    const { rowCount, deletedCount } = this.scan.table.segments[segmentIndex];
    const unit: ScanUnit = {
      segmentIndex,
      rowCount,
      filter,
      loaded: 'nothing',
      deleted: null,
      columns: new Map(),
    };
    if (
      deletedCount === 0 &&
      this.#addReady(unit, this.#tested) &&
      this.#addReady(unit, this.#testedBy(filter))
    )
      unit.loaded = this.#addReady(unit, this.#outputs) ? 'all' : 'tests';
    return unit;
  }

  #testedBy(filter: StoredFilter | null): readonly number[] {
    return filter === this.filter ? this.#filtered : filter ? testedColumns(filter) : [];
  }

  /** Gives the unit those columns up to the first that is not in memory, and says whether that was all. */
  #addReady({ segmentIndex, columns }: ScanUnit, indexes: readonly number[]): boolean {
    for (let at = 0; at < indexes.length; at++) {
      if (columns.has(indexes[at])) continue;
      const column = this.environment.snapshot.readyColumn?.(this.scan.table, segmentIndex, indexes[at]);
      if (!column) return false;
      columns.set(indexes[at], column);
    }
    return true;
  }

  /** Fetches the columns that the unit's tests need, or all. */
  async load(unit: ScanUnit, wanted: 'tests' | 'all'): Promise<void> {
    const [{ table }, { snapshot }] = [this.scan, this.environment];
    const { segmentIndex, filter, columns } = unit;
    if (table.segments[segmentIndex].deletedCount > 0)
      unit.deleted ??= await snapshot.deletedRows(table, segmentIndex);
    const indexes = new Set([
      ...this.#tested,
      ...this.#testedBy(filter),
      ...(wanted === 'all' ? this.#outputs : []),
    ]);
    const missing = [...indexes].filter((index) => !columns.has(index));
    const loaded = await Promise.all(missing.map((index) => snapshot.column(table, segmentIndex, index)));
    missing.forEach((index, at) => columns.set(index, loaded[at]));
    unit.loaded = wanted;
  }
}
