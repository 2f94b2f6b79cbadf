import { memoise } from '../../base/memoise.js';
import type { TextSegment } from '../../column/segment.js';
import type { ScanKernels } from '../../kernels/scan.js';
import type { Workspace } from '../../kernels/workspace.js';
import type { RangeSet } from '../../plan/ranges/range-set.js';

/** In the layout of kernels/assembly/scan/list-codes.ts. */
const rangesOf = memoise((set: RangeSet) => {
  const ranges = new Uint32Array(set.length);
  for (let at = 0; at < set.length; at += 2) {
    ranges[at] = set[at];
    ranges[at + 1] = set[at + 1] - set[at] - 1;
  }
  return ranges;
});

/** The address of a table with a byte for every possible local id, 1 where its code is in a set of many ranges. */
export function listCodes(
  workspace: Workspace<ScanKernels>,
  { ids, codes }: TextSegment,
  set: RangeSet,
): number {
  const listed = workspace.zeroed(2 ** (8 * ids.data.BYTES_PER_ELEMENT));
  workspace.kernels.listCodes(
    workspace.put(codes),
    codes.length,
    workspace.put(rangesOf(set)),
    set.length / 2,
    listed,
  );
  return listed;
}
