// Exact sums and counts straight from stored entries, so that no row is decoded: of the rows that a scan's ranges pass,
// or of whole segments by a text column with few strings. Segments with the same strings share one set of totals.
import { putEntries } from '../../column/place-entries.js';
import {
  type Entries,
  MAX_SEGMENT_ROWS,
  type Plane,
  type SegmentColumn,
  type Series,
  type TextSegment,
} from '../../column/segment.js';
import { kept } from '../../kernels/arena.js';
import { type ScanWorkspace, withScanKernels } from '../../kernels/scan.js';
import type { ColumnRef } from '../../sql/expression.js';
import type { AggregateCall } from '../../sql/plan.js';
import { markAll, putRows, type MarkedRows } from '../scan/filter-segment.js';
import type { SegmentSink } from '../scan/scanner.js';
import type { SegmentReader } from '../scan/segment-reader.js';
import { type PooledVector, vectorIn } from '../vectors/batch.js';
import type { GroupingSpec } from './grouping.js';

/** With fewer rows to a string, clearing and reading the totals would cost more than the rows do. */
const ROWS_PER_STRING = 16;
/** Where the marked rows lie this many bytes apart, reading them alone is quicker than a copy and a pass over all. */
const PICKED_BYTES = 128;

/** Gets the key's strings, if there is a key, and for each call a total and a count side by side for each of them. */
type AddTotals = (keys: readonly PooledVector[], totalsOfCalls: readonly Float64Array[]) => void;

function addsUp({ name, args, distinct }: AggregateCall): boolean {
  return (
    ['count', 'sum', 'avg'].includes(name) && !distinct && args.every(({ type }) => type.kind !== 'double')
  );
}

function suitsAsKey(column: SegmentColumn | undefined): column is TextSegment {
  return (
    column?.kind === 'text' && !column.nulls && ROWS_PER_STRING * column.codes.length <= column.ids.rowCount
  );
}

/** The column's plane, if every row has a value there that is a scaled integer entry. */
function summablePlane(column: SegmentColumn | undefined): Plane | undefined {
  if (column?.kind !== 'number' || column.nulls || column.tail) return undefined;
  const { entries, divisor, exceptions } = column.values;
  return entries.data.BYTES_PER_ELEMENT < 8 && divisor === 1 && !exceptions ? column.values : undefined;
}

/** No sum of some of its rows lies further from 0. */
function reachOf({ entries, base, step }: Plane): number {
  return entries.rowCount * (Math.abs(base) + step * 2 ** (8 * entries.data.BYTES_PER_ELEMENT));
}

function areEqual(left: Uint32Array, right: Uint32Array): boolean {
  if (left.length !== right.length) return false;
  for (let at = 0; at < left.length; at++) if (left[at] !== right[at]) return false;
  return true;
}

/** Nothing but loads, so that the processor waits for many of them at once. */
function sumAt(entries: Entries, rows: Int32Array): number {
  let total = 0;
  for (let at = 0; at < rows.length; at++) total += entries[rows[at]];
  return total;
}

function sumOfEntries(series: Series, marked: MarkedRows): number {
  const { workspace, bits, count } = marked;
  const { rowCount, data } = series;
  if (series.layout === 'flat' && count * PICKED_BYTES < data.byteLength)
    return sumAt(data, putRows(marked, rowCount));
  return workspace.kernels.sumMarked(putEntries(workspace, series), data.BYTES_PER_ELEMENT, bits, rowCount);
}

/** Without a plane, only the counts mean anything. */
function addByLocalId(
  workspace: ScanWorkspace,
  { ids, codes }: TextSegment,
  plane: Plane | undefined,
  totals: Float64Array,
): void {
  const idsAt = putEntries(workspace, ids);
  const totalsAt = workspace.put(totals);
  workspace.kernels.sumByLocalId(
    idsAt,
    ids.data.BYTES_PER_ELEMENT,
    codes.length,
    plane ? putEntries(workspace, plane.entries) : idsAt,
    (plane?.entries ?? ids).data.BYTES_PER_ELEMENT,
    ids.rowCount,
    plane?.base ?? 0,
    plane?.step ?? 0,
    workspace.zeroed(32 * codes.length),
    totalsAt,
  );
  totals.set(workspace.view(Float64Array, totalsAt, totals.length));
}

