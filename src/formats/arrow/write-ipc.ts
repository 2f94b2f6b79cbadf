// Arrow IPC files and streams. Text is plain Utf8: a file may not replace a dictionary, and one dictionary for all
// batches would have to be known before the first.
import * as arrow from 'apache-arrow';
import type { Column } from '../../column/column.js';
import { sliceVector } from '../../column/vector.js';
import { ByteBuilder } from '../byte-builder.js';
import type { Encoder, Pieces } from '../encoder.js';
import { toRecordBatch } from './write.js';

const MAX_BATCH_TEXT_BYTES = 16 * 2 ** 20;

/** Gives the library's output to a builder, from which it can be taken without waiting. */
class Sink extends arrow.AsyncByteQueue {
  readonly written = new ByteBuilder();

  override write(bytes: Uint8Array): void {
    this.written.append(bytes);
  }
}

/** The format wants the schema after the magic word as well as in the footer. The library writes only the latter. */
class FileWriter extends arrow.RecordBatchFileWriter {
  protected override _writeSchema(schema: arrow.Schema): this {
    return super._writeSchema(schema)._writeMessage(arrow.Message.from(schema));
  }
}

/** Where a record batch that starts at a row must end, for its text to stay within bounds. */
function batchEnd(columns: readonly Column[], start: number): number {
  const texts = columns.flatMap(({ vector, strings }) => (strings ? { ...vector, ...strings } : []));
  let end = start;
  for (let byteCount = 0; end < columns[0].vector.values.length && byteCount < MAX_BATCH_TEXT_BYTES; end++) {
    for (const { values, nulls, offsets } of texts)
      if (!nulls?.[end]) byteCount += offsets[values[end] + 1] - offsets[values[end]];
  }
  return end;
}

export function arrowEncoder(emptyColumns: readonly Column[], isStream: boolean): Encoder {
  const sink = new Sink();
  const writer = isStream ? new arrow.RecordBatchStreamWriter() : new FileWriter();
  writer.reset(sink, toRecordBatch(arrow, emptyColumns, 'plain').schema);
  return {
    *write(columns): Pieces {
      for (let start = 0, end; start < columns[0].vector.values.length; start = end) {
        end = batchEnd(columns, start);
        const [from, to] = [start, end];
        const part = columns.map((column) => ({ ...column, vector: sliceVector(column.vector, from, to) }));
        writer.write(toRecordBatch(arrow, part, 'plain'));
        yield sink.written.take();
      }
    },
    *end(): Pieces {
      writer.close();
      yield sink.written.take();
    },
  };
}
