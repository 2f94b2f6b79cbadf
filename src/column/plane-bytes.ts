// A plane as bytes. Each part opens with the tag of its encoding.
//
//   plane  = series
//          | 4:u8  step:f64  divisor:f64  table  f64[count]  series     a scale, and its exceptions' rows and values
//   series = list                                                       an entry for each row
//          | 3:u8  table  list                                          each run's first row, and its entry
//   list   = 0:u8  f64[count]                                           doubles
//          | 1:u8  base:f64  width:u8  bits                             integers of `width` bits
//          | 2:u8  base:f64  table                                      ascending integers
//
// Bytes are chosen for size and layouts in memory for speed, so a reader chooses the layout anew.
import { type ArrayType, bytesOf } from '../base/typed-arrays.js';
import { type SegmentWorkspace, withSegmentKernels } from '../kernels/segment.js';
import { type Cursor, expect, f64, gapBytes, keptPart, tableParts, u8 } from './byte-fields.js';
import { planeOf } from './encode-plane.js';
import {
  bitWidth,
  encodeSeries,
  idType,
  narrowType,
  packedBytes,
  runLimit,
  runsOf,
  sharedWithRows,
} from './encode-series.js';
import { putEntries } from './place-entries.js';
import type { Entries, Plane, Series, TextSegment, Unsigned } from './segment.js';

const TAG = { doubles: 0, packed: 1, ascending: 2, runs: 3, scaled: 4 };
/** Runs and gaps are slower to read than packed bits, so they must take at most this share of those. */
const WORTHWHILE_SHARE = 2 / 3;
/** What a table takes besides its gaps. */
const TABLE_HEADER_BYTES = 14;
/** About what a short run's first row takes in a table. */
const START_BITS = 6;

/** Flat entries in the workspace. */
interface List {
  readonly type: ArrayType<Entries>;
  readonly pointer: number;
  readonly count: number;
  /** The bits that an entry needs. */
  readonly width: number;
}

function listOf(workspace: SegmentWorkspace, series: Series): List {
  const type = series.data.constructor as ArrayType<Entries>;
  const count = series.layout === 'runs' ? series.data.length : series.rowCount;
  const pointer = series.layout === 'packed' ? putEntries(workspace, series) : workspace.put(series.data);
  const entryBytes = type.BYTES_PER_ELEMENT;
  const width = entryBytes === 8 ? 64 : bitWidth(workspace.kernels.greatestValue(pointer, entryBytes, count));
  return { type, pointer, count, width };
}

/** `same` is an array outside the workspace with the list's entries, which saves a copy. */
function listParts(workspace: SegmentWorkspace, base: number, list: List, same?: Entries): Uint8Array[] {
  const { kernels } = workspace;
  const { type, pointer, count, width } = list;
  const entryBytes = type.BYTES_PER_ELEMENT;
  const entries = (): Entries => same ?? workspace.view(type, pointer, count).slice();
  if (entryBytes === 8) return [u8(TAG.doubles), bytesOf(entries())];
  const byteLength = packedBytes(count, width);
  if (kernels.ascends(pointer, entryBytes, count)) {
    const integers = entries() as Unsigned;
    if (TABLE_HEADER_BYTES + gapBytes(integers) <= WORTHWHILE_SHARE * byteLength)
      return [u8(TAG.ascending), f64(base), ...tableParts(integers)];
  }
  const header = [u8(TAG.packed), f64(base), u8(width)];
  if (width === 8 * entryBytes) return [...header, bytesOf(entries())];
  const packedAt = workspace.allocate(byteLength);
  kernels.packBits(pointer, entryBytes, count, width, packedAt);
  return [...header, keptPart(workspace.view(Uint8Array, packedAt, byteLength))];
}

function seriesParts(workspace: SegmentWorkspace, base: number, series: Series): Uint8Array[] {
  const list = listOf(workspace, series);
  if (series.layout === 'runs')
    return [u8(TAG.runs), ...tableParts(series.starts), ...listParts(workspace, base, list, series.data)];
  const { type, pointer, count, width } = list;
  const roomBits = WORTHWHILE_SHARE * count * width - 8 * TABLE_HEADER_BYTES;
  const limit = Math.max(0, Math.floor(roomBits / (width + START_BITS)));
  const startsAt = workspace.allocate(2 * limit);
  const runCount = workspace.kernels.findRuns(pointer, type.BYTES_PER_ELEMENT, count, limit, startsAt);
  if (runCount === 0)
    return listParts(workspace, base, list, series.layout === 'flat' ? series.data : undefined);
  const starts = tableParts(workspace.view(Uint16Array, startsAt, runCount).slice());
  return [u8(TAG.runs), ...starts, ...listParts(workspace, base, { ...list, count: runCount })];
}

/** The parts may be views of the plane. */
export function planeParts({ entries, base, step, divisor, exceptions }: Plane): Uint8Array[] {
  const series = withSegmentKernels((workspace) => seriesParts(workspace, base, entries));
  if (step === 1 && divisor === 1 && !exceptions) return series;
  const listed = exceptions
    ? [...tableParts(exceptions.rows), bytesOf(exceptions.values)]
    : tableParts(new Uint16Array(0));
  return [u8(TAG.scaled), f64(step), f64(divisor), ...listed, ...series];
}

