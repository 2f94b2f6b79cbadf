// Finds the scale on which a segment's numbers are small integers, whatever their type. A sample proposes, and a
// kernel then checks every row, so numbers without a scale cost little and no guess can change a value.
import { copyArray } from '../base/shared-memory.js';
import { type SegmentWorkspace, withSegmentKernels } from '../kernels/segment.js';
import { bitWidth, encodeSeries, narrowType, sharedWithRows } from './encode-series.js';
import type { Plane, Series } from './segment.js';
import type { Values } from './vector.js';

const SAMPLE_ROWS = 64;
/** The greatest power of ten that is a safe integer. */
const MAX_DIVISOR = 1e15;
/** A short decimal has at most 14 digits. With 17, any double would pass for one. */
const DECIMAL_BOUND = 1e14;
/** An exception takes ten bytes, and is filtered and decoded on its own. */
const ROWS_PER_EXCEPTION = 32;

interface Range {
  readonly min: number;
  readonly max: number;
  /** All are safe integers, and none is -0. */
  readonly isIntegral: boolean;
}

export function planeOf(entries: Series, base = 0, step = 1): Plane {
  return { entries, base, step, divisor: 1, exceptions: null };
}

export function isSafe(min: number, max: number): boolean {
  return Number.isSafeInteger(min) && Number.isSafeInteger(max);
}

/** A NULL row borrows the value before it, so it changes neither the bounds, nor the set of values, nor a run. */
export function fillNulls(values: Float64Array | Uint32Array, nulls: Uint8Array): void {
  let borrowed = values[nulls.indexOf(0)] ?? 0;
  for (let row = 0; row < values.length; row++) {
    if (nulls[row]) values[row] = borrowed;
    else borrowed = values[row];
  }
}

/** Multiples of the golden ratio spread evenly, and fall in step with no period of the data. */
function sampleOf(values: Float64Array): number[] {
  const sample: number[] = [];
  for (let draw = 0; draw < Math.min(SAMPLE_ROWS, values.length); draw++)
    sample.push(
      values[values.length <= SAMPLE_ROWS ? draw : Math.floor(((draw * 0.6180339887) % 1) * values.length)],
    );
  return sample;
}

function rangeOf(workspace: SegmentWorkspace, valuesAt: number, count: number): Range {
  const rangeAt = workspace.allocate(16);
  const isWhole = workspace.kernels.measureRange(valuesAt, count, rangeAt) !== 0;
  const [min, max] = workspace.view(Float64Array, rangeAt, 2);
  return { min, max, isIntegral: isWhole && isSafe(min, max) };
}

function commonDivisor(left: number, right: number): number {
  return right === 0 ? left : commonDivisor(right, left % right);
}

/** A frame of reference with the greatest common step, if that spans the integers in 32 bits. Only then spoils them. */
function encodeIntegers(
  workspace: SegmentWorkspace,
  integersAt: number,
  count: number,
  { min, max }: Range,
): Plane | undefined {
  const { kernels } = workspace;
  const span = max - min;
  if (!Number.isSafeInteger(span)) return undefined;
  const stepsAt = workspace.allocate(8 * count);
  const integers = workspace.view(Float64Array, integersAt, count);
  let step = sampleOf(integers).reduce((common, value) => commonDivisor(value - min, common), span) || 1;
  while (step > 1 && span / step < 2 ** 32) {
    const misfit = kernels.countSteps(integersAt, count, min, step, stepsAt);
    if (misfit === count) break;
    const finer = commonDivisor(integers[misfit] - min, step);
    step = finer < step ? finer : 1;
  }
  if (span / step >= 2 ** 32) return undefined;
  const width = bitWidth(span / step);
  const type = narrowType(width);
  const [entriesAt, least] = step > 1 ? [stepsAt, 0] : [integersAt, min];
  kernels.narrowOffsets(entriesAt, count, least, type.BYTES_PER_ELEMENT);
  return planeOf(encodeSeries(workspace, type, entriesAt, count, width), min, step);
}

/** The least power of ten that makes a short decimal an integer, or 0 for any other double. */
function divisorOf(value: number): number {
  for (let divisor = 1; divisor <= MAX_DIVISOR && Math.abs(value * divisor) < DECIMAL_BOUND; divisor *= 10)
    if (Math.round(value * divisor) / divisor === value) return divisor;
  return 0;
}

/** Doubles as integers over a power of ten, if nearly all are short decimals. Leaves them as they are. */
function encodeDecimals(workspace: SegmentWorkspace, valuesAt: number, count: number): Plane | undefined {
  const divisors = sampleOf(workspace.view(Float64Array, valuesAt, count)).map(divisorOf);
  if (4 * divisors.filter((each) => each === 0).length > divisors.length) return undefined;
  const divisor = Math.max(...divisors);
  const limit = Math.floor(count / ROWS_PER_EXCEPTION);
  const integersAt = workspace.allocate(8 * count);
  const misfitsAt = workspace.allocate(2 * limit);
  const misfitCount = workspace.kernels.scaleDecimals(
    valuesAt,
    count,
    divisor,
    DECIMAL_BOUND,
    integersAt,
    misfitsAt,
    limit,
  );
  if (misfitCount > limit) return undefined;

  const misfits = workspace.view(Uint16Array, misfitsAt, misfitCount).slice();
  const integers = workspace.view(Float64Array, integersAt, count);
  let firstFit = 0;
  while (misfits[firstFit] === firstFit) firstFit++;
  for (const row of misfits) integers[row] = integers[row < firstFit ? firstFit : row - 1];
  const plane = encodeIntegers(workspace, integersAt, count, rangeOf(workspace, integersAt, count));
  if (!plane || misfitCount === 0) return plane && { ...plane, divisor };
  const doubles = workspace.view(Float64Array, valuesAt, count);
  const [values, rows] = sharedWithRows(
    Float64Array.from(misfits, (row) => doubles[row]),
    misfits,
  );
  return { ...plane, divisor, exceptions: { rows, values } };
}

/** `min` and `max` are those of a `ColumnSummary`. */
export function encodePlane(
  values: Values,
  nulls: Uint8Array | null,
): { plane: Plane; min: number; max: number } {
  return withSegmentKernels((workspace) => {
    const { length } = values;
    const valuesAt = workspace.allocate(8 * length);
    const doubles = workspace.view(Float64Array, valuesAt, length);
    copyArray(values, doubles);
    if (nulls) fillNulls(doubles, nulls);
    const range = rangeOf(workspace, valuesAt, length);
    const scaled = range.isIntegral
      ? encodeIntegers(workspace, valuesAt, length, range)
      : encodeDecimals(workspace, valuesAt, length);
    const plane = scaled ?? planeOf(encodeSeries(workspace, Float64Array, valuesAt, length, 64));
    return { plane, min: range.min, max: range.max };
  });
}
