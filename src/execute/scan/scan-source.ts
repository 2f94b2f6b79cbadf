// The calling thread's part of a scan: it binds the conditions, skips segments by their bounds and fetches columns.
import { memoise } from '../../base/memoise.js';
import { columnBytes } from '../../column/encode-segment.js';
import type { Dictionary } from '../../dictionary/dictionary.js';
import { range } from '../../plan/ranges/range-set.js';
import { columnIndex, loadDictionaries, splitConditions } from '../../plan/ranges/scan-filter.js';
import { and, type ColumnId, type ColumnRef } from '../../sql/expression.js';
import { ROW_ADDRESS, type Scan } from '../../sql/plan.js';
import { columnsIn, columnsReadBy } from '../../sql/walk-plan.js';
import type { Environment, Hint, WantedValues } from '../context.js';
import { matchLikes } from './like-ranks.js';
import type { ScanSpec, ScanUnit } from './scanner.js';
import { decide, storedFilter, type StoredFilter, testedColumns } from './stored-filter.js';

const ALL_ROWS: StoredFilter = { kind: 'and', parts: [] };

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
  #nextIndex = 0;
  readonly #hinted: ReturnType<typeof hintFilter>[];
  /** The columns that a segment is sure to need, beside those of its filter. */
  readonly #tested: number[];

  private constructor(
    readonly scan: Scan,
    readonly spec: ScanSpec,
    readonly filter: StoredFilter,
    hints: readonly Hint[],
    readonly environment: Environment,
  ) {
    this.#hinted = hints.map((hint) => hintFilter(scan, hint, spec.dictionaries));
    const tested = [...columnsIn(and(spec.rest)), ...spec.keyFilters.map(({ column }) => column)];
    this.#tested = tested.map((column) => columnIndex(scan, column));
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

  /** The next segment that its bounds do not rule out, with no column yet. */
  next(): ScanUnit | undefined {
    const { scan, environment } = this;
    while (this.remainingCount > 0) {
      const segmentIndex = this.#nextIndex++;
      const segment = scan.table.segments[segmentIndex];
      const hinted = this.#hinted.map((current) => current());
      const filter =
        hinted.every(({ rows, segments }) => rows === segments || decide(segments, segment) !== false) &&
        decide({ kind: 'and', parts: [this.filter, ...hinted.map(({ rows }) => rows)] }, segment);
      const { rowCount } = segment;
      if (filter)
        return {
          segmentIndex,
          rowCount,
          filter: filter === true ? null : filter,
          deleted: null,
          columns: new Map(),
        };
      environment.statisticsOf(scan).segmentsSkipped++;
      environment.advance(rowCount);
    }
    return undefined;
  }

  /** Fetches what the unit's tests need and, with `outputs`, the rest. Gives the bytes of its columns. */
  async load(unit: ScanUnit, outputs: boolean): Promise<number> {
    const { scan } = this;
    const { snapshot } = this.environment;
    const { segmentIndex, filter, columns } = unit;
    if (scan.table.segments[segmentIndex].deletedCount > 0)
      unit.deleted ??= await snapshot.deletedRows(scan.table, segmentIndex);
    const wanted = new Set([...this.#tested, ...(filter ? testedColumns(filter) : [])]);
    if (outputs) for (const column of scan.columns) wanted.add(columnIndex(scan, column));
    const missing = [...wanted].filter((index) => index !== ROW_ADDRESS && !columns.has(index));
    const loaded = await Promise.all(
      missing.map((index) => snapshot.column(scan.table, segmentIndex, index)),
    );
    missing.forEach((index, at) => columns.set(index, loaded[at]));
    return loaded.reduce((sum, column) => sum + columnBytes(column), 0);
  }
}
