// Runs a filter over one segment's encoded columns with the SIMD kernels. Each test gives a bitmap of rows.
// Nothing is decoded: a test's ranges become ranges of entries, and a run is tested once.
import { assert } from '../../base/errors.js';
import { putEntries } from '../../column/place-entries.js';
import type { Bitmap, Entries, Plane, SegmentColumn, Series } from '../../column/segment.js';
import { temporaryCopy } from '../../kernels/arena.js';
import { type ScanWorkspace, withScanKernels } from '../../kernels/scan.js';
import { boundsUpTo, type RangeSet } from '../../plan/ranges/range-set.js';
import { entryRanges, localIdRanges } from './entry-ranges.js';
import { listCodes } from './list-codes.js';
import type { ScanUnit } from './scanner.js';
import type { StoredFilter, StoredTest } from './stored-filter.js';

/** Up to this many ranges, a SIMD pass for each beats one lookup for each row. */
const RANGE_PASSES = 10;
/** The same for values that are too wide for a table, where the other way is a search for each row. */
const WIDE_RANGE_PASSES = 64;

/** With more bounds than this, one merge with the code table beats a search for each. */
const SEARCHED_BOUNDS = 512;

/** Ranges of entries, or the address of a table with a byte for every entry of their width, 1 for those in them. */
type WantedEntries = RangeSet | number;

/** In the place of a bitmap's address: no row passes, which was seen without reading any. */
const NO_BITS = 0;

/** Its methods give the address of a new bitmap, and leave nothing else allocated, or they give `NO_BITS`. */
class SegmentFilter {
  readonly #bitmapBytes: number;

  constructor(
    readonly workspace: ScanWorkspace,
    readonly columns: ReadonlyMap<number, SegmentColumn>,
    readonly rowCount: number,
  ) {
    this.#bitmapBytes = (rowCount + 7) >> 3;
  }

  bitsOf(filter: StoredFilter): number {
    if (filter.kind === 'column') return this.#bitsOfTest(filter);
    const { workspace, rowCount } = this;
    const isAnd = filter.kind === 'and';
    const bits = isAnd ? markAll(workspace, rowCount).bits : workspace.zeroed(this.#bitmapBytes);
    const { top, kernels } = workspace;
    for (const part of filter.parts) {
      const passing = this.bitsOf(part);
      if (passing !== NO_BITS) (isAnd ? kernels.andBits : kernels.orBits)(bits, passing, rowCount);
      else if (isAnd) return NO_BITS;
      workspace.top = top;
    }
    return bits;
  }

  #bitsOfTest({ index, values, nulls }: StoredTest): number {
    const { workspace, rowCount } = this;
    const column = this.columns.get(index);
    assert(column, 'the tested columns have been read');
    const isText = column.kind === 'text';
    const ranges =
      isText && values.length <= SEARCHED_BOUNDS ? localIdRanges(column.codes, values) : undefined;
    if (ranges?.length === 0 && !nulls) return NO_BITS;
    const bits = workspace.zeroed(this.#bitmapBytes);
    const { top, kernels } = workspace;
    if (!isText) this.#markNumbers(column.values, values, bits);
    else if (ranges) this.#markRanges(column.ids, ranges, bits);
    else this.#markEntries(column.ids, listCodes(workspace, column, values), bits);
    if (column.nulls)
      (nulls ? kernels.orBits : kernels.andNotBits)(bits, workspace.put(column.nulls), rowCount);
    workspace.top = top;
    return bits;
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

  #markRanges(series: Series, set: RangeSet, bits: number): void {
    if (set.length === 0) return;
    if (series.layout === 'packed' && series.width === 1) return this.#markFlags(series.data, set, bits);
    const width = series.data.BYTES_PER_ELEMENT;
    this.#markEntries(
      series,
      width <= 2 && set.length > 2 * RANGE_PASSES ? this.#listOf(set, width) : set,
      bits,
    );
  }

  /** Entries of one bit are a bitmap already. */
  #markFlags(flags: Bitmap, set: RangeSet, bits: number): void {
    const { workspace, rowCount } = this;
    const [zeroPasses, onePasses] = [0, 1].map((entry) => boundsUpTo(set, entry) % 2 === 1);
    if (zeroPasses) workspace.view(Uint8Array, bits, this.#bitmapBytes).fill(0xff);
    if (onePasses) workspace.kernels.orBits(bits, workspace.put(flags), rowCount);
    else workspace.kernels.andNotBits(bits, workspace.put(flags), rowCount);
  }

