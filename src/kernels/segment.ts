import { sharedWorkspace } from './workspace.js';

/** The exports of `assembly/segment`. */
interface SegmentKernels {
  localIdScratchBytes(rowCount: number): number;
  assignLocalIds(codes: number, rowCount: number, ids: number, scratch: number): number;
  measureRange(values: number, count: number, range: number): number;
  narrowOffsets(values: number, count: number, base: number, offsetBytes: number): void;
  widestValue(values: number, valueBytes: number, count: number): number;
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

export const withSegmentKernels = sharedWorkspace<SegmentKernels>('segment');
