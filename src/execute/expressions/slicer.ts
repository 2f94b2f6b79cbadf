// A function of text may take microseconds for a row, or far longer, so a whole batch could hold the event loop for
// seconds. Operators compute such functions a slice at a time, and pause in between.
import { COMPARISONS, contains, type Expression } from '../../sql/expression.js';
import { expressionSize } from '../../sql/expression-facts.js';
import { type Batch, BATCH_ROWS, sliceBatch } from '../vectors/batch.js';

const SLICE_MS = 15;
const FIRST_ROWS = 256;
const MAX_GROWTH = 4;
/** These work on the ids of strings. */
const ON_IDS = new Set([...COMPARISONS, 'same', 'in', 'is null', 'case', 'coalesce']);

function handlesStrings(part: Expression): boolean {
  return (
    part.kind === 'call' &&
    !ON_IDS.has(part.name) &&
    [part, ...part.args].some(({ type }) => type.kind === 'text')
  );
}

/** Sizes slices by how long the last one took. Without a function of text, each has `mostRows`. */
export class Slicer {
  readonly #adapts: boolean;
  /** A huge expression is slow for any number of rows, and must not shrink its slices to nothing. */
  readonly #leastRows: number;
  #rows: number;

  constructor(
    expressions: readonly Expression[],
    readonly mostRows = BATCH_ROWS,
  ) {
    this.#adapts = expressions.some((expression) => contains(expression, handlesStrings));
    this.#leastRows = Math.min(
      mostRows,
      expressions.reduce((sum, each) => sum + expressionSize(each), 1),
    );
    this.#rows = this.#adapts ? FIRST_ROWS : mostRows;
  }

  /** Does the work for each slice of `length` rows, and at least once. */
  *map<T>(length: number, work: (start: number, end: number) => T): Generator<T> {
    let start = 0;
    do {
      const [end, startMs] = [Math.min(length, start + this.#rows), performance.now()];
      const result = work(start, end);
      if (this.#adapts) this.#adapt(end - start, performance.now() - startMs);
      yield result;
      start = end;
    } while (start < length);
  }

  mapBatch<T>(batch: Batch, work: (slice: Batch, start: number) => T): Generator<T> {
    return this.map(batch.length, (start, end) => work(sliceBatch(batch, start, end), start));
  }

  #adapt(rows: number, elapsedMs: number): void {
    const fitting = Math.ceil(rows * Math.min(MAX_GROWTH, SLICE_MS / elapsedMs));
    this.#rows =
      elapsedMs > SLICE_MS
        ? Math.max(this.#leastRows, fitting)
        : Math.min(this.mostRows, Math.max(this.#rows, fitting));
  }
}
