/** The exports of `assembly/packing/expand`, which several modules include. */
export interface ExpandKernels {
  unfoldBytes(bytes: number, count: number, width: number): void;
  repeatRuns(
    values: number,
    valueBytes: number,
    starts: number,
    runCount: number,
    first: number,
    end: number,
    out: number,
  ): void;
}
