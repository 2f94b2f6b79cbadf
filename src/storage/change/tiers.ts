/** Merging makes a part at least this many times larger, so a byte is rewritten a logarithmic number of times. */
const GROWTH = 4;

/**
 * Where the end of a list that grows by appending is due to be merged into one part: at the first part that
 * those after it outweigh enough, and with which they fit `maxSize`. Gives `sizes.length` if nothing is due.
 */
export function mergeStart(sizes: readonly number[], maxSize = Infinity): number {
  let start = sizes.length;
  let laterSize = 0;
  for (let index = sizes.length - 1; index >= 0 && laterSize + sizes[index] <= maxSize; index--) {
    if (laterSize > 0 && laterSize >= (GROWTH - 1) * sizes[index]) start = index;
    laterSize += sizes[index];
  }
  return start;
}
