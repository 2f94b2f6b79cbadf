import type { ExpandKernels } from './expand.js';
import { sharedWorkspace, type Workspace } from './workspace.js';

type MarkRange = (values: number, rowCount: number, low: number, span: number, bits: number) => void;
type MarkDoubles = (values: number, rowCount: number, start: number, end: number, bits: number) => void;
type MarkListed = (ids: number, rowCount: number, listed: number, bits: number) => void;
type CombineBits = (target: number, other: number, rowCount: number) => void;

/** The exports of `assembly/scan`. */
export interface ScanKernels extends ExpandKernels {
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
  sumMarked(entries: number, entryBytes: number, bits: number, rowCount: number): number;
  sumByLocalId(
    ids: number,
    idBytes: number,
    idCount: number,
    entries: number,
    entryBytes: number,
    rowCount: number,
    base: number,
    step: number,
    lanes: number,
    totals: number,
  ): void;
}

export type ScanWorkspace = Workspace<ScanKernels>;

export const withScanKernels = sharedWorkspace<ScanKernels>('scan');
