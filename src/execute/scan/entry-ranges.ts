// A test's ranges in the terms of one segment: as ranges of its local ids, or of its entries.
import { memoise } from '../../base/memoise.js';
import { lowerBoundNear } from '../../base/search.js';
import type { Plane } from '../../column/segment.js';
import { appendRange, boundsUpTo, type RangeSet } from '../../plan/ranges/range-set.js';

/**
 * Where each bound fell in the last code table. Segments of one column tend to be alike, and a search from there
 * touches one page of a table that is not in the processor's cache, where one from the middle touches six.
 */
const placesOf = memoise((set: RangeSet) => new Int32Array(set.length));

/** Code ranges as ranges of local ids. Neighbours merge where the segment has no code between them. */
export function localIdRanges(codes: Uint32Array, set: RangeSet): RangeSet {
  const places = placesOf(set);
  const bounds: number[] = [];
  for (let at = 0; at < set.length; at += 2) {
    const start = lowerBoundNear(codes, set[at], places[at]);
    const end = lowerBoundNear(codes, set[at + 1], start + places[at + 1] - places[at]);
    places[at] = start;
    places[at + 1] = end;
    appendRange(bounds, start, end);
  }
  return bounds;
}

/** The set as ranges of a plane's entries. */
export function entryRanges({ entries, base, step, divisor }: Plane, set: RangeSet): RangeSet {
  if (entries.data instanceof Float64Array) return set;
  const limit = 2 ** (entries.layout === 'packed' ? entries.width : 8 * entries.data.BYTES_PER_ELEMENT);
  const valueOf = (entry: number): number => (base + step * entry) / divisor;
  // The estimate is rounded, so the values that decoding would give have the last word.
  const firstFrom = (bound: number): number => {
    let entry = Math.max(0, Math.min(limit, Math.ceil((bound * divisor - base) / step)));
    while (entry > 0 && valueOf(entry - 1) >= bound) entry--;
    while (entry < limit && valueOf(entry) < bound) entry++;
    return entry;
  };
  const bounds: number[] = [];
  for (let at = boundsUpTo(set, valueOf(0)) & ~1; at < set.length && set[at] <= valueOf(limit - 1); at += 2) {
    appendRange(bounds, firstFrom(set[at]), firstFrom(set[at + 1]));
  }
  return bounds;
}
