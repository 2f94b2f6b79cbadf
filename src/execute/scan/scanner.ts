// Reads segments on any thread, doing the cheapest thing first: test ranges on the encoded columns; test join keys
// and compute the remaining conditions for the rows that are left; decode the output last.
import type { Pause } from '../../base/pacer.js';
import type { Bitmap, SegmentColumn } from '../../column/segment.js';
import type { Dictionary } from '../../dictionary/dictionary.js';
import { arenaMark, releaseTo } from '../../kernels/arena.js';
import type { ColumnId, ColumnRef, Expression } from '../../sql/expression.js';
import { conditionTest, type RowTest, Sieve } from '../expressions/sieve.js';
import { type KeyFilter, KeyTester } from '../keys/key-filter.js';
import type { StageSettings } from '../pipeline/stages.js';
import { type Batch, inBatches, vectorIn } from '../vectors/batch.js';
import { filterSegment, listRows, type MarkedRows, NO_ROWS, type PassingRows } from './filter-segment.js';
import { Gatherer } from './gatherer.js';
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
  /** Which columns it has. The tests' come with `deleted`. */
  loaded: 'nothing' | 'tests' | 'all';
  deleted: Bitmap | null;
  /** By their index in the table. */
  readonly columns: Map<number, SegmentColumn>;
}

/** Yielded when the latest unit must be loaded one step further. */
export const NEEDS_COLUMNS = Symbol('needs columns');

/** Takes rows as they are stored, where it can, and in no order. */
export interface SegmentSink {
  /** Is offered the rows that have passed, or null for all, and says whether it has taken them. */
  take(segment: SegmentReader, marked: MarkedRows | null): boolean;
  /** Follows a few segments. Only then do their rows count. */
  flush(): void;
}

type ScanSteps = Generator<Batch | typeof NEEDS_COLUMNS | Pause, void>;

/** A reader that may stop early gets batches that grow from this size, so that a limit decodes little. */
const FIRST_ROWS = 256;
/** After so many segments, the rows that have been gathered go on, and the thread may pause. */
const MOST_GATHERED_UNITS = 16;

export class Scanner {
  readonly #testers: KeyTester[];
  readonly #sieve: Sieve;
  /** The most rows of the next batch. */
  #nextRows: number;

  constructor(
    readonly spec: ScanSpec,
    readonly settings: StageSettings,
  ) {
    this.#nextRows = settings.startsSmall ? FIRST_ROWS : settings.batchRows;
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

  /** Yields the rows of the segments in order. */
  *run(units: Iterable<ScanUnit>, given?: SegmentSink): ScanSteps {
    const sink = this.#sieve.testCount > 0 || this.spec.readsCodeTables ? undefined : given;
    const gatherer = new Gatherer(this.spec.columns, this.settings.batchRows);
    const mark = arenaMark();
    let [doneCount, dueCount] = [0, 1];
    try {
      for (const unit of units) {
        if (unit.loaded === 'nothing') yield NEEDS_COLUMNS;
        if (sink && !unit.filter && unit.loaded !== 'all') yield NEEDS_COLUMNS;
        const passing = this.#filter(unit, sink);
        if (passing.count > 0) yield* this.#read(unit, passing, doneCount > 0 ? gatherer : undefined);
        releaseTo(mark);
        // The first rows go on soon, for a reader that may stop or narrow its hints.
        if (++doneCount < dueCount) continue;
        dueCount += Math.min(dueCount, MOST_GATHERED_UNITS);
        sink?.flush();
        yield gatherer.length > 0 ? gatherer.take() : undefined;
      }
    } catch (error) {
      // The rows before the fault may be all that the reader wants.
      if (gatherer.length > 0) yield gatherer.take();
      throw error;
    }
    sink?.flush();
    if (gatherer.length > 0) yield gatherer.take();
  }

  /** The rows that the ranges pass, unless the sink takes them. */
  #filter(unit: ScanUnit, sink: SegmentSink | undefined): PassingRows {
    const { spec, settings } = this;
    const { rowCount } = unit;
    const use = (marked: MarkedRows | null): PassingRows => {
      const some = marked?.count === rowCount ? null : marked;
      if (sink?.take(new SegmentReader(spec, unit, settings.poolOf), some)) return NO_ROWS;
      const needsRows = spec.columns.length > 0 || spec.rest.length > 0;
      return { count: some?.count ?? rowCount, rows: some && needsRows ? listRows(some, rowCount) : null };
    };
    return unit.filter || unit.deleted ? filterSegment(unit, use) : use(null);
  }

  *#read(unit: ScanUnit, { count, rows }: PassingRows, gatherer: Gatherer | undefined): ScanSteps {
    const { columns, readsCodeTables } = this.spec;
    const reader = new SegmentReader(this.spec, unit, this.settings.poolOf);
    if (this.#sieve.testCount > 0) {
      reader.prepare(this.#sieve.columns, count);
      rows = yield* this.#sieve.sift(count, (some, wanted) => reader.read(some, wanted), rows);
      count = rows?.length ?? unit.rowCount;
      if (count === 0) return;
    }
    if (unit.loaded !== 'all') yield NEEDS_COLUMNS;
    if (readsCodeTables) {
      yield* inBatches(reader.distinctStrings(columns[0]), this.settings.batchRows);
      return;
    }
    for (let start = 0, length; start < count; start += length) {
      length = Math.min(this.#nextRows, count - start);
      reader.prepare(columns, this.#nextRows === FIRST_ROWS ? length : count - start);
      this.#nextRows = Math.min(this.settings.batchRows, 4 * this.#nextRows);
      const mark = arenaMark();
      const batch = reader.read(columns, rows?.subarray(start, start + length) ?? { start, length });
      if (!gatherer?.add(batch)) {
        if (gatherer && gatherer.length > 0) yield gatherer.take();
        if (!gatherer?.add(batch)) yield batch;
      }
      releaseTo(mark);
    }
  }
}
