// Gives new strings their codes, and moves old codes when a gap has run out.
//
// The adaptive scheme is list labelling (Itai, Konheim and Rodeh, 1981). It widens a window around a full gap until
// the window is sparse enough, and spreads the window's codes evenly. The larger the window, the sparser it must
// be, so that much must be inserted into it before it is relabelled again.
import { LexicolError } from '../base/errors.js';
import type { Steps } from '../base/pacer.js';
import { lowerBound } from '../base/search.js';
import type { ResolvedOptions } from './options.js';
import { Relabelling } from './relabelling.js';
import {
  type Arrival,
  endOfArrival,
  forEachArrival,
  lightWeight,
  remember,
  STEP_STRINGS,
  type Trend,
} from './trends.js';

/** What allocation needs to know of a version. */
export interface CodeSource {
  readonly options: ResolvedOptions;
  readonly size: number;
  readonly trends: readonly Trend[];
  codeAt(rank: number): number;
}

export interface Allocation {
  /** One for each new string. */
  readonly codes: Uint32Array;
  readonly relabelling: Relabelling | undefined;
  readonly trends: readonly Trend[];
}

/** What `spreadPlainArrivals` has made of a whole bulk. */
export interface Spread {
  readonly codes: Uint32Array;
  readonly notable: readonly number[];
}

/** The old ranks `[start, end)` are relabelled, together with the new strings among and beside them. */
interface Window {
  readonly start: number;
  readonly end: number;
  /** The arrival that found no room. */
  readonly cause: Arrival;
}

/** A first bulk leaves this share of the code space free at each end. */
const END_SHARE = 1 / 8;
/** A run is spaced as if it would go on for this many times its length so far. */
const RUN_OUTLOOK = 4;
/** A shorter run may be chance. */
const MIN_RUN_WEIGHT = 8;
/** Ranks are 32-bit signed integers. */
const MAX_STRINGS = 2 ** 31 - 1;

/** The code of the old string before a position, or the one below all codes. */
function codeBelow(source: CodeSource, position: number): number {
  return position > 0 ? source.codeAt(position - 1) : -1;
}

function codeFrom(source: CodeSource, position: number): number {
  return position < source.size ? source.codeAt(position) : source.options.codeSpace;
}

/** The step that spreads `count` codes over a width. A whole one, where little is lost, packs into no bits. */
function evenStep(width: number, count: number): number {
  const step = width / (count + 1);
  return step >= 16 ? Math.floor(step) : step;
}

/** Fills `codes[first .. end)` in steps from `low`, which is itself taken. A step is at least 1. */
function fillSteps(codes: Uint32Array, first: number, end: number, low: number, step: number): void {
  for (let index = first; index < end; index++) codes[index] = low + Math.floor((index - first + 1) * step);
}

/** The arrival as the adaptive scheme treats it: either end of the dictionary counts as a run as long as it all. */
function asRun(source: CodeSource, arrival: Arrival): Pick<Arrival, 'direction' | 'weight'> {
  const { position, first, end, weight } = arrival;
  if (source.options.allocation === 'equidistant' || source.size === 0) return { direction: 0, weight };
  if (position === 0 || position === source.size) {
    return { direction: position === 0 ? -1 : 1, weight: source.size + end - first };
  }
  return weight >= MIN_RUN_WEIGHT ? arrival : { direction: 0, weight };
}

/** Codes an arrival within its gap, and says whether there was room. */
function fillGap(source: CodeSource, arrival: Arrival, codes: Uint32Array): boolean {
  const { position, first, end } = arrival;
  const count = end - first;
  const isFirstBulk = source.size === 0 && source.options.allocation === 'adaptive';
  const margin = isFirstBulk ? Math.floor((source.options.codeSpace - count) * END_SHARE) : 0;
  const low = codeBelow(source, position) + margin;
  const high = codeFrom(source, position) - margin;
  if (high - low <= count) return false;
  const { direction, weight } = asRun(source, arrival);
  const step =
    direction === 0
      ? evenStep(high - low, count)
      : Math.max(1, Math.floor((high - low) / (RUN_OUTLOOK * weight)));
  fillSteps(codes, first, end, direction < 0 ? high - (count + 1) * step : low, step);
  return true;
}

/**
 * Codes the arrivals from `first` on, and stops at one that has no room or more than `lightCount` strings. `lows` and
 * `highs` begin with those of string `start`.
 */
function spreadLightArrivals(
  positions: Uint32Array,
  first: number,
  start: number,
  lows: Uint32Array,
  highs: Uint32Array,
  codes: Uint32Array,
  lightCount: number,
): number {
  while (first < start + lows.length) {
    const end = endOfArrival(positions, first);
    const low = lows[first - start];
    const width = highs[first - start] - low;
    if (width <= end - first) break;
    fillSteps(codes, first, end, low, evenStep(width, end - first));
    if (end - first > lightCount) break;
    first = end;
  }
  return first;
}

/**
 * Codes the arrivals that start among some new strings, from `start` on, as `fillGap` would if there were no trends.
 * `lows` and `highs` are the old codes around each, and equal at either end of the dictionary. Returns the first
 * strings of the arrivals that need a second look: at an end, without room, or among the heaviest.
 */