class PlaneReader {
  /** `codeCount` is given for local ids, which must lie below it. */
  constructor(
    readonly cursor: Cursor,
    readonly workspace: SegmentWorkspace,
    readonly rowCount: number,
    readonly codeCount?: number,
  ) {}

  plane(): Plane {
    const { cursor } = this;
    if (!cursor.skips(TAG.scaled)) return this.series();
    const [step, divisor] = [cursor.f64(), cursor.f64()];
    expect(
      [step, divisor].every((factor) => Number.isSafeInteger(factor) && factor > 0),
      'scale',
    );
    const listed = this.#rows();
    const doubles = cursor.fill(new Float64Array(listed.length));
    const plane = this.series();
    expect(!(plane.entries.data instanceof Float64Array), 'scale');
    if (listed.length === 0) return { ...plane, step, divisor };
    const [values, rows] = sharedWithRows(doubles, listed);
    return { ...plane, step, divisor, exceptions: { rows, values } };
  }

  series(): Plane {
    const { cursor, workspace, rowCount } = this;
    const starts = cursor.skips(TAG.runs) ? this.#rows() : null;
    expect(!starts || starts[0] === 0, 'list of rows');
    const [base, { type, pointer, count, width }] = this.#list(starts?.length ?? rowCount);
    if (!starts) return planeOf(encodeSeries(workspace, type, pointer, rowCount, width), base);
    if (count <= runLimit(type, rowCount, width))
      return planeOf(runsOf(workspace.view(type, pointer, count), starts, rowCount), base);
    const entryBytes = type.BYTES_PER_ELEMENT;
    const entriesAt = workspace.allocate(rowCount * entryBytes);
    workspace.kernels.repeatRuns(pointer, entryBytes, workspace.put(starts), count, 0, rowCount, entriesAt);
    return planeOf(encodeSeries(workspace, type, entriesAt, rowCount, width), base);
  }

  #rows(): Uint16Array {
    const rows = this.cursor.table(this.workspace);
    let previous = -1;
    for (let at = 0; at < rows.length; previous = rows[at++]) expect(rows[at] > previous, 'list of rows');
    expect(previous < this.rowCount, 'list of rows');
    return new Uint16Array(rows);
  }

  #list(count: number): [base: number, list: List] {
    const { cursor, workspace, codeCount } = this;
    const tag = cursor.u8();
    if (tag === TAG.doubles && codeCount === undefined)
      return [0, { type: Float64Array, pointer: workspace.put(cursor.take(8 * count)), count, width: 64 }];
    expect(tag === TAG.packed || tag === TAG.ascending, 'encoding');
    const base = cursor.f64();
    expect(codeCount === undefined ? Number.isSafeInteger(base) : base === 0, 'base');
    const list = tag === TAG.packed ? this.#packed(count) : this.#ascending(count);
    if (codeCount !== undefined) {
      const greatest = workspace.kernels.greatestValue(list.pointer, list.type.BYTES_PER_ELEMENT, count);
      expect(greatest < Math.max(1, codeCount), 'local ids');
    }
    return [base, list];
  }

  #typeFor(width: number): ArrayType<Unsigned> {
    const type = this.codeCount === undefined ? narrowType(width) : idType(this.codeCount);
    expect(width <= 8 * type.BYTES_PER_ELEMENT, 'width');
    return type;
  }

  #packed(count: number): List {
    const { cursor, workspace } = this;
    const width = cursor.u8();
    const type = this.#typeFor(width);
    const entryBytes = type.BYTES_PER_ELEMENT;
    const bitsAt = workspace.put(cursor.take(packedBytes(count, width)));
    if (width === 8 * entryBytes) return { type, pointer: bitsAt, count, width };
    const pointer = workspace.allocate(count * entryBytes);
    workspace.kernels.unpackBits(bitsAt, count, width, pointer, entryBytes);
    return { type, pointer, count, width };
  }

  #ascending(count: number): List {
    const { cursor, workspace } = this;
    const pointer = workspace.allocate(4 * count);
    const integers = cursor.table(workspace);
    expect(integers.length === count, 'table');
    const width = bitWidth(integers[count - 1]);
    const type = this.#typeFor(width);
    workspace.view(type, pointer, count).set(integers);
    return { type, pointer, count, width };
  }
}

/** Reads into new shared memory. */
export function readPlane(cursor: Cursor, rowCount: number): Plane {
  return withSegmentKernels((workspace) => new PlaneReader(cursor, workspace, rowCount).plane());
}

/** The same for a series of positions in a table of `codeCount` codes. */
export function readLocalIds(cursor: Cursor, rowCount: number, codeCount: number): TextSegment['ids'] {
  const { entries } = withSegmentKernels((workspace) =>
    new PlaneReader(cursor, workspace, rowCount, codeCount).series(),
  );
  return entries as TextSegment['ids'];
}
