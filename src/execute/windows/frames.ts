// Which positions each row's frame holds.
import { assert } from '../../base/errors.js';
import type { Frame, FrameBound } from '../../sql/plan.js';
import { compareDoubles } from '../../sql/scalar-order.js';
import type { Runs } from '../sort/runs.js';
import { type PooledVector, vectorIn } from '../vectors/batch.js';
import { type Span, valuesIn, type WindowRows } from './window-rows.js';

/** For each row of a span, the positions from `starts` up to `ends`. An end may lie before its start. */
export interface Stretches {
  readonly starts: Int32Array;
  readonly ends: Int32Array;
}

/** 0 for the first position of something, and 1 for the position after its last. */
type Side = 0 | 1;

function runEdges({ at, starts }: Runs, side: Side, { from, to }: Span): Int32Array {
  const edges = new Int32Array(to - from);
  for (let row = 0; row < edges.length; row++) edges[row] = starts[at[from + row] + side];
  return edges;
}

function rowEdges(side: Side, { from, to }: Span): Int32Array {
  const edges = new Int32Array(to - from);
  for (let row = 0; row < edges.length; row++) edges[row] = from + row + side;
  return edges;
}

/** For an offset in ROWS or GROUPS. */
function steppedEdges(
  window: WindowRows,
  unit: Frame['unit'],
  bound: FrameBound,
  side: Side,
  span: Span,
): Int32Array {
  const { partitions, peers } = window;
  const [count] = bound.operands;
  const counts = count.kind === 'column' ? valuesIn(window, count, span).values : undefined;
  const fixed = count.kind === 'constant' ? Number(count.value) : 0;
  const sign = bound.kind === 'preceding' ? -1 : 1;
  const edges = new Int32Array(span.to - span.from);
  for (let row = 0, position = span.from; row < edges.length; row++, position++) {
    const steps = sign * (counts ? counts[row] : fixed) + side;
    const edge =
      unit === 'rows'
        ? position + steps
        : peers.starts[Math.max(0, Math.min(peers.starts.length - 1, peers.at[position] + steps))];
    const partition = partitions.at[position];
    edges[row] = Math.max(partitions.starts[partition], Math.min(partitions.starts[partition + 1], edge));
  }
  return edges;
}

function compareRows(left: PooledVector, leftRow: number, right: PooledVector, rightRow: number): number {
  const order = compareDoubles(left.values[leftRow], right.values[rightRow]);
  if (order !== 0 || (!left.tail && !right.tail)) return order;
  const difference = (term: number): number =>
    (left.tail?.[term][leftRow] ?? 0) - (right.tail?.[term][rightRow] ?? 0);
  return Math.sign(difference(0) || difference(1));
}

/**
 * The first position from `start` up to `end` that is not `before`, or `end`. It gallops outward from `guess`, so
 * edges that move steadily cost the same for each row however large the partition is.
 */
function searchFrom(
  guess: number,
  start: number,
  end: number,
  before: (position: number) => boolean,
): number {
  let low = guess;
  let high = guess;
  for (let step = 1; high < end && before(high); step *= 2) {
    low = high + 1;
    high = Math.min(end, high + step);
  }
  for (let step = 1; low <= guess && low > start && !before(low - 1); step *= 2) {
    high = low - 1;
    low = Math.max(start, low - step);
  }
  while (low < high) {
    const middle = (low + high) >>> 1;
    if (before(middle)) low = middle + 1;
    else high = middle;
  }
  return low;
}

/** For an offset in RANGE. From a NULL key it reaches the other NULLs, and from any other key none. */
function valueEdges(
  window: WindowRows,
  { operands: [key, moved] }: FrameBound,
  side: Side,
  span: Span,
): Int32Array {
  assert(key.kind === 'column' && moved.kind === 'column', 'the operands of RANGE are columns');
  const { rows, order, partitions } = window;
  const [{ descending, nullsFirst }] = window.plan.order;
  const [keys, limits] = [vectorIn(rows, key), valuesIn(window, moved, span)];
  const direction = descending ? -1 : 1;
  const edges = runEdges(window.peers, side, span);
  let row = 0;
  const before = (position: number): boolean =>
    keys.nulls?.[order[position]]
      ? nullsFirst
      : direction * compareRows(keys, order[position], limits, row) < side;
  for (let edge = span.from; row < edges.length; row++) {
    if (limits.nulls?.[row]) continue;
    const partition = partitions.at[span.from + row];
    const start = partitions.starts[partition];
    edges[row] = edge = searchFrom(Math.max(edge, start), start, partitions.starts[partition + 1], before);
  }
  return edges;
}

function edgesOf(window: WindowRows, { unit }: Frame, bound: FrameBound, side: Side, span: Span): Int32Array {
  if (bound.kind === 'unbounded') return runEdges(window.partitions, side, span);
  if (bound.kind === 'current')
    return unit === 'rows' ? rowEdges(side, span) : runEdges(window.peers, side, span);
  return unit === 'range'
    ? valueEdges(window, bound, side, span)
    : steppedEdges(window, unit, bound, side, span);
}

/**
 * The frames of a span, as stretches in order of position: one, or with EXCLUDE those before and after the gap.
 * EXCLUDE TIES has the row itself between those two.
 */
export function framesOf(window: WindowRows, frame: Frame, span: Span): Stretches[] {
  const starts = edgesOf(window, frame, frame.start, 0, span);
  const ends = edgesOf(window, frame, frame.end, 1, span);
  if (!frame.exclude) return [{ starts, ends }];
  const gap = (side: Side): Int32Array =>
    frame.exclude === 'current row' ? rowEdges(side, span) : runEdges(window.peers, side, span);
  const from = (edges: Int32Array): Int32Array => edges.map((edge, row) => Math.max(edge, starts[row]));
  const upTo = (edges: Int32Array): Int32Array => edges.map((edge, row) => Math.min(edge, ends[row]));
  const itself =
    frame.exclude === 'ties' ? [{ starts: from(rowEdges(0, span)), ends: upTo(rowEdges(1, span)) }] : [];
  return [{ starts, ends: upTo(gap(0)) }, ...itself, { starts: from(gap(1)), ends }];
}
