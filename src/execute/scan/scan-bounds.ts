import { assert } from '../../base/errors.js';
import { vectorOf } from '../../column/vector.js';
import { ranksOf } from '../../dictionary/rank-map.js';
import { columnIndex, loadDictionaries } from '../../plan/ranges/scan-filter.js';
import type { Scan } from '../../sql/plan.js';
import type { Context } from '../context.js';
import { type Batches, batchOf, inBatches } from '../vectors/batch.js';

/** Yields each segment's first and last string, without reading the segment. */
export async function* scanBounds(scan: Scan, { environment }: Context): Batches {
  const { table, columns } = scan;
  const index = columnIndex(scan, columns[0]);
  const dictionary = (await loadDictionaries(environment.snapshot, scan, columns)).get(columns[0].id);
  assert(dictionary, 'only text columns are read by their bounds');
  const codes = table.segments.flatMap(({ rowCount, columns: summaries }) => {
    const { nullCount, min, max } = summaries[index];
    environment.advance(rowCount);
    return nullCount < rowCount ? [min, max] : [];
  });
  environment.statisticsOf(scan).segmentsSkipped += table.segments.length;
  const ranks = vectorOf(ranksOf(dictionary, Uint32Array.from(codes)));
  yield* inBatches(
    batchOf(codes.length, columns, () => ({ ...ranks, pool: environment.poolOf(dictionary) })),
  );
}
