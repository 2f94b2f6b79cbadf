// Runs a filter over one segment's encoded columns with the SIMD kernels. Each test gives a bitmap of rows.
// Nothing is decoded: a test's ranges become ranges of entries, and a run is tested once.
import { assert } from '../../base/errors.js';
import { lowerBound } from '../../base/search.js';
import { putPacked } from '../../column/place-entries.js';
import type { Bitmap, Plane, SegmentColumn, Series, TextSegment } from '../../column/segment.js';
import { temporaryCopy } from '../../kernels/arena.js';
import { type ScanKernels, withScanKernels } from '../../kernels/scan.js';
import type { Workspace } from '../../kernels/workspace.js';
import { appendRange, boundsUpTo, type RangeSet } from '../../plan/ranges/range-set.js';
import { listCodes } from './list-codes.js';
import type { StoredFilter, StoredTest } from './stored-filter.js';

/** Up to this many ranges, a SIMD pass for each beats one lookup for each row. */
const RANGE_PASSES = 10;
/** The same for values that are too wide for a table, where the other way is a search for each row. */
const WIDE_RANGE_PASSES = 64;

/** With more bounds than this, one merge with the code table beats a search for each. */
const SEARCHED_BOUNDS = 512;

/** Code ranges as ranges of local ids. Neighbours merge where the segment has no code between them. */
function localIdRanges(codes: Uint32Array, set: RangeSet): RangeSet {
  const bounds: number[] = [];
  let id = 0;
  const advanceTo = (code: number): number => (id = lowerBound(codes, code, id));
  for (let at = boundsUpTo(set, codes[0] ?? Infinity) & ~1; at < set.length && id < codes.length; at += 2) {
    appendRange(bounds, advanceTo(set[at]), advanceTo(set[at + 1]));
  }
  return bounds;
}

/** The set as ranges of a plane's entries. */
function entryRanges({ entries, base, step, divisor }: Plane, set: RangeSet): RangeSet {
  if (entries.data instanceof Float64Array) return set;
  const limit = 2 ** (entries.layout === 'packed' ? entries.width : 8 * entries.data.BYTES_PER_ELEMENT);
  const valueOf = (entry: number): number => (base + step * entry) / divisor;
  // The estimate is rounded, so the values that decoding would give have the last word.
  const firstFrom = (bound: number): number => {
    let entry = Math.max(0, Math.min(limit, Math.ceil((bound * divisor - base) / step)));
    while (entry > 0 && valueOf(entry - 1) >= bound) entry--;
    while (entry < limit && valueOf(entry) < bound) entry++;
    return entry;
  };
  const bounds: number[] = [];
  for (let at = boundsUpTo(set, valueOf(0)) & ~1; at < set.length && set[at] <= valueOf(limit - 1); at += 2) {
    appendRange(bounds, firstFrom(set[at]), firstFrom(set[at + 1]));
  }
  return bounds;
}

class SegmentFilter {
  readonly #bitmapBytes: number;

  constructor(
    readonly workspace: Workspace<ScanKernels>,
    readonly columns: ReadonlyMap<number, SegmentColumn>,
    readonly rowCount: number,
  ) {
    this.#bitmapBytes = Math.ceil(rowCount / 8);
  }

  /** The address of a bitmap of the rows that pass. Nothing else stays allocated. */
  bitsOf(filter: StoredFilter): number {
    const { workspace, rowCount } = this;
    const bits = workspace.allocate(this.#bitmapBytes);
    const { top, kernels } = workspace;
    workspace.view(Uint8Array, bits, this.#bitmapBytes).fill(filter.kind === 'and' ? 0xff : 0);
    if (filter.kind === 'column') this.#mark(filter, bits);
    else {
      for (const part of filter.parts) {
        if (filter.kind === 'and') kernels.andBits(bits, this.bitsOf(part), rowCount);
        else kernels.orBits(bits, this.bitsOf(part), rowCount);
        workspace.top = top;
      }
    }
    workspace.top = top;
    return bits;
  }

  #mark({ index, values, nulls }: StoredTest, bits: number): void {
    const { workspace, rowCount } = this;
    const column = this.columns.get(index);
    assert(column, 'the tested columns have been read');
    if (column.kind === 'text') this.#markCodes(column, values, bits);
    else this.#markNumbers(column.values, values, bits);
    if (!column.nulls) return;
    if (nulls) workspace.kernels.orBits(bits, workspace.put(column.nulls), rowCount);
    else workspace.kernels.andNotBits(bits, workspace.put(column.nulls), rowCount);
  }

  #markNumbers(plane: Plane, set: RangeSet, bits: number): void {
    this.#markRanges(plane.entries, entryRanges(plane, set), bits);
    if (!plane.exceptions) return;
    const { rows, values } = plane.exceptions;
    const bitmap = this.workspace.view(Uint8Array, bits, this.#bitmapBytes);
    for (let at = 0; at < rows.length; at++) {
      const [byte, bit] = [rows[at] >> 3, rows[at] & 7];
      bitmap[byte] = (bitmap[byte] & ~(1 << bit)) | ((boundsUpTo(set, values[at]) & 1) << bit);
    }
  }

  #markCodes(column: TextSegment, set: RangeSet, bits: number): void {
    if (set.length <= SEARCHED_BOUNDS) this.#markRanges(column.ids, localIdRanges(column.codes, set), bits);
    else this.#markListed(column.ids, listCodes(this.workspace, column, set), bits);
  }