export function spreadPlainArrivals(
  positions: Uint32Array,
  start: number,
  lows: Uint32Array,
  highs: Uint32Array,
  codes: Uint32Array,
): number[] {
  const notable: number[] = [];
  const heaviest: Trend[] = [];
  for (let first = start === 0 ? 0 : endOfArrival(positions, start - 1), end; ; first = end) {
    first = spreadLightArrivals(positions, first, start, lows, highs, codes, lightWeight(heaviest));
    if (first >= start + lows.length) return notable.concat(heaviest.map((arrival) => arrival.start));
    end = endOfArrival(positions, first);
    if (highs[first - start] - lows[first - start] <= end - first) notable.push(first);
    if (end - first > lightWeight(heaviest)) remember(heaviest, { start: first, end, weight: end - first });
  }
}

/**
 * The smallest sparse-enough window around an arrival. It swallows the earlier windows that it meets. The mean gap
 * that it needs rises geometrically with its size, from 1 up to half that of the whole dictionary.
 */
function findWindow(source: CodeSource, positions: Uint32Array, cause: Arrival, earlier: Window[]): Window {
  const { size, options } = source;
  const total = size + positions.length;
  const arrived = cause.end - cause.first;
  const wholeGap = options.codeSpace / (total + 1);
  let start = cause.position;
  for (let reach = options.allocation === 'adaptive' ? 1 : size; ; reach = Math.ceil(reach * 1.5)) {
    start = Math.max(0, Math.min(start, cause.position - reach));
    const end = Math.min(size, cause.position + reach);
    for (let last = earlier.at(-1); last && last.end >= start; last = earlier.at(-1)) {
      start = Math.min(start, last.start);
      earlier.pop();
    }
    if (end - start === size) return { start, end, cause };
    const count = end - start + lowerBound(positions, end + 1) - lowerBound(positions, start);
    const height = Math.log(count / arrived) / Math.log(total / arrived);
    const neededGap = Math.max(1, (wholeGap / 2) ** height);
    if (codeFrom(source, end) - codeBelow(source, start) >= neededGap * (count + 1))
      return { start, end, cause };
  }
}

/** The codes of all strings of a window, in order. Where a run caused it, half the spare codes go ahead of the run. */
function spreadWindow(
  source: CodeSource,
  { start, end, cause }: Window,
  first: number,
  count: number,
): Uint32Array {
  const low = codeBelow(source, start);
  const width = codeFrom(source, end) - low;
  const { direction } = asRun(source, cause);
  const reserved = direction === 0 ? 0 : Math.floor((width - count - 1) / 2);
  const codes = new Uint32Array(count);
  fillSteps(codes, 0, count, low, evenStep(width - reserved, count));
  const ahead = cause.position - start + (direction > 0 ? cause.end : cause.first) - first;
  for (let index = ahead; index < count; index++) codes[index] += reserved;
  return codes;
}

function* relabelWindows(
  source: CodeSource,
  positions: Uint32Array,
  windows: readonly Window[],
  codes: Uint32Array,
): Steps<Relabelling | undefined> {
  const from = new Uint32Array(windows.reduce((sum, { start, end }) => sum + end - start, 0));
  const to = new Uint32Array(from.length);
  let [moved, count] = [0, 0];
  for (const window of windows) {
    let added = lowerBound(positions, window.start);
    let rank = window.start;
    const addedEnd = lowerBound(positions, window.end + 1);
    const spread = spreadWindow(source, window, added, window.end - rank + addedEnd - added);
    for (let index = 0; index < spread.length; index++) {
      if (++count % STEP_STRINGS === 0) yield;
      const code = spread[index];
      if (added < addedEnd && positions[added] === rank) {
        codes[added++] = code;
      } else {
        from[moved] = source.codeAt(rank++);
        to[moved] = code;
        if (from[moved] !== code) moved++;
      }
    }
  }
  return moved > 0 ? new Relabelling(from.slice(0, moved), to.slice(0, moved)) : undefined;
}

/** `positions` says how many old strings sort before each new one, and ascends. */
export function* allocateCodes(
  source: CodeSource,
  positions: Uint32Array,
  spread?: Spread,
): Steps<Allocation> {
  const capacity = Math.min(source.options.codeSpace, MAX_STRINGS);
  if (source.size + positions.length > capacity) {
    throw new LexicolError(
      'CODE_SPACE_FULL',
      `The dictionary holds ${source.size} strings and has codes for ${capacity}, so ${positions.length} more ` +
        'do not fit. Nothing was added. Use a larger codeSpace, or several dictionaries.',
    );
  }
  const codes = spread?.codes ?? new Uint32Array(positions.length);
  const windows: Window[] = [];
  const visit = (arrival: Arrival): void => {
    const isCovered = windows.length > 0 && arrival.position <= windows[windows.length - 1].end;
    if (!isCovered && !fillGap(source, arrival, codes))
      windows.push(findWindow(source, positions, arrival, windows));
  };
  const trends = yield* forEachArrival(source.trends, positions, visit, spread?.notable);
  return { codes, relabelling: yield* relabelWindows(source, positions, windows, codes), trends };
}
