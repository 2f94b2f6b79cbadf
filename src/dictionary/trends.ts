// Remembers where the latest strings arrived, to notice runs that keep ascending or descending: order numbers,
// timestamps, a sorted file loaded in parts. Trends steer code allocation only; no answer depends on them.
import type { Steps } from '../base/pacer.js';
import { lowerBound } from '../base/search.js';

/** Consecutive ranks `[start, end)` that arrived together. */
export interface Trend {
  readonly start: number;
  readonly end: number;
  /** How many strings the run has brought. It halves with each bulk that does not continue it. */
  readonly weight: number;
}

/** The new strings `[first, end)`, which all go before the old string of rank `position`. */
export interface Arrival {
  readonly position: number;
  readonly first: number;
  readonly end: number;
  /** Which way it continues a trend: 1 up, -1 down, 0 not at all. */
  readonly direction: number;
  readonly weight: number;
}

const MAX_TRENDS = 32;
/** Allocation may be paused after so many strings. */
export const STEP_STRINGS = 16_384;

/** The end of the new strings that go where string `first` goes. A first bulk is one arrival, so this gallops. */
export function endOfArrival(positions: Uint32Array, first: number): number {
  const position = positions[first];
  let step = 1;
  while (first + step < positions.length && positions[first + step] === position) step *= 2;
  return lowerBound(
    positions,
    position + 1,
    first + (step >> 1) + 1,
    Math.min(first + step, positions.length),
  );
}

/**
 * Calls `visit` for each gap that receives strings, in order, and returns the trends of the next version. With
 * `notable`, it visits only the arrivals that start there or meet a trend. The heaviest must be among them.
 */
export function* forEachArrival(
  trends: readonly Trend[],
  positions: Uint32Array,
  visit: (arrival: Arrival) => void,
  notable?: readonly number[],
): Steps<Trend[]> {
  const edges = trends
    .flatMap((trend) => [
      { position: trend.end, direction: 1, trend },
      { position: trend.start, direction: -1, trend },
    ])
    .sort((left, right) => left.position - right.position || right.trend.weight - left.trend.weight);
  const continued = new Set<Trend>();
  const next: Trend[] = [];
  let edge = 0;
  /** Returns the end of the arrival. */
  const arrive = (first: number): number => {
    const position = positions[first];
    const end = endOfArrival(positions, first);
    while (edge < edges.length && edges[edge].position < position) edge++;
    const met = edge < edges.length && edges[edge].position === position ? edges[edge] : undefined;
    if (met) continued.add(met.trend);
    const weight = end - first + (met?.trend.weight ?? 0);
    visit({ position, first, end, direction: met?.direction ?? 0, weight });
    if (weight > lightWeight(next)) remember(next, { start: position + first, end: position + end, weight });
    return end;
  };
  // Without an arrival at an edge, this finds the next one, and visiting that does no harm.
  const atEdges = edges.map(({ position }) => lowerBound(positions, position));
  const chosen = notable && Uint32Array.from([...notable, ...atEdges, positions.length]).sort();
  const nextFrom = (end: number): number => (chosen ? chosen[lowerBound(chosen, end)] : end);
  for (let first = nextFrom(0); first < positions.length;) {
    const stepEnd = Math.min(positions.length, first + STEP_STRINGS);
    while (first < stepEnd) first = nextFrom(arrive(first));
    yield;
  }
  for (const trend of trends) {
    const weight = Math.floor(trend.weight / 2);
    if (continued.has(trend) || weight <= lightWeight(next)) continue;
    const start = trend.start + lowerBound(positions, trend.start + 1);
    remember(next, { start, end: trend.end + lowerBound(positions, trend.end), weight });
  }
  return next;
}

/** Only a heavier trend than this would be remembered. */
export function lightWeight(heaviestFirst: readonly Trend[]): number {
  return heaviestFirst.length < MAX_TRENDS ? 0 : heaviestFirst[MAX_TRENDS - 1].weight;
}

export function remember(heaviestFirst: Trend[], trend: Trend): void {
  heaviestFirst.splice(heaviestFirst.findLastIndex(({ weight }) => weight >= trend.weight) + 1, 0, trend);
  heaviestFirst.length = Math.min(heaviestFirst.length, MAX_TRENDS);
}
