// How many distinct values a stored column has. Bounds alone mislead for sparse keys, such as ids with gaps, and a
// join's size is inversely proportional to this number. So a join's keys are sampled: one segment each, once.
import { decodeNumbers } from '../column/decode-segment.js';
import type { ColumnSummary } from '../column/segment.js';
import type { Vector } from '../column/vector.js';
import type { Catalog, TableInfo } from '../storage/catalog.js';
import type { Snapshot } from '../storage/snapshot.js';

/** A run of equal values counts as one draw, since a key's rows often lie together. */
interface Sample {
  readonly draws: number;
  readonly distinct: number;
  /** The values that were drawn once. */
  readonly singles: number;
}

const samples = new WeakMap<ColumnSummary, Sample>();

function sampleOf({ values, nulls }: Vector): Sample {
  const heads = new Float64Array(values.length);
  let draws = 0;
  for (let row = 0; row < values.length; row++)
    if (!nulls?.[row] && (draws === 0 || values[row] !== heads[draws - 1])) heads[draws++] = values[row];
  const sorted = heads.subarray(0, draws).sort();
  let [distinct, singles] = [0, 0];
  for (let at = 0; at < draws; at++) {
    if (at > 0 && sorted[at] === sorted[at - 1]) continue;
    distinct++;
    if (at + 1 === draws || sorted[at] !== sorted[at + 1]) singles++;
  }
  return { draws, distinct, singles };
}

/** Each segment's rows that are not NULL. */
function valueCounts({ segments }: TableInfo, index: number): number[] {
  return segments.map(({ rowCount, columns }) => rowCount - columns[index].nullCount);
}

/** At most how many distinct values the column has, without reading it. */
export function distinctBound(catalog: Catalog, table: TableInfo, index: number): number {
  const { type, dictionary: id } = table.columns[index];
  const dictionary = catalog.dictionaries.find((each) => each.id === id);
  const bound = dictionary?.stringCount ?? (type.kind === 'double' ? Infinity : spanOf(table, index));
  return Math.max(1, Math.min(table.rowCount, bound));
}

function spanOf({ segments }: TableInfo, index: number): number {
  let [low, high] = [Infinity, -Infinity];
  for (const { rowCount, columns } of segments) {
    const { min, max, nullCount } = columns[index];
    if (nullCount < rowCount) [low, high] = [Math.min(low, min), Math.max(high, max)];
  }
  return high - low + 1;
}

/** About how many distinct values the column has, from its fullest segment. Undefined for text and doubles. */
export async function sampleDistinct(
  snapshot: Snapshot,
  table: TableInfo,
  index: number,
): Promise<number | undefined> {
  const counts = valueCounts(table, index);
  const most = counts.reduce((greatest, count) => Math.max(greatest, count), 0);
  if (most === 0 || ['text', 'double'].includes(table.columns[index].type.kind)) return undefined;
  const segmentIndex = counts.indexOf(most);
  const summary = table.segments[segmentIndex].columns[index];
  let sample = samples.get(summary);
  if (!sample) {
    const column = await snapshot.column(table, segmentIndex, index);
    if (column.kind !== 'number') return undefined;
    samples.set(summary, (sample = sampleOf(decodeNumbers(column, null))));
  }
  const { draws, distinct, singles } = sample;
  const rowShare = most / counts.reduce((sum, count) => sum + count);
  const spanShare = (summary.max - summary.min + 1) / spanOf(table, index);
  // Haas and Stokes's estimate for the segment's span, of whose rows the segment holds `seen`.
  const seen = Math.min(1, rowShare / spanShare);
  const withinSpan = distinct / (1 - ((1 - seen) * singles) / draws);
  return Math.min(withinSpan / spanShare, distinct / rowShare);
}