  #markEntries(series: Series, wanted: WantedEntries, bits: number): void {
    const { workspace, rowCount } = this;
    const { data } = series;
    if (series.layout !== 'runs')
      return this.#markFlat(data, putEntries(workspace, series), rowCount, wanted, bits);
    const runBits = workspace.zeroed((data.length + 7) >> 3);
    this.#markFlat(data, workspace.put(data), data.length, wanted, runBits);
    workspace.kernels.spreadRuns(runBits, workspace.put(series.starts), data.length, rowCount, bits);
  }

  /** `entries` is the address of `data`, with a byte for each entry if it is packed. */
  #markFlat(data: Entries, entries: number, count: number, wanted: WantedEntries, bits: number): void {
    const { kernels } = this.workspace;
    const width = data.BYTES_PER_ELEMENT;
    if (typeof wanted === 'number')
      return (width === 1 ? kernels.markListed8 : kernels.markListed16)(entries, count, wanted, bits);
    if (wanted.length > 2 * WIDE_RANGE_PASSES) {
      const bitmap = this.workspace.view(Uint8Array, bits, (count + 7) >> 3);
      for (let at = 0; at < count; at++) bitmap[at >> 3] |= (boundsUpTo(wanted, data[at]) & 1) << (at & 7);
      return;
    }
    const markRange =
      width === 1 ? kernels.markRange8 : width === 2 ? kernels.markRange16 : kernels.markRange32;
    for (let at = 0; at < wanted.length; at += 2) {
      if (width === 8) kernels.markRangeDouble(entries, count, wanted[at], wanted[at + 1], bits);
      else markRange(entries, count, wanted[at], wanted[at + 1] - wanted[at] - 1, bits);
    }
  }

  #listOf(set: RangeSet, width: number): number {
    const size = 2 ** (8 * width);
    const list = this.workspace.zeroed(size);
    const listed = this.workspace.view(Uint8Array, list, size);
    for (let at = 0; at < set.length; at += 2)
      for (let value = set[at]; value < set[at + 1]; value++) listed[value] = 1;
    return list;
  }
}

/** Some of a segment's rows, as a bitmap in the workspace. */
export interface MarkedRows {
  readonly workspace: ScanWorkspace;
  readonly bits: number;
  readonly count: number;
}

export function markAll(workspace: ScanWorkspace, rowCount: number): MarkedRows {
  const byteLength = (rowCount + 7) >> 3;
  const bits = workspace.allocate(byteLength);
  workspace.view(Uint8Array, bits, byteLength).fill(0xff);
  return { workspace, bits, count: rowCount };
}

export interface PassingRows {
  readonly count: number;
  /** Null if that is all rows, or if no list was asked for. */
  readonly rows: Int32Array | null;
}

export const NO_ROWS: PassingRows = { count: 0, rows: null };

/** The rows that pass and are not deleted. If there are some, `use` gets them while their bitmap is valid. */
export function filterSegment(
  { filter, columns, rowCount, deleted }: Omit<ScanUnit, 'segmentIndex' | 'loaded'>,
  use: (marked: MarkedRows) => PassingRows,
): PassingRows {
  return withScanKernels((workspace) => {
    const { kernels } = workspace;
    const bits = filter
      ? new SegmentFilter(workspace, columns, rowCount).bitsOf(filter)
      : markAll(workspace, rowCount).bits;
    if (bits === NO_BITS) return NO_ROWS;
    if (deleted) kernels.andNotBits(bits, workspace.put(deleted), rowCount);
    const count = kernels.countBits(bits, rowCount);
    return count === 0 ? NO_ROWS : use({ workspace, bits, count });
  });
}

/** The numbers of the rows, ascending, in the workspace: valid until its next allocation. */
export function putRows({ workspace, bits, count }: MarkedRows, rowCount: number): Int32Array {
  const rows = workspace.allocate(4 * count);
  workspace.kernels.listBits(bits, rowCount, rows);
  return workspace.view(Int32Array, rows, count);
}

/** The same, valid for the unit of work. */
export function listRows(marked: MarkedRows, rowCount: number): Int32Array {
  return temporaryCopy(putRows(marked, rowCount));
}
