// Encodes new rows in units of one segment's column, which any thread can take.
import type { Task } from '../../base/threads.js';
import { serializeColumn } from '../../column/column-bytes.js';
import { type EncodedColumn, encodeNumbers, encodeText } from '../../column/encode-segment.js';
import { MAX_SEGMENT_ROWS } from '../../column/segment.js';
import { sliceVector, type Vector } from '../../column/vector.js';

export interface Encoding {
  /** TEXT has a code for each id. */
  readonly columns: readonly { readonly vector: Vector; readonly codeById: Uint32Array | undefined }[];
  /** Whether the store needs the columns as bytes too. */
  readonly serializes: boolean;
}

export interface SerializedColumn extends EncodedColumn {
  readonly parts?: Uint8Array[];
}

/** The units go by segment, and then by column. */
export const encodeSegmentColumn: Task<Encoding, SerializedColumn> = {
  name: "encode a segment's column",
  run({ columns, serializes }, unit) {
    const { vector, codeById } = columns[unit % columns.length];
    const start = Math.floor(unit / columns.length) * MAX_SEGMENT_ROWS;
    const rows = sliceVector(vector, start, start + MAX_SEGMENT_ROWS);
    const encoded = codeById ? encodeText(rows, codeById) : encodeNumbers(rows);
    return serializes ? { ...encoded, parts: serializeColumn(encoded.column) } : encoded;
  },
};
