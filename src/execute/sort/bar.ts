// Under a limit, a value of the first key that enough rows are known to reach bars all rows that come after it.
import { ranksOf } from '../../dictionary/rank-map.js';
import type { Dictionary } from '../../dictionary/dictionary.js';
import { nextDouble } from '../../plan/ranges/number-ranges.js';
import { NOTHING, range } from '../../plan/ranges/range-set.js';
import { columnIndex, loadDictionaries } from '../../plan/ranges/scan-filter.js';
import { ROW_ADDRESS, type Scan, type Sort, type SortKey } from '../../sql/plan.js';
import type { Snapshot } from '../../storage/snapshot.js';
import type { WantedValues } from '../context.js';
import { type PooledVector, poolOf } from '../vectors/batch.js';

/** Each segment is asked for this many times its share of the top rows. */
const SHARES_PER_SEGMENT = 3;

function upTo(value: number, key: SortKey, dictionary: Dictionary | null): WantedValues | undefined {
  if ((key.column.type.kind === 'text' && !dictionary) || !(Math.abs(value) < Number.MAX_VALUE))
    return undefined;
  const values = key.descending
    ? range(value, Infinity)
    : range(-Infinity, dictionary ? value + 1 : nextDouble(value));
  return { values, nulls: key.nullsFirst, dictionary };
}

/** The values of the key that come no later than the last of the top rows so far. */
export function barAfter(vector: PooledVector, key: SortKey): WantedValues | undefined {
  const last = vector.values.length - 1;
  const { dictionary } = poolOf(vector);
  if (!vector.nulls?.[last]) return upTo(vector.values[last], key, dictionary);
  return key.nullsFirst ? { values: NOTHING, nulls: true, dictionary } : undefined;
}

/** Some of each segment's first values, each of another row: its bound, or more if its code table is in memory. */
function leadingValues(
  { table }: Scan,
  index: number,
  descending: boolean,
  top: number,
  snapshot: Snapshot,
): number[] {
  const { segments } = table;
  const isText = table.columns[index].dictionary !== undefined;
  const count = Math.min(top, Math.ceil((SHARES_PER_SEGMENT * top) / segments.length));
  const values: number[] = [];
  for (let at = 0; at < segments.length; at++) {
    const { rowCount, deletedCount, columns } = segments[at];
    const { nullCount, min, max } = columns[index];
    if (deletedCount > 0 || nullCount === rowCount || Number.isNaN(min)) continue;
    const column = isText && count > 1 ? snapshot.readyColumn?.(table, at, index) : undefined;
    if (column?.kind !== 'text') values.push(descending ? max : min);
    else {
      const { codes } = column;
      for (let id = 0; id < count && id < codes.length; id++)
        values.push(codes[descending ? codes.length - 1 - id : id]);
    }
  }
  return values;
}

/** The bar for a whole table, before any row is read. */
export async function firstBar(
  { input, keys: [key] }: Sort,
  top: number,
  snapshot: Snapshot,
): Promise<WantedValues | undefined> {
  if (input.kind !== 'scan' || input.conditions.length > 0 || input.summary) return undefined;
  const index = columnIndex(input, key.column);
  if (index === ROW_ADDRESS) return undefined;
  const values = Float64Array.from(leadingValues(input, index, key.descending, top, snapshot)).sort();
  const value = values.at(key.descending ? -top : top - 1);
  if (value === undefined) return undefined;
  const dictionary = (await loadDictionaries(snapshot, input, [key.column])).get(key.column.id) ?? null;
  return upTo(dictionary ? ranksOf(dictionary, Uint32Array.of(value))[0] : value, key, dictionary);
}
