// Runs a filter over one segment's encoded columns with the SIMD kernels. Each test gives a bitmap of rows.
import { assert } from '../../base/errors.js';
import { memoise } from '../../base/memoise.js';
import { lowerBound } from '../../base/search.js';
import type { Bitmap, Plane, SegmentColumn, TextSegment } from '../../column/segment.js';
import { temporaryCopy } from '../../kernels/arena.js';
import { type ScanKernels, withScanKernels } from '../../kernels/scan.js';
import type { Workspace } from '../../kernels/workspace.js';
import { appendRange, boundsUpTo, type RangeSet } from '../../plan/ranges/range-set.js';
import type { StoredFilter, StoredTest } from './stored-filter.js';

/** Up to this many ranges, a SIMD pass for each beats one lookup for each row. */
const RANGE_PASSES = 10;
/** The same for values that are too wide for a table, where the other way is a search for each row. */
const WIDE_RANGE_PASSES = 64;

/** With more bounds than this, one merge with the code table beats a search for each. */
const SEARCHED_BOUNDS = 512;

const boundsOf = memoise((set: RangeSet) => Float64Array.from([...set, Infinity, Infinity]));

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

/** The set in the frame of reference of a plane of unsigned integers. */
function offsetRanges({ base, data }: Plane, set: RangeSet): RangeSet {
  const limit = 2 ** (8 * data.BYTES_PER_ELEMENT);
  const bounds: number[] = [];
  // Rounding first keeps a bound like 1e-300 from vanishing in the subtraction.
  const offset = (bound: number): number => Math.max(0, Math.min(limit, Math.ceil(bound) - base));
  for (let at = boundsUpTo(set, base) & ~1; at < set.length && set[at] < base + limit; at += 2) {
    appendRange(bounds, offset(set[at]), offset(set[at + 1]));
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
    else {
      const { data } = column.values;
      this.#markRanges(
        data,
        data instanceof Float64Array ? values : offsetRanges(column.values, values),
        bits,
      );
    }
    if (!column.nulls) return;
    if (nulls) workspace.kernels.orBits(bits, workspace.put(column.nulls), rowCount);
    else workspace.kernels.andNotBits(bits, workspace.put(column.nulls), rowCount);
  }

  #markCodes({ ids, codes }: TextSegment, set: RangeSet, bits: number): void {
    if (set.length <= SEARCHED_BOUNDS) return this.#markRanges(ids, localIdRanges(codes, set), bits);
    const { workspace, rowCount } = this;
    const { listCodes, markListed8, markListed16 } = workspace.kernels;
    const listed = workspace.allocate(2 ** (8 * ids.BYTES_PER_ELEMENT));
    listCodes(workspace.put(codes), codes.length, workspace.put(boundsOf(set)), listed);
    (ids instanceof Uint8Array ? markListed8 : markListed16)(workspace.put(ids), rowCount, listed, bits);
  }

  #markRanges(data: Plane['data'], set: RangeSet, bits: number): void {
    if (set.length === 0) return;
    const { workspace, rowCount } = this;
    const { kernels } = workspace;
    const width = data.BYTES_PER_ELEMENT;
    if (width > 2 && set.length > 2 * WIDE_RANGE_PASSES) {
      const bitmap = workspace.view(Uint8Array, bits, this.#bitmapBytes);
      for (let row = 0; row < rowCount; row++)
        bitmap[row >> 3] |= (boundsUpTo(set, data[row]) & 1) << (row & 7);
      return;
    }
    const values = workspace.put(data);
    if (width <= 2 && set.length > 2 * RANGE_PASSES) {
      (width === 1 ? kernels.markListed8 : kernels.markListed16)(
        values,
        rowCount,
        this.#listOf(set, width),
        bits,
      );
      return;
    }
    const markRange =
      width === 1 ? kernels.markRange8 : width === 2 ? kernels.markRange16 : kernels.markRange32;
    for (let at = 0; at < set.length; at += 2) {
      if (width === 8) kernels.markRangeDouble(values, rowCount, set[at], set[at + 1], bits);
      else markRange(values, rowCount, set[at], set[at + 1] - set[at] - 1, bits);
    }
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
