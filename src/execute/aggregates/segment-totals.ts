// Sums and counts by a text column with few strings, from a whole segment as it is stored. No row is decoded.
import { place } from '../../column/place-entries.js';
import type { Plane, SegmentColumn, TextSegment } from '../../column/segment.js';
import { computed } from '../../kernels/arena.js';
import type { AggregateCall } from '../../sql/plan.js';

/** With fewer rows to a string, clearing and reading the totals would cost more than the rows do. */
const ROWS_PER_STRING = 16;

export function addsUp({ name, args, distinct }: AggregateCall): boolean {
  return (
    ['count', 'sum', 'avg'].includes(name) && !distinct && args.every(({ type }) => type.kind !== 'double')
  );
}

export function suitsAsKey(column: SegmentColumn | undefined): column is TextSegment {
  return (
    column?.kind === 'text' && !column.nulls && ROWS_PER_STRING * column.codes.length <= column.ids.rowCount
  );
}

/** The column's plane, if every row has a value there and no total of them can lose a digit. */
export function summablePlane(column: SegmentColumn | undefined): Plane | undefined {
  if (column?.kind !== 'number' || column.nulls || column.tail) return undefined;
  const { entries, base, step, divisor, exceptions } = column.values;
  const width = entries.data.BYTES_PER_ELEMENT;
  const greatestTotal = entries.rowCount * (Math.abs(base) + step * 2 ** (8 * width));
  return width < 8 && divisor === 1 && !exceptions && greatestTotal < Number.MAX_SAFE_INTEGER
    ? column.values
    : undefined;
}

/** For each local id, its total and its count. Without a plane, only the counts mean anything. */
export function totalsByLocalId({ ids, codes }: TextSegment, plane: Plane | undefined): Float64Array {
  const rows = { start: 0, length: ids.rowCount };
  return computed(Float64Array, 2 * codes.length, (workspace, out) => {
    const [idsAt] = place(workspace, ids, rows);
    const [entriesAt] = plane ? place(workspace, plane.entries, rows) : [idsAt];
    const [idBytes, entryBytes] = [ids, plane?.entries ?? ids].map(({ data }) => data.BYTES_PER_ELEMENT);
    const [{ base, step }, lanes] = [plane ?? { base: 0, step: 0 }, workspace.zeroed(32 * codes.length)];
    workspace.kernels.sumByLocalId(
      idsAt,
      idBytes,
      codes.length,
      entriesAt,
      entryBytes,
      rows.length,
      base,
      step,
      lanes,
      out,
    );
  });
}
