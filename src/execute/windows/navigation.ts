// The window functions that fetch a value from another row.
import { LexicolError } from '../../base/errors.js';
import { vectorIn } from '../vectors/batch.js';
import { concatenate } from '../vectors/collector.js';
import { take, takeOrNull } from '../vectors/take.js';
import { framesOf, type Stretches } from './frames.js';
import { valuesIn, type WindowFunction, type WindowFunctions } from './window-rows.js';

/** lag for a `direction` of -1, and lead for 1. */
function shifted(direction: number): WindowFunction {
  return ({ args, output: { type } }, window) =>
    (span) => {
      const { rows, order, partitions } = window;
      const [offsets, fallback] = [1, 2].map((index) =>
        index < args.length ? valuesIn(window, args[index], span) : undefined,
      );
      const sources = new Int32Array(span.to - span.from);
      for (let row = 0, position = span.from; row < sources.length; row++, position++) {
        const source = position + direction * (offsets ? offsets.values[row] : 1);
        const inside =
          source >= 0 && source < order.length && partitions.at[source] === partitions.at[position];
        sources[row] = inside && !offsets?.nulls?.[row] ? order[source] : -1;
      }
      const found = takeOrNull(vectorIn(rows, args[0]), type, sources);
      if (!fallback) return found;
      const choices = sources.map((source, row) =>
        source < 0 && !offsets?.nulls?.[row] ? sources.length + row : row,
      );
      return take(concatenate(type, [found, fallback]), choices);
    };
}

/** The position that has `skipped` others before it in a row's frame, or -1. */
function positionInFrame(frames: readonly Stretches[], row: number, skipped: number): number {
  let remaining = skipped;
  for (const { starts, ends } of frames) {
    if (starts[row] + remaining < ends[row]) return starts[row] + remaining;
    remaining -= Math.max(0, ends[row] - starts[row]);
  }
  return -1;
}

function lastInFrame(frames: readonly Stretches[], row: number): number {
  let last = -1;
  for (const { starts, ends } of frames) if (starts[row] < ends[row]) last = ends[row] - 1;
  return last;
}

function nthInFrame(frames: readonly Stretches[], row: number, nth: number): number {
  if (nth <= 0)
    throw new LexicolError('INVALID_VALUE', 'The second argument of nth_value must be greater than zero.');
  return positionInFrame(frames, row, nth - 1);
}

/** `nth` is the call's second argument, or else 1. */
function fromFrame(
  choose: (frames: readonly Stretches[], row: number, nth: number) => number,
): WindowFunction {
  return ({ args, frame, output }, window) =>
    (span) => {
      const frames = framesOf(window, frame, span);
      const nth = args.length > 1 ? valuesIn(window, args[1], span) : undefined;
      const sources = new Int32Array(span.to - span.from);
      for (let row = 0; row < sources.length; row++) {
        const position = nth?.nulls?.[row] ? -1 : choose(frames, row, nth ? nth.values[row] : 1);
        sources[row] = position < 0 ? -1 : window.order[position];
      }
      return takeOrNull(vectorIn(window.rows, args[0]), output.type, sources);
    };
}

export const NAVIGATIONS: WindowFunctions = {
  lag: shifted(-1),
  lead: shifted(1),
  first_value: fromFrame(nthInFrame),
  last_value: fromFrame(lastInFrame),
  nth_value: fromFrame(nthInFrame),
};
