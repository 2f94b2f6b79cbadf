// How many rows a scan yields, from ranks and each segment's counts and bounds. Codes have gaps of any size, so
// the width of a range of codes says nothing.
import { memoise } from '../base/memoise.js';
import type { ColumnSummary } from '../column/segment.js';
import type { Dictionary } from '../dictionary/dictionary.js';
import type { ColumnId } from '../sql/expression.js';
import type { Scan } from '../sql/plan.js';
import type { TableInfo } from '../storage/catalog.js';
import { coverage, intersection, measure, range } from './ranges/range-set.js';
import { type ColumnFilter, columnIndex, type ScanFilter } from './ranges/scan-filter.js';

/** Larger tables are estimated from this many of their segments, evenly spread. */
const SAMPLED_SEGMENTS = 32;
/** A range that meets a segment of doubles is taken to pass at least this share of it. */
const LEAST_DOUBLE_SHARE = 0.001;

/** A sampled segment's counts, and the bounds of one column: ranks for text. */
type Sample = ColumnSummary & { readonly rowCount: number };

function sample({ segments }: TableInfo, index: number, dictionary?: Dictionary): Sample[] {
  const step = Math.ceil(segments.length / SAMPLED_SEGMENTS);
  return segments
    .filter((_, at) => at % step === 0)
    .map(({ rowCount, columns }) => {
      const summary = columns[index];
      if (!dictionary || summary.nullCount === rowCount) return { ...summary, rowCount };
      const [min, max] = dictionary.ranksOfCodes(Uint32Array.of(summary.min, summary.max));
      return { nullCount: summary.nullCount, min, max, rowCount };
    });
}

/** By table, dictionary version and column. Finding the ranks would take a short query longer than all its planning. */
const samplesOf = memoise<TableInfo, (version: object) => Sample[][]>(() => memoise(() => []));

function columnShare(scan: Scan, { column, values, nulls }: ColumnFilter, dictionary?: Dictionary): number {
  const { table } = scan;
  const index = columnIndex(scan, column);
  const samples = (samplesOf(table)(dictionary ?? table)[index] ??= sample(table, index, dictionary));
  let passing = 0;
  let total = 0;
  for (const { rowCount, nullCount, min, max } of samples) {
    total += rowCount;
    if (nulls) passing += nullCount;
    if (nullCount === rowCount) continue;
    const end = column.type.kind === 'double' ? max : max + 1;
    const covered = Number.isFinite(end - min) ? coverage(values, min, max) : undefined;
    let share = covered === 'all' ? 1 : covered === 'none' ? 0 : 0.5;
    if (covered === 'some') share = measure(intersection(values, range(min, end))) / (end - min);
    if (covered === 'some' && column.type.kind === 'double') share = Math.max(share, LEAST_DOUBLE_SHARE);
    passing += (rowCount - nullCount) * (Number.isFinite(share) ? share : 0.5);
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
