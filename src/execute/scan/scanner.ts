// Reads one segment on any thread, doing the cheapest thing first: test ranges on the encoded columns; test join keys
// and compute the remaining conditions for the rows that are left; decode the output last.
import type { Bitmap, SegmentColumn } from '../../column/segment.js';
import type { Dictionary } from '../../dictionary/dictionary.js';
import { arenaMark, releaseTo } from '../../kernels/arena.js';
import type { ColumnId, ColumnRef, Expression } from '../../sql/expression.js';
import { conditionTest, type RowTest, Sieve } from '../expressions/sieve.js';
import { type KeyFilter, KeyTester } from '../keys/key-filter.js';
import type { StageSettings } from '../pipeline/stages.js';
import { type Batch, inBatches, vectorIn } from '../vectors/batch.js';
import { filterSegment } from './filter-segment.js';
import { SegmentReader } from './segment-reader.js';
import type { StoredFilter } from './stored-filter.js';

/** Plain data but for its dictionaries, which are numbers on their way to another thread. */
export interface ScanSpec<D = Dictionary> {
  readonly columns: readonly ColumnRef[];
  readonly sources: ReadonlyMap<ColumnId, number>;
  readonly dictionaries: ReadonlyMap<ColumnId, D>;
  readonly keyFilters: readonly { readonly column: ColumnRef; readonly filter: KeyFilter }[];
  readonly rest: readonly Expression[];
  /** Instead of the rows of its one text column, it yields each segment's distinct strings. */
  readonly readsCodeTables: boolean;
}

/** One segment's work, as plain data. */
export interface ScanUnit {
  readonly segmentIndex: number;
  readonly rowCount: number;
  /** Null if the segment's bounds pass all rows. */
  readonly filter: StoredFilter | null;
  deleted: Bitmap | null;
  /** By their index in the table. */
  readonly columns: Map<number, SegmentColumn>;
}

/** Yielded when some rows have passed, and the unit lacks a column of the output. */
export const NEEDS_COLUMNS = Symbol('needs columns');

export class Scanner {
  readonly #testers: KeyTester[];
  readonly #sieve: Sieve;

  constructor(
    readonly spec: ScanSpec,
    readonly settings: StageSettings,
  ) {
    this.#testers = spec.keyFilters.map(({ filter }) => new KeyTester(filter));
    const keyTests = spec.keyFilters.map(({ column }, index): RowTest => ({
      columns: [column],
      passing: (batch) => this.#testers[index].passing(vectorIn(batch, column).values),
    }));
    this.#sieve = new Sieve([...keyTests, ...spec.rest.map(conditionTest)], settings.reorders);
  }

  release(): void {
    for (const tester of this.#testers) tester.release();
  }

  *run(unit: ScanUnit): Generator<Batch | typeof NEEDS_COLUMNS | void> {
    const { columns, rest, readsCodeTables } = this.spec;
    const { batchRows } = this.settings;
    const { filter, deleted, rowCount } = unit;
    const reader = new SegmentReader(this.spec, unit, this.settings.poolOf);
    const countsOnly = columns.length === 0 && rest.length === 0;
    const ranged =
      filter || deleted
        ? filterSegment(filter, unit.columns, rowCount, deleted, !countsOnly)
        : { count: rowCount, rows: null };
    if (ranged.count === 0) return;
    if (countsOnly) return yield { length: ranged.count, vectors: new Map() };
    if (readsCodeTables) {
      if (!reader.has(columns)) yield NEEDS_COLUMNS;
      return yield* inBatches(reader.distinctStrings(columns[0]), batchRows);
    }
    reader.prepare(this.#sieve.columns, ranged.count);
    const rows = yield* this.#sieve.sift(
      ranged.count,
      (some, wanted) => reader.read(some, wanted),
      ranged.rows,
    );
    const count = rows?.length ?? rowCount;
    if (count === 0) return;
    if (!reader.has(columns)) yield NEEDS_COLUMNS;
    reader.prepare(columns, count);
    const mark = arenaMark();
    for (let start = 0; start < count; start += batchRows) {
      const length = Math.min(batchRows, count - start);
      yield reader.read(columns, rows?.subarray(start, start + length) ?? { start, length });
      releaseTo(mark);
    }
  }
}
