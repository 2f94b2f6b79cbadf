import type { Pacer } from '../../base/pacer.js';
import { type Bitmap, MAX_SEGMENT_ROWS } from '../../column/segment.js';
import type { Values } from '../../column/vector.js';
import type { Draft } from '../../storage/draft.js';

/** The rows below `rowCount` whose bit is `wanted`. */
export function rowsWithBit(bitmap: Bitmap, rowCount: number, wanted: 0 | 1): Int32Array {
  const rows = new Int32Array(rowCount);
  let count = 0;
  for (let row = 0; row < rowCount; row++)
    if (((bitmap[row >> 3] >> (row & 7)) & 1) === wanted) rows[count++] = row;
  return rows.subarray(0, count);
}

/** The rows that a statement will delete, at one bit for each row of the segments that it touches. */
export class MarkedRows {
  count = 0;
  readonly #bitmaps: (Bitmap | undefined)[] = [];

  /** Returns the positions in `addresses` of the rows that were not marked before. */
  mark(addresses: Values): Int32Array {
    const fresh = new Int32Array(addresses.length);
    let count = 0;
    for (let index = 0; index < addresses.length; index++) {
      const segmentIndex = Math.floor(addresses[index] / MAX_SEGMENT_ROWS);
      const row = addresses[index] - segmentIndex * MAX_SEGMENT_ROWS;
      const bitmap = (this.#bitmaps[segmentIndex] ??= new Uint8Array(MAX_SEGMENT_ROWS / 8));
      if (bitmap[row >> 3] & (1 << (row & 7))) continue;
      bitmap[row >> 3] |= 1 << (row & 7);
      fresh[count++] = index;
    }
    this.count += count;
    return fresh.subarray(0, count);
  }

  async deleteFrom(draft: Draft, table: string, pacer: Pacer): Promise<void> {
    const { segments } = draft.table(table);
    for (const [segmentIndex, bitmap] of this.#bitmaps.entries()) {
      if (!bitmap) continue;
      await draft.deleteRows(table, segmentIndex, rowsWithBit(bitmap, segments[segmentIndex].rowCount, 1));
      await pacer.checkpoint();
    }
  }
}
