// Making new segments out of the live rows of old ones, in their order.
import { decodeIds, decodeNumbers } from '../../column/decode-segment.js';
import { encodeNumbers, encodeText } from '../../column/encode-segment.js';
import { MAX_SEGMENT_ROWS } from '../../column/segment.js';
import { concatVectors, sliceVector, type Vector } from '../../column/vector.js';
import type { ColumnInfo } from '../catalog.js';
import { liveRows } from './deleted-rows.js';
import { type Edit, epochOf, writeColumn } from './edit.js';
import { StateSnapshot } from '../state-snapshot.js';
import {
  liveCount,
  type StoredColumn,
  type StoredSegment,
  type StoredTable,
  type StoreState,
  withSegments,
} from '../state.js';
import { mergeStart } from './tiers.js';

/** The live rows of a segment from the `start`th up to the `end`th. */
interface Piece {
  readonly segmentIndex: number;
  readonly start: number;
  readonly end: number;
}

/** A run of a table's segments, from `start` up to `end`. */
type Run = readonly [start: number, end: number];

/** Gives, for a column's code table, the codes to write in their place. */
export type Recode = (column: ColumnInfo, codes: Uint32Array) => Uint32Array;

/** Cuts a run's live rows into full segments and a rest. */
function cut(table: StoredTable, [runStart, runEnd]: Run): Piece[][] {
  const outputs: Piece[][] = [];
  let room = 0;
  for (let segmentIndex = runStart; segmentIndex < runEnd; segmentIndex++) {
    const count = liveCount(table.segments[segmentIndex]);
    for (let start = 0; start < count;) {
      if (room === 0) {
        outputs.push([]);
        room = MAX_SEGMENT_ROWS;
      }
      const end = Math.min(count, start + room);
      outputs[outputs.length - 1].push({ segmentIndex, start, end });
      room -= end - start;
      start = end;
    }
  }
  return outputs;
}

async function joinPieces(
  edit: Edit,
  snapshot: StateSnapshot,
  table: StoredTable,
  pieces: readonly Piece[],
  recode: Recode,
): Promise<StoredSegment> {
  const rows = await Promise.all(pieces.map((piece) => liveRows(snapshot, table, piece.segmentIndex)));
  const columns: StoredColumn[] = [];
  for (const [columnIndex, info] of table.columns.entries()) {
    const parts: Vector[] = [];
    for (const [index, { segmentIndex, start, end }] of pieces.entries()) {
      const old = await snapshot.column(table, segmentIndex, columnIndex);
      const live =
        old.kind === 'text'
          ? decodeIds(old, rows[index], recode(info, old.codes))
          : decodeNumbers(old, rows[index]);
      parts.push(sliceVector(live, start, end));
      await edit.pacer.checkpoint();
    }
    const vector = concatVectors(info.type, parts);
    const encoded = info.type.kind === 'text' ? encodeText(vector, null) : encodeNumbers(vector);
    columns.push(await writeColumn(edit, encoded, epochOf(snapshot.catalog, info)));
  }
  const rowCount = pieces.reduce((sum, { start, end }) => sum + end - start, 0);
  return { rowCount, deletedCount: 0, deleted: null, columns };
}

/** Frees the cache of a replaced segment. An older snapshot that still wants it reads it again. */
function uncache({ loader }: Edit, segment: StoredSegment): void {
  for (const { block } of segment.columns) if (block) loader.cache.delete(block.id);
}

/** The segments that replace a run. Holds the rows of one new segment at a time. */
export async function rewriteRun(
  edit: Edit,
  state: StoreState,
  table: StoredTable,
  run: Run,
  recode: Recode = (_, codes) => codes,
): Promise<StoredSegment[]> {
  const snapshot = new StateSnapshot(state, edit.loader);
  const segments: StoredSegment[] = [];
  for (const pieces of cut(table, run)) {
    segments.push(await joinPieces(edit, snapshot, table, pieces, recode));
    for (const { segmentIndex, end } of pieces) {
      if (end === liveCount(table.segments[segmentIndex])) uncache(edit, table.segments[segmentIndex]);
    }
  }
  return segments;
}

/**
 * The runs that a commit rewrites. Neighbours that fit into one segment are joined, except at the table's end,
 * where more rows will come and they are joined in tiers. A segment that is mostly deleted is rewritten alone.
 */
function dueRuns(segments: readonly StoredSegment[]): Run[] {
  const runs: Run[] = [];
  for (let start = 0, end = 0; start < segments.length; start = end) {
    let rowCount = 0;
    while (end < segments.length && rowCount + liveCount(segments[end]) <= MAX_SEGMENT_ROWS) {
      rowCount += liveCount(segments[end++]);
    }
    let joinedStart = end - start > 1 ? start : end;
    if (end === segments.length) joinedStart = start + mergeStart(segments.slice(start).map(liveCount));
    for (let index = start; index < joinedStart; index++) {
      if (segments[index].deletedCount > liveCount(segments[index])) runs.push([index, index + 1]);
    }
    if (joinedStart < end) runs.push([joinedStart, end]);
  }
  return runs;
}

export async function mergeSmallSegments(
  edit: Edit,
  state: StoreState,
  changed: StoredTable,
): Promise<StoredTable> {
  const table = { ...changed, segments: changed.segments.filter((segment) => liveCount(segment) > 0) };
  const stretches: (readonly StoredSegment[])[] = [];
  let keptStart = 0;
  for (const run of dueRuns(table.segments)) {
    stretches.push(table.segments.slice(keptStart, run[0]), await rewriteRun(edit, state, table, run));
    keptStart = run[1];
  }
  if (keptStart === 0) return table;
  return withSegments(table, [...stretches, table.segments.slice(keptStart)].flat());
}
