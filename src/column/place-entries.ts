// Brings the wanted rows of a series out of shared memory to the kernels, which read flat entries only.
import { lowerBound } from '../base/search.js';
import type { ArrayType } from '../base/typed-arrays.js';
import type { ExpandKernels } from '../kernels/expand.js';
import type { VectorWorkspace } from '../kernels/vector.js';
import type { Workspace } from '../kernels/workspace.js';
import type { Entries, Packed, Runs, Series } from './segment.js';

/** `length` rows in a row. */
export interface RowSpan {
  readonly start: number;
  readonly length: number;
}

/** Where the wanted rows lie this many bytes apart, picking them costs less than copying all between them. */
export const SPARSE_BYTES = 48;
/** Expanding runs is quicker than copying, and finding a row's run slower than reading its entry. */
const SPARSE_RUN_BYTES = 8 * SPARSE_BYTES;

function pickFlat(data: Entries, rows: Int32Array, picked: Entries): void {
  for (let index = 0; index < rows.length; index++) picked[index] = data[rows[index]];
}

function pickPacked({ data, width }: Packed, rows: Int32Array, picked: Entries): void {
  const mask = (1 << width) - 1;
  for (let index = 0; index < rows.length; index++) {
    const bit = rows[index] * width;
    picked[index] = (data[bit >> 3] >> (bit & 7)) & mask;
  }
}

function pickFromRuns({ data, starts }: Runs, rows: Int32Array, picked: Entries): void {
  const runCount = starts.length;
  for (let index = 0, run = 0; index < rows.length; index++) {
    const row = rows[index];
    let leap = 1;
    for (; run + leap < runCount && starts[run + leap] <= row; leap *= 2) run += leap;
    for (leap >>= 1; leap > 0; leap >>= 1)
      if (run + leap < runCount && starts[run + leap] <= row) run += leap;
    picked[index] = data[run];
  }
}

/** For a few ascending rows: reads their entries where they are, into a new block of the workspace. */
export function pickEntries(workspace: VectorWorkspace, series: Series, rows: Int32Array): Entries {
  const type = series.data.constructor as ArrayType<Entries>;
  const picked = workspace.view(type, workspace.allocate(rows.length * type.BYTES_PER_ELEMENT), rows.length);
  if (series.layout === 'flat') pickFlat(series.data, rows, picked);
  else if (series.layout === 'packed') pickPacked(series, rows, picked);
  else pickFromRuns(series, rows, picked);
  return picked;
}

/** Copies the entries from `first` up to `end`, a byte for each, and gives the address of the first. */
function putPacked(
  workspace: Workspace<ExpandKernels>,
  { data, width }: Packed,
  first: number,
  end: number,
): number {
  const from = first & -64;
  const part = data.subarray((from * width) >> 3, (end * width + 7) >> 3);
  const pointer = workspace.allocate(end - from);
  workspace.view(Uint8Array, pointer, part.length).set(part);
  workspace.kernels.unfoldBytes(pointer, end - from, width);
  return pointer + first - from;
}

function putRuns(
  workspace: Workspace<ExpandKernels>,
  { data, starts }: Runs,
  first: number,
  end: number,
): number {
  const [firstRun, endRun] = [lowerBound(starts, first + 1) - 1, lowerBound(starts, end)];
  const valuesAt = workspace.put(data.subarray(firstRun, endRun));
  const startsAt = workspace.put(starts.subarray(firstRun, endRun));
  const width = data.BYTES_PER_ELEMENT;
  const out = workspace.allocate((end - first) * width);
  workspace.kernels.repeatRuns(valuesAt, width, startsAt, endRun - firstRun, first, end, out);
  return out;
}

/** The address of a flat copy of the entries from `first` up to `end`. */
export function putEntries(
  workspace: Workspace<ExpandKernels>,
  series: Series,
  first = 0,
  end = series.rowCount,
): number {
  if (series.layout === 'runs') return putRuns(workspace, series, first, end);
  if (series.layout === 'packed') return putPacked(workspace, series, first, end);
  return workspace.put(end - first === series.data.length ? series.data : series.data.subarray(first, end));
}

/** The address of the series' row 0 and that of the list of rows, or else that of the wanted entries alone and 0. */
export function place(
  workspace: VectorWorkspace,
  series: Series,
  rows: Int32Array | RowSpan,
): [number, number] {
  const { length } = rows;
  const width = series.data.BYTES_PER_ELEMENT;
  if (length === 0) return [0, 0];
  const isList = rows instanceof Int32Array;
  const [first, end] = isList ? [rows[0], rows[length - 1] + 1] : [rows.start, rows.start + length];
  const sparseBytes = series.layout === 'runs' ? SPARSE_RUN_BYTES : SPARSE_BYTES;
  if (isList && (end - first) * width > sparseBytes * length)
    return [pickEntries(workspace, series, rows).byteOffset, 0];
  const pointer = putEntries(workspace, series, first, end);
  return isList ? [pointer - first * width, workspace.at(rows)] : [pointer, 0];
}
