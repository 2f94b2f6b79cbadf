// How many rows a scan yields, from ranks and each segment's counts and bounds. Codes have gaps of any size, so
// the width of a range of codes says nothing.
import type { Dictionary } from '../dictionary/dictionary.js';
import type { ColumnId } from '../sql/expression.js';
import type { Scan } from '../sql/plan.js';
import { coverage, intersection, measure, range } from './ranges/range-set.js';
import { type ColumnFilter, columnIndex, type ScanFilter } from './ranges/scan-filter.js';

/** Larger tables are estimated from this many of their segments, evenly spread. */
const SAMPLED_SEGMENTS = 32;
/** A range that meets a segment of doubles is taken to pass at least this share of it. */
const LEAST_DOUBLE_SHARE = 0.001;

function columnShare(scan: Scan, { column, values, nulls }: ColumnFilter, dictionary?: Dictionary): number {
  const { segments } = scan.table;
  const step = Math.ceil(segments.length / SAMPLED_SEGMENTS);
  let [passing, total] = [0, 0];
  for (let at = 0; at < segments.length; at += step) {
    const { rowCount, columns } = segments[at];
    const summary = columns[columnIndex(scan, column)];
    total += rowCount;
    if (nulls) passing += summary.nullCount;
    if (summary.nullCount === rowCount) continue;
    const [min, max] = dictionary?.ranksOfCodes(Uint32Array.of(summary.min, summary.max)) ?? [
      summary.min,
      summary.max,
    ];
    const end = column.type.kind === 'double' ? max : max + 1;
    const covered = Number.isFinite(end - min) ? coverage(values, min, max) : undefined;
    let share = covered === 'all' ? 1 : covered === 'none' ? 0 : 0.5;
    if (covered === 'some') share = measure(intersection(values, range(min, end))) / (end - min);
    if (covered === 'some' && column.type.kind === 'double') share = Math.max(share, LEAST_DOUBLE_SHARE);
    passing += (rowCount - summary.nullCount) * (Number.isFinite(share) ? share : 0.5);
  }
  return total === 0 ? 0 : passing / total;
}

/** The share of rows that pass, taking columns as independent. */
export function filterShare(
  scan: Scan,
  filter: ScanFilter,
  dictionaries: ReadonlyMap<ColumnId, Dictionary>,
): number {
  if (filter.kind === 'column') return columnShare(scan, filter, dictionaries.get(filter.column.id));
  const shares = filter.parts.map((part) => filterShare(scan, part, dictionaries));
  if (filter.kind === 'and') return shares.reduce((product, share) => product * share, 1);
  return 1 - shares.reduce((product, share) => product * (1 - share), 1);
}
