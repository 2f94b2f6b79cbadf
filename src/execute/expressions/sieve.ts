// Finds the rows that pass several tests, each run only for the rows that passed those before it. As eddies do, the
// tests change places between vectors: the one that drops a row for the least time goes first.
import { LexicolError } from '../../base/errors.js';
import type { Steps } from '../../base/pacer.js';
import type { RowSpan } from '../../column/decode-segment.js';
import { arenaMark, releaseTo, temporary } from '../../kernels/arena.js';
import type { ColumnRef, Expression } from '../../sql/expression.js';
import { columnsIn } from '../../sql/walk-plan.js';
import { allRows, type Batch, type Selection, VECTOR_ROWS } from '../vectors/batch.js';
import { takeInts } from '../vectors/take.js';
import { compile, trueRows } from './compile.js';
import { Slicer } from './slicer.js';

/** A call costs about as much as this many rows. */
const OVERHEAD_ROWS = 256;
/** A cost falls to any lower measurement but rises by at most this factor, so a pause of the thread misleads little. */
const COST_GROWTH = 1.25;
/** The weight of earlier vectors in a test's share of passing rows. */
const MEMORY = 0.5;
/** A test moves up only if it is this much better. */
const MARGIN = 0.8;
/** A hint that passes more than this share rests for some vectors. */
const USELESS_SHARE = 0.75;
const REST_VECTORS = 32;

export interface RowTest {
  readonly columns: readonly ColumnRef[];
  /** Absent for a hint, which may be left out. */
  readonly condition?: Expression;
  passing(batch: Batch): Selection;
}

export type RowReader = (columns: readonly ColumnRef[], rows: Int32Array | RowSpan) => Batch;

export function conditionTest(condition: Expression): RowTest {
  const evaluate = compile(condition);
  return { condition, columns: columnsIn(condition), passing: (batch) => trueRows(evaluate(batch)) };
}

class ObservedTest {
  #rows = 0;
  #passed = 0;
  #msPerRow = Infinity;
  restingFor = 0;

  constructor(readonly test: RowTest) {}

  /** The time that it takes to drop a row. */
  get price(): number {
    return this.#rows > 0 ? this.#msPerRow / (1.001 - this.#passed / this.#rows) : Infinity;
  }

  observe(rows: number, passed: number, elapsedMs: number): void {
    this.#rows = MEMORY * this.#rows + rows;
    this.#passed = MEMORY * this.#passed + passed;
    this.#msPerRow = Math.min(
      Math.max(elapsedMs, 1e-4) / (rows + OVERHEAD_ROWS),
      COST_GROWTH * this.#msPerRow,
    );
    if (!this.test.condition && this.#passed > USELESS_SHARE * this.#rows) this.restingFor = REST_VECTORS;
  }
}

export class Sieve {
  /** Those that any test reads. */
  readonly columns: readonly ColumnRef[];
  readonly #written: readonly ObservedTest[];
  readonly #slicer: Slicer;
  #order: ObservedTest[];
  #reorders: boolean;

  constructor(tests: readonly RowTest[], reorders: boolean) {
    this.#written = tests.map((test) => new ObservedTest(test));
    this.columns = tests.flatMap(({ columns }) => columns);
    this.#order = [...this.#written];
    this.#reorders = reorders;
    this.#slicer = new Slicer(
      tests.flatMap(({ condition }) => condition ?? []),
      VECTOR_ROWS,
    );
  }

  get testCount(): number {
    return this.#written.length;
  }

  /** Of the first `length` rows, or the `candidates`, those that pass. It pauses between vectors. */
  *sift(length: number, read: RowReader, candidates: Selection = null): Steps<Selection> {
    if (this.#written.length === 0) return candidates;
    const all = temporary(Int32Array, length);
    const mark = arenaMark();
    let count = 0;
    yield* this.#slicer.map(length, (start, end) => {
      const rows = this.#passing(candidates?.subarray(start, end) ?? { start, length: end - start }, read);
      all.set(rows instanceof Int32Array ? rows : allRows(rows.length, rows.start), count);
      count += rows.length;
      releaseTo(mark);
    });
    return count < length ? all.subarray(0, count) : candidates;
  }

  /** A test that has moved up may fail on a row that SQL keeps from it. The written order then decides, for good. */
  #passing(rows: Int32Array | RowSpan, read: RowReader): Int32Array | RowSpan {
    try {
      return this.#runTests(rows, read);
    } catch (error) {
      const moved = this.#order.some((test, index) => test !== this.#written[index]);
      if (!moved || !(error instanceof LexicolError)) throw error;
      [this.#order, this.#reorders] = [[...this.#written], false];
      return this.#runTests(rows, read);
    }
  }

  #runTests(given: Int32Array | RowSpan, read: RowReader): Int32Array | RowSpan {
    let rows = given;
    for (const observed of this.#order) {
      if (rows.length === 0) break;
      if (observed.restingFor-- > 0) continue;
      const { test } = observed;
      const startMs = performance.now();
      const passed = test.passing(read(test.columns, rows));
      if (this.#reorders) observed.observe(rows.length, (passed ?? rows).length, performance.now() - startMs);
      if (passed && passed.length < rows.length)
        rows = takeInts(rows instanceof Int32Array ? rows : allRows(rows.length, rows.start), passed);
    }
    if (this.#reorders) this.#reorder();
    return rows;
  }

  #reorder(): void {
    const order = this.#order;
    for (let next = 1; next < order.length; next++) {
      for (let at = next; at > 0 && order[at].price < MARGIN * order[at - 1].price; at--)
        [order[at - 1], order[at]] = [order[at], order[at - 1]];
    }
  }
}
