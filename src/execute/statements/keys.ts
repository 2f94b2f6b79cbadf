// Comparing the keys of a table's newest segments with those before them: for UNIQUE, and for replacing rows.
// There is no index. New keys go into a hash table, a stretch of segments at a time, and an earlier segment is
// read only if its bounds overlap those of a segment in the stretch. So keys that ascend cost only the new rows.
import { LexicolError } from '../../base/errors.js';
import type { Pacer } from '../../base/pacer.js';
import { quoted } from '../../base/printable.js';
import type { RowPlaces } from '../../load/row-places.js';
import type { SegmentInfo, UniqueKey } from '../../storage/catalog.js';
import type { Draft } from '../../storage/draft.js';
import { KeyTable } from '../keys/key-table.js';
import type { MemoryBudget } from '../memory.js';
import { takeInts } from '../vectors/take.js';
import { KeyReader, type Keys } from './key-reader.js';

/** Of the memory for queries. A hash table doubles as it grows, and queries run beside it. */
const STRETCH_SHARE = 1 / 8;
/** Past this, a stretch ends where keys move on to another range, which keeps its hash table in the CPU's cache. */
const SMALL_STRETCH_KEYS = 50_000;

/** The rows that a write has added to a table: all segments from `firstSegment` on. */
export interface NewRows {
  readonly draft: Draft;
  readonly table: string;
  readonly firstSegment: number;
  readonly pacer: Pacer;
  readonly budget: MemoryBudget;
  /** For rows that were loaded. */
  readonly places?: RowPlaces;
}

interface Stretch {
  readonly start: number;
  readonly segments: readonly SegmentInfo[];
  readonly keys: KeyTable;
}

/** `onRepeat` hears of the first row in a segment whose key the stretch already has. */
async function* stretchesOf(
  { firstSegment, pacer, budget }: NewRows,
  reader: KeyReader,
  onRepeat?: (segmentIndex: number, keys: Keys, position: number) => Promise<void>,
): AsyncGenerator<Stretch> {
  const { segments } = reader.table;
  for (let start = firstSegment, end = start; start < segments.length; start = end) {
    const keys = new KeyTable(reader.types, segments[start].rowCount);
    do {
      const read = await reader.read(end++);
      const known = keys.count;
      const groups = keys.assign(read.vectors, read.rows.length);
      if (onRepeat && keys.count - known < groups.length) {
        await onRepeat(
          end - 1,
          read,
          groups.findIndex((group, position) => group !== known + position),
        );
      }
      await pacer.checkpoint();
    } while (
      end < segments.length &&
      keys.byteLength < budget.limitBytes * STRETCH_SHARE &&
      (keys.count < SMALL_STRETCH_KEYS || reader.mayMeet(segments[end - 1], segments[end]))
    );
    yield { start, segments: segments.slice(start, end), keys };
  }
}

function foundPositions(groups: Int32Array): Int32Array {
  const positions = new Int32Array(groups.length);
  let count = 0;
  for (let position = 0; position < groups.length; position++)
    if (groups[position] >= 0) positions[count++] = position;
  return positions.subarray(0, count);
}

/** For each segment before `end` that holds some of the stretch's keys: its keys, and the positions of those. */
async function* probe(
  reader: KeyReader,
  stretch: Stretch,
  end: number,
  pacer: Pacer,
): AsyncGenerator<{ segmentIndex: number; keys: Keys; found: Int32Array }> {
  for (let segmentIndex = 0; segmentIndex < end && stretch.keys.count > 0; segmentIndex++) {
    const earlier = reader.table.segments[segmentIndex];
    if (!stretch.segments.some((segment) => reader.mayMeet(earlier, segment))) continue;
    const keys = await reader.read(segmentIndex);
    const found = foundPositions(stretch.keys.find(keys.vectors, keys.rows.length));
    if (found.length > 0) yield { segmentIndex, keys, found };
    await pacer.checkpoint();
  }
}

/** Refuses new rows that repeat a key, among themselves or of an earlier row. */
export async function checkUnique(rows: NewRows, { columns, primary }: UniqueKey): Promise<void> {
  const reader = new KeyReader(rows.draft.snapshot(), rows.draft.table(rows.table), columns, false);
  const refuse = async (segmentIndex: number, keys: Keys, position: number): Promise<void> => {
    const reason =
      `Two rows of table ${quoted(rows.table)} would have ${await reader.describe(keys, position)}, ` +
      `which its ${primary ? 'PRIMARY KEY' : 'UNIQUE constraint'} forbids.`;
    const earlier = reader.table.segments.slice(rows.firstSegment, segmentIndex);
    const row = earlier.reduce((sum, { rowCount }) => sum + rowCount, keys.rows[position]);
    throw (
      rows.places?.errorAt(row, 'CONSTRAINT_VIOLATION', reason) ??
      new LexicolError('CONSTRAINT_VIOLATION', reason)
    );
  };
  for await (const stretch of stretchesOf(rows, reader, refuse)) {
    for await (const { keys, found } of probe(reader, stretch, stretch.start, rows.pacer)) {
      // The stretch has no repeats, so its groups are numbered as its rows with a key are.
      let position = stretch.keys.find(keys.vectors, keys.rows.length)[found[0]];
      for (let segmentIndex = stretch.start; ; segmentIndex++) {
        const own = await reader.read(segmentIndex);
        if (position < own.rows.length) return refuse(segmentIndex, own, position);
        position -= own.rows.length;
      }
    }
  }
}

/** Deletes the earlier rows whose key a new row has, and says how many they were. NULL matches NULL. */
export async function deleteReplaced(rows: NewRows, columns: readonly string[]): Promise<number> {
  const { draft, table, firstSegment, pacer } = rows;
  const before = draft.table(table);
  if (firstSegment === 0) return 0;
  const reader = new KeyReader(draft.snapshot(), before, columns, true);
  for await (const stretch of stretchesOf(rows, reader)) {
    for await (const { segmentIndex, keys, found } of probe(reader, stretch, firstSegment, pacer)) {
      await draft.deleteRows(table, segmentIndex, takeInts(keys.rows, found));
    }
  }
  return before.rowCount - draft.table(table).rowCount;
}
