// A scan filter in terms of what segments store: column indexes, and codes in the place of ranks.
import type { Dictionary } from '../../dictionary/dictionary.js';
import { coverage, type RangeSet } from '../../plan/ranges/range-set.js';
import { columnIndex, type ScanFilter } from '../../plan/ranges/scan-filter.js';
import { codeRanges } from '../../plan/ranges/text-ranges.js';
import type { ColumnId } from '../../sql/expression.js';
import type { Scan } from '../../sql/plan.js';
import type { SegmentInfo } from '../../storage/catalog.js';

export interface StoredTest {
  readonly kind: 'column';
  readonly index: number;
  readonly values: RangeSet;
  readonly nulls: boolean;
}

export type StoredFilter =
  StoredTest | { readonly kind: 'and' | 'or'; readonly parts: readonly StoredFilter[] };

export function storedFilter(
  scan: Scan,
  filter: ScanFilter,
  dictionaries: ReadonlyMap<ColumnId, Dictionary>,
): StoredFilter {
  if (filter.kind !== 'column')
    return { kind: filter.kind, parts: filter.parts.map((part) => storedFilter(scan, part, dictionaries)) };
  const dictionary = dictionaries.get(filter.column.id);
  const values = dictionary ? codeRanges(filter.values, dictionary) : filter.values;
  return { kind: 'column', index: columnIndex(scan, filter.column), values, nulls: filter.nulls };
}

function decideTest(test: StoredTest, { rowCount, columns }: SegmentInfo): StoredTest | boolean {
  const { nullCount, min, max } = columns[test.index];
  if (nullCount === rowCount) return test.nulls;
  const covered = Number.isNaN(min) ? 'some' : coverage(test.values, min, max);
  if (covered === 'some' || (nullCount > 0 && test.nulls !== (covered === 'all'))) return test;
  return covered === 'all';
}

/** What remains of a filter once a segment's bounds have decided what they can: true if all rows pass, false if none. */
export function decide(filter: StoredFilter, segment: SegmentInfo): StoredFilter | boolean {
  if (filter.kind === 'column') return decideTest(filter, segment);
  const decisive = filter.kind === 'or';
  const parts: StoredFilter[] = [];
  for (const part of filter.parts) {
    const rest = decide(part, segment);
    if (rest === decisive) return decisive;
    if (typeof rest !== 'boolean') parts.push(rest);
  }
  return parts.length > 1 ? { kind: filter.kind, parts } : (parts[0] ?? !decisive);
}

export function testedColumns(filter: StoredFilter): number[] {
  return filter.kind === 'column' ? [filter.index] : filter.parts.flatMap(testedColumns);
}