  #markRanges(series: Series, set: RangeSet, bits: number): void {
    if (set.length === 0) return;
    if (series.layout === 'packed' && series.width === 1) return this.#markFlags(series.data, set, bits);
    const { kernels } = this.workspace;
    const { data } = series;
    const width = data.BYTES_PER_ELEMENT;
    if (width <= 2 && set.length > 2 * RANGE_PASSES)
      return this.#markListed(series, this.#listOf(set, width), bits);
    const markRange =
      width === 1 ? kernels.markRange8 : width === 2 ? kernels.markRange16 : kernels.markRange32;
    this.#markEntries(series, bits, (entries, count, marks) => {
      if (set.length > 2 * WIDE_RANGE_PASSES) {
        const bitmap = this.workspace.view(Uint8Array, marks, Math.ceil(count / 8));
        for (let at = 0; at < count; at++) bitmap[at >> 3] |= (boundsUpTo(set, data[at]) & 1) << (at & 7);
        return;
      }
      for (let at = 0; at < set.length; at += 2) {
        if (width === 8) kernels.markRangeDouble(entries, count, set[at], set[at + 1], marks);
        else markRange(entries, count, set[at], set[at + 1] - set[at] - 1, marks);
      }
    });
  }

  /** Entries of one bit are a bitmap already. */
  #markFlags(flags: Bitmap, set: RangeSet, bits: number): void {
    const { workspace, rowCount } = this;
    const [zeroPasses, onePasses] = [0, 1].map((entry) => boundsUpTo(set, entry) % 2 === 1);
    if (zeroPasses) workspace.view(Uint8Array, bits, this.#bitmapBytes).fill(0xff);
    if (onePasses) workspace.kernels.orBits(bits, workspace.put(flags), rowCount);
    else workspace.kernels.andNotBits(bits, workspace.put(flags), rowCount);
  }

  #markListed(series: Series, listed: number, bits: number): void {
    const { markListed8, markListed16 } = this.workspace.kernels;
    const markListed = series.data instanceof Uint8Array ? markListed8 : markListed16;
    this.#markEntries(series, bits, (entries, count, marks) => markListed(entries, count, listed, marks));
  }

  /** `mark` gets flat entries, one for each row or for each run, and a zeroed bitmap for those that pass. */
  #markEntries(
    series: Series,
    bits: number,
    mark: (entries: number, count: number, marks: number) => void,
  ): void {
    const { workspace, rowCount } = this;
    if (series.layout === 'flat') return mark(workspace.put(series.data), rowCount, bits);
    if (series.layout === 'packed') return mark(putPacked(workspace, series, 0, rowCount), rowCount, bits);
    const { data, starts } = series;
    const byteLength = Math.ceil(data.length / 8);
    const runBits = workspace.allocate(byteLength);
    workspace.view(Uint8Array, runBits, byteLength).fill(0);
    mark(workspace.put(data), data.length, runBits);
    workspace.kernels.spreadRuns(runBits, workspace.put(starts), data.length, rowCount, bits);
  }

  /** The address of a table with a byte for every value of this width, 1 for those in the set. */
  #listOf(set: RangeSet, width: number): number {
    const size = 2 ** (8 * width);
    const list = this.workspace.allocate(size);
    const listed = this.workspace.view(Uint8Array, list, size).fill(0);
    for (let at = 0; at < set.length; at += 2)
      for (let value = set[at]; value < set[at + 1]; value++) listed[value] = 1;
    return list;
  }
}

/** The rows that pass and are not deleted. They are listed only if `list` is set and some row is left out. */
export function filterSegment(
  filter: StoredFilter | null,
  columns: ReadonlyMap<number, SegmentColumn>,
  rowCount: number,
  deleted: Bitmap | null,
  list: boolean,
): { count: number; rows: Int32Array | null } {
  return withScanKernels((workspace) => {
    const { kernels } = workspace;
    const bits = new SegmentFilter(workspace, columns, rowCount).bitsOf(filter ?? { kind: 'and', parts: [] });
    if (deleted) kernels.andNotBits(bits, workspace.put(deleted), rowCount);
    const count = kernels.countBits(bits, rowCount);
    if (!list || count === rowCount) return { count, rows: null };
    const rows = workspace.allocate(4 * count);
    kernels.listBits(bits, rowCount, rows);
    return { count, rows: temporaryCopy(workspace.view(Int32Array, rows, count)) };
  });
}