class SegmentTotals implements SegmentSink {
  /** The calls' arguments, each once. */
  readonly #summed: ColumnRef[];
  /** For each of those, or once if there is none, the totals since the last flush. Any of them has the counts. */
  #totals: Float64Array[] | undefined;
  /** The key's code table, and its strings, that the totals are for. */
  #codes: Uint32Array = new Uint32Array(0);
  #strings: PooledVector[] = [];
  /** No total lies further from 0. */
  #reach = 0;

  constructor(
    readonly key: ColumnRef | undefined,
    readonly calls: readonly AggregateCall[],
    readonly addTotals: AddTotals,
  ) {
    this.#summed = [...new Map(calls.flatMap(({ args }) => args).map((arg) => [arg.id, arg])).values()];
  }

  take(segment: SegmentReader, marked: MarkedRows | null): boolean {
    const planes: Plane[] = [];
    let reach = 0;
    for (let at = 0; at < this.#summed.length; at++) {
      const plane = summablePlane(segment.stored(this.#summed[at]));
      if (!plane) return false;
      planes.push(plane);
      reach = Math.max(reach, reachOf(plane));
    }
    if (reach >= Number.MAX_SAFE_INTEGER) return false;
    if (this.#reach + reach >= Number.MAX_SAFE_INTEGER) this.flush();
    if (!this.key) this.#addRows(planes, marked, segment.unit.rowCount);
    else if (marked || !this.#addByKey(planes, segment, this.key)) return false;
    this.#reach += reach;
    return true;
  }

  flush(): void {
    const totals = this.#totals;
    if (!totals) return;
    this.#totals = undefined;
    this.#reach = 0;
    const placeOf = ({ args }: AggregateCall): number =>
      Math.max(
        0,
        this.#summed.findIndex(({ id }) => id === args[0]?.id),
      );
    this.addTotals(
      this.#strings,
      this.calls.map((call) => totals[placeOf(call)]),
    );
  }

  #totalsFor(groupCount: number): Float64Array[] {
    return (this.#totals ??= Array.from(
      { length: Math.max(1, this.#summed.length) },
      () => new Float64Array(2 * groupCount),
    ));
  }

  #addRows(planes: readonly Plane[], marked: MarkedRows | null, rowCount: number): void {
    const totals = this.#totalsFor(1);
    const count = marked?.count ?? rowCount;
    for (let at = 0; at < totals.length; at++) totals[at][1] += count;
    for (let at = 0; at < planes.length; at++) {
      const { entries, base, step } = planes[at];
      const sum = marked
        ? sumOfEntries(entries, marked)
        : withScanKernels((workspace) => sumOfEntries(entries, markAll(workspace, rowCount)));
      totals[at][0] += base * count + step * sum;
    }
  }

  #addByKey(planes: readonly Plane[], segment: SegmentReader, key: ColumnRef): boolean {
    const column = segment.stored(key);
    if (!suitsAsKey(column)) return false;
    if (!areEqual(column.codes, this.#codes)) {
      this.flush();
      const strings = vectorIn(segment.distinctStrings(key), key);
      this.#codes = column.codes;
      this.#strings = [{ ...strings, values: kept(strings.values) }];
    }
    this.#totalsFor(column.codes.length).forEach((totals, at) =>
      withScanKernels((workspace) => addByLocalId(workspace, column, planes.at(at), totals)),
    );
    return true;
  }
}

/** Whether the columns' domains promise that the sink will take every full segment. */
export function expectsTotals({ keys, calls, domains }: GroupingSpec): boolean {
  const isWithin = ({ id }: ColumnRef, mostValues: number): boolean => {
    const domain = domains.get(id);
    return domain !== undefined && !domain.nullable && domain.span <= mostValues;
  };
  return (
    keys.length <= 1 &&
    keys.every((key) => key.type.kind === 'text' && isWithin(key, MAX_SEGMENT_ROWS / ROWS_PER_STRING)) &&
    calls.every(
      (call) => addsUp(call) && call.args.every((arg) => arg.type.kind !== 'text' && isWithin(arg, 2 ** 32)),
    )
  );
}

export function segmentTotals({ keys, calls }: GroupingSpec, addTotals: AddTotals): SegmentSink | undefined {
  return keys.length <= 1 && calls.every(addsUp)
    ? new SegmentTotals(keys.at(0), calls, addTotals)
    : undefined;
}
