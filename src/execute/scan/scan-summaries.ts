import { assert } from '../../base/errors.js';
import { vectorOf } from '../../column/vector.js';
import { columnIndex, loadDictionaries } from '../../plan/ranges/scan-filter.js';
import type { Scan } from '../../sql/plan.js';
import type { Context } from '../context.js';
import { type Batches, batchOf } from '../vectors/batch.js';
import { ranksOf } from '../../dictionary/rank-map.js';

/** Yields each segment's distinct strings, or its first and last, without reading a row. */
export async function* scanSummaries(scan: Scan, { environment, statistics }: Context): Batches {
  const { snapshot } = environment;
  const { table, columns } = scan;
  const index = columnIndex(scan, columns[0]);
  const dictionary = (await loadDictionaries(snapshot, scan, columns)).get(columns[0].id);
  assert(dictionary, 'only text columns have code tables');
  for (const [segmentIndex, { rowCount, columns: summaries }] of table.segments.entries()) {
    const { nullCount, min, max } = summaries[index];
    environment.advance(rowCount);
    const stored = scan.summary === 'code tables' && (await snapshot.column(table, segmentIndex, index));
    statistics[stored ? 'segmentsRead' : 'segmentsSkipped']++;
    if (nullCount === rowCount) continue;
    const ranks = ranksOf(
      dictionary,
      stored && stored.kind === 'text' ? stored.codes : Uint32Array.of(min, max),
    );
    yield batchOf(ranks.length, columns, () => ({
      ...vectorOf(ranks),
      pool: environment.poolOf(dictionary),
    }));
  }
}
