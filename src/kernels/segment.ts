import type { ExpandKernels } from './expand.js';
import { sharedWorkspace, type Workspace } from './workspace.js';

/** The exports of `assembly/segment`. */
interface SegmentKernels extends ExpandKernels {
  localIdScratchBytes(rowCount: number): number;
  assignLocalIds(codes: number, rowCount: number, ids: number, scratch: number): number;
  measureRange(values: number, count: number, range: number): number;
  narrowOffsets(values: number, count: number, base: number, offsetBytes: number): void;
  scaleDecimals(
    values: number,
    count: number,
    divisor: number,
    bound: number,
    integers: number,
    misfits: number,
    limit: number,
  ): number;
  countSteps(integers: number, count: number, base: number, step: number, out: number): number;
  findRuns(values: number, valueBytes: number, count: number, limit: number, starts: number): number;
  foldBytes(bytes: number, count: number, width: number): void;
  narrowToBytes(values: number, count: number): void;
  greatestValue(values: number, valueBytes: number, count: number): number;
  ascends(values: number, valueBytes: number, count: number): number;
  packBits(values: number, valueBytes: number, count: number, width: number, packed: number): void;
  unpackBits(packed: number, count: number, width: number, values: number, valueBytes: number): void;
  packGaps(codes: number, count: number, previous: number, width: number, packed: number): number;
  unpackGaps(
    packed: number,
    end: number,
    count: number,
    previous: number,
    width: number,
    codes: number,
  ): number;
}

export type SegmentWorkspace = Workspace<SegmentKernels>;

export const withSegmentKernels = sharedWorkspace<SegmentKernels>('segment');
