import { TEXT } from '../../base/data-type.js';
import { LexicolError } from '../../base/errors.js';
import { vectorOf } from '../../column/vector.js';
import type { AggregateCall } from '../../sql/plan.js';
import { BATCH_ROWS } from '../vectors/batch.js';
import { toScalars } from '../vectors/scalars.js';
import { take } from '../vectors/take.js';
import { TextPool } from '../vectors/text-pool.js';
import type { Accumulator } from './accumulator.js';
import { SortedGroups, type Summarise } from './sorted-groups.js';

/** UTF-16 units of one result: a quarter of what JavaScript can hold in a string. */
const MAX_LENGTH = 2 ** 27;

/** Each value but a group's first comes after its own row's separator. */
const joinGroups: Summarise = async ({ call, args, order, groups: { at, starts } }, { pacer, memory }) => {
  const pool = new TextPool();
  const ids = new Int32Array(starts.length - 1);
  // The group that is under way: its text from earlier batches, and its parts from this one.
  let [earlier, length] = ['', 0];
  const parts: string[] = [];
  for (let from = 0; from < order.length; from += BATCH_ROWS) {
    await pacer.checkpoint();
    const rows = order.subarray(from, from + BATCH_ROWS);
    const [values, separators] = args.map((arg) => toScalars(take(arg, rows), TEXT) as string[]);
    for (let row = 0; row < rows.length; row++) {
      const group = at[from + row];
      const separator = from + row === starts[group] ? '' : separators[row];
      parts.push(separator, values[row]);
      length += separator.length + values[row].length;
      if (length > MAX_LENGTH)
        throw new LexicolError(
          'LIMIT_EXCEEDED',
          `A result of string_agg is longer than ${MAX_LENGTH} characters.`,
        );
      if (from + row + 1 < starts[group + 1]) continue;
      memory.hold(call, pool.extraBytes + length);
      ids[group] = pool.idOf(earlier + parts.splice(0).join(''));
      [earlier, length] = ['', 0];
    }
    memory.hold(call, pool.extraBytes + length);
    earlier += parts.splice(0).join('');
  }
  return { ...vectorOf(ids), pool };
};

export function stringAggregate(call: AggregateCall): Accumulator {
  return new SortedGroups(call, joinGroups);
}
