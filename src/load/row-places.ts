import type { LexicolError } from '../base/errors.js';
import type { Batch, Fault, Origin } from '../formats/format.js';
import { faultError, lineOf } from '../formats/place.js';

/** Rows that stand on consecutive lines of one input. */
interface Stretch {
  readonly origin: Origin;
  readonly firstRow: number;
  readonly firstLine: number;
}

/** Where each row of a bulk came from, for faults that show only once all rows are written. */
export class RowPlaces {
  #stretches: Stretch[] = [];
  #rowCount = 0;

  clear(): void {
    this.#stretches = [];
    this.#rowCount = 0;
  }

  /** `kept` lists the batch's rows that are written, unless all are. */
  add(batch: Batch, kept: ArrayLike<number> | undefined): void {
    const count = kept?.length ?? batch.rowCount;
    for (let at = 0, nextLine = NaN; at < count; at++) {
      const line = lineOf(batch, kept ? kept[at] : at);
      if (line !== nextLine)
        this.#stretches.push({ origin: batch.origin, firstRow: this.#rowCount + at, firstLine: line });
      nextLine = line + 1;
    }
    this.#rowCount += count;
  }

  /** `row` counts the written rows, from 0. */
  errorAt(row: number, code: Fault['code'], reason: string): LexicolError {
    const { origin, firstRow, firstLine } =
      this.#stretches[this.#stretches.findLastIndex((stretch) => stretch.firstRow <= row)];
    return faultError(origin, { code, reason, line: firstLine + row - firstRow, field: undefined });
  }
}
