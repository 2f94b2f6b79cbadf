import type { Pacer } from '../../base/pacer.js';
import { MAX_SEGMENT_ROWS } from '../../column/segment.js';
import type { ColumnRef } from '../../sql/expression.js';
import type { Draft } from '../../storage/draft.js';
import { type Batch, sliceBatch, vectorIn } from '../vectors/batch.js';
import { Collector } from '../vectors/collector.js';
import { toColumn } from '../vectors/used-strings.js';

/** Each append visits the dictionaries once, so longer runs are cheaper; but a run's strings are held decoded. */
const RUN_ROWS = 4 * MAX_SEGMENT_ROWS;
/** Past this, a run ends with its next whole segment. */
const RUN_BYTES = 16 * 2 ** 20;

/** Appends batches to a table in runs of whole segments. `values` are the table's columns, in order. */
export class RowWriter {
  rowCount = 0;
  #run: Collector;

  constructor(
    readonly draft: Draft,
    readonly table: string,
    readonly values: readonly ColumnRef[],
    readonly pacer: Pacer,
  ) {
    this.#run = new Collector(values);
  }

  async add(batch: Batch): Promise<void> {
    for (let start = 0; start < batch.length;) {
      const room = MAX_SEGMENT_ROWS - (this.#run.length % MAX_SEGMENT_ROWS);
      const piece = sliceBatch(batch, start, start + room);
      this.#run.add(piece);
      start += piece.length;
      if (piece.length === room && (this.#run.length >= RUN_ROWS || this.#run.byteLength > RUN_BYTES)) {
        await this.flush();
      }
    }
  }

  async flush(): Promise<void> {
    if (this.#run.length === 0) return;
    const rows = this.#run.finish();
    this.#run = new Collector(this.values);
    const columns = this.values.map((value) => toColumn(value.name, value.type, vectorIn(rows, value)));
    await this.draft.append(this.table, columns, this.pacer);
    this.rowCount += rows.length;
  }
}
