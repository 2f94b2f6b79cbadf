import type { ExpandKernels } from './expand.js';
import { sharedWorkspace } from './workspace.js';

type MarkRange = (values: number, rowCount: number, low: number, span: number, bits: number) => void;
type MarkDoubles = (values: number, rowCount: number, start: number, end: number, bits: number) => void;
type MarkListed = (ids: number, rowCount: number, listed: number, bits: number) => void;
type CombineBits = (target: number, other: number, rowCount: number) => void;

/** The exports of `assembly/scan`. */
export interface ScanKernels extends Pick<ExpandKernels, 'unfoldBytes'> {
  markRange8: MarkRange;
  markRange16: MarkRange;
  markRange32: MarkRange;
  markRangeDouble: MarkDoubles;
  markListed8: MarkListed;
  markListed16: MarkListed;
  spreadRuns(runBits: number, starts: number, runCount: number, rowCount: number, bits: number): void;
  listCodes(codes: number, count: number, ranges: number, rangeCount: number, listed: number): void;
  andBits: CombineBits;
  andNotBits: CombineBits;
  orBits: CombineBits;
  countBits(bits: number, rowCount: number): number;
  listBits(bits: number, rowCount: number, rows: number): void;
}

export const withScanKernels = sharedWorkspace<ScanKernels>('scan');
