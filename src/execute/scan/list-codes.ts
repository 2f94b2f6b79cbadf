import { memoise } from '../../base/memoise.js';
import type { TextSegment } from '../../column/segment.js';
import type { ScanWorkspace } from '../../kernels/scan.js';
import { intersection, range, type RangeSet } from '../../plan/ranges/range-set.js';

/** In the layout of kernels/assembly/scan/list-codes.ts. */
const rangesOf = memoise((given: RangeSet) => {
  const set = intersection(given, range(0, 2 ** 32));
  const ranges = new Uint32Array(set.length);
  for (let at = 0; at < set.length; at += 2) {
    ranges[at] = set[at];
    ranges[at + 1] = set[at + 1] - set[at] - 1;
  }
  return ranges;
});

/** The address of a table with a byte for every possible local id, 1 where its code is in a set of many ranges. */
export function listCodes(workspace: ScanWorkspace, { ids, codes }: TextSegment, set: RangeSet): number {
  const listed = workspace.zeroed(2 ** (8 * ids.data.BYTES_PER_ELEMENT));
  const ranges = rangesOf(set);
  workspace.kernels.listCodes(
    workspace.put(codes),
    codes.length,
    workspace.put(ranges),
    ranges.length / 2,
    listed,
  );
  return listed;
}
