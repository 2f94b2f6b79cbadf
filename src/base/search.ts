/** The first index in `[start, end)` of an ascending array whose value is at least `value`, or `end`. */
export function lowerBound(sorted: ArrayLike<number>, value: number, start = 0, end = sorted.length): number {
  while (start < end) {
    const middle = (start + end) >>> 1;
    if (sorted[middle] < value) start = middle + 1;
    else end = middle;
  }
  return start;
}

/** The same for a whole array, in growing steps from `guess`, which may be any index from 0 up. */
export function lowerBoundNear(sorted: Uint32Array, value: number, guess: number): number {
  const { length } = sorted;
  let start = Math.min(guess, length);
  let end = start;
  for (let leap = 1; end < length && sorted[end] < value; leap *= 4) {
    start = end + 1;
    end = Math.min(length, start + leap);
  }
  for (let leap = 1; start > 0 && sorted[start - 1] >= value; leap *= 4) {
    end = start - 1;
    start = Math.max(0, end - leap);
  }
  return lowerBound(sorted, value, start, end);
}
