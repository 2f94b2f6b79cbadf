import { lowerBound } from '../../base/search.js';

/**
 * A set of numbers as strictly ascending bounds: `[start, end, start, end, …]`, each start in and each end out.
 * An end of Infinity takes in everything above its start, Infinity and NaN too.
 */
export type RangeSet = readonly number[] | Readonly<Float64Array>;

export const NOTHING: RangeSet = [];
export const EVERYTHING: RangeSet = [-Infinity, Infinity];

export function range(start: number, end: number): RangeSet {
  return start < end ? [start, end] : NOTHING;
}

/** Adds a range that starts no earlier than all ranges so far. */
export function appendRange(bounds: number[], start: number, end: number): void {
  if (start >= end) return;
  const last = bounds.length - 1;
  if (last > 0 && start <= bounds[last]) bounds[last] = Math.max(bounds[last], end);
  else bounds.push(start, end);
}

export function unionOf(sets: readonly RangeSet[]): RangeSet {
  if (sets.length === 1) return sets[0];
  const ranges: [number, number][] = [];
  for (const set of sets) for (let at = 0; at < set.length; at += 2) ranges.push([set[at], set[at + 1]]);
  const bounds: number[] = [];
  for (const [start, end] of ranges.sort(([a], [b]) => (a < b ? -1 : a > b ? 1 : 0)))
    appendRange(bounds, start, end);
  return bounds;
}

export function complement(set: RangeSet): RangeSet {
  const bounds = set[0] === -Infinity ? [...set].slice(1) : [-Infinity, ...set];
  if (bounds.at(-1) === Infinity) bounds.pop();
  else bounds.push(Infinity);
  return bounds;
}

export function intersection(left: RangeSet, right: RangeSet): RangeSet {
  const bounds: number[] = [];
  for (let l = 0, r = 0; l < left.length && r < right.length;) {
    appendRange(bounds, Math.max(left[l], right[r]), Math.min(left[l + 1], right[r + 1]));
    if (left[l + 1] < right[r + 1]) l += 2;
    else r += 2;
  }
  return bounds;
}

/** How many bounds are at most the value. The value is in the set when that is odd. */
export function boundsUpTo(set: RangeSet, value: number): number {
  if (!(value < Infinity)) return set.at(-1) === Infinity ? set.length - 1 : set.length;
  const at = lowerBound(set, value);
  return set[at] === value ? at + 1 : at;
}

/** How much of the closed interval from `min` to `max` the set covers. */
export function coverage(set: RangeSet, min: number, max: number): 'none' | 'some' | 'all' {
  const before = boundsUpTo(set, min);
  if (before !== boundsUpTo(set, max)) return 'some';
  return before % 2 === 1 ? 'all' : 'none';
}

/** The total length of a finite set's ranges. */
export function measure(set: RangeSet): number {
  let length = 0;
  for (let at = 0; at < set.length; at += 2) length += set[at + 1] - set[at];
  return length;
}

/** The values for which `value operator constant` holds, given the range of those that equal the constant. */
export function comparisonSet(operator: string, equalStart: number, equalEnd: number): RangeSet {
  switch (operator) {
    case '<':
      return range(-Infinity, equalStart);
    case '<=':
      return range(-Infinity, equalEnd);
    case '>':
      return range(equalEnd, Infinity);
    case '>=':
      return range(equalStart, Infinity);
    case '<>':
      return complement(range(equalStart, equalEnd));
    default:
      return range(equalStart, equalEnd);
  }
}
