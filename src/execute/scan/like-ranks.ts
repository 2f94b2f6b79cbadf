// A LIKE that is no plain prefix runs once over the dictionary's strings within its prefix's range. What matches
// is then a set of ranges like any other.
import type { Rank } from '../../base/ids.js';
import type { Task } from '../../base/threads.js';
import { Dictionary, type SharedDictionary } from '../../dictionary/dictionary.js';
import type { RangeSet } from '../../plan/ranges/range-set.js';
import { passingRanks } from '../../plan/ranges/text-ranges.js';
import { type Call, type ColumnId, type Expression, isCall } from '../../sql/expression.js';
import type { Scan } from '../../sql/plan.js';
import type { Environment } from '../context.js';
import { likeMatcher } from '../like.js';

const UNIT_BYTES = 2 ** 20;
/** With this many more strings than rows, it is cheaper to test just the strings that the rows use. */
const STRINGS_PER_ROW = 4;

function likesIn(condition: Expression): Call[] {
  if (condition.kind !== 'call') return [];
  if (isCall(condition, 'like')) return [condition];
  return ['and', 'or', 'not'].includes(condition.name) ? condition.args.flatMap(likesIn) : [];
}

interface Matching {
  readonly pattern: string;
  readonly dictionary: SharedDictionary;
  readonly start: number;
  readonly end: number;
  readonly unitStrings: number;
}

/** Sets that follow each other as one. A range that ends with its set may go on in the next. */
function joinRanges(parts: readonly (Uint32Array | Float64Array)[]): Float64Array {
  const bounds = new Float64Array(parts.reduce((sum, { length }) => sum + length, 0));
  let count = 0;
  for (const part of parts) {
    const shared = count > 0 && bounds[count - 1] === part[0] ? 1 : 0;
    bounds.set(part.subarray(shared), count - shared);
    count += part.length - 2 * shared;
  }
  return bounds.subarray(0, count);
}

export const matchStrings: Task<Matching, Float64Array> = {
  name: "match a dictionary's strings",
  run({ pattern, dictionary, start, end, unitStrings }, unit) {
    const match = likeMatcher(pattern);
    const parts: Uint32Array[] = [];
    const from = start + unit * unitStrings;
    Dictionary.fromShared(dictionary).visitRange(
      from as Rank,
      Math.min(from + unitStrings, end) as Rank,
      (run, firstRank) => parts.push(match(run, firstRank)),
    );
    return joinRanges(parts);
  },
};

async function matchingRanks(
  pattern: string,
  dictionary: Dictionary,
  [start, end]: RangeSet,
  environment: Environment,
): Promise<RangeSet> {
  const unitStrings = Math.ceil(UNIT_BYTES / (1 + dictionary.rawByteLength / dictionary.size));
  const input = { pattern, dictionary: dictionary.share(), start, end, unitStrings };
  const unitCount = start < end ? Math.ceil((end - start) / unitStrings) : 0;
  const parts = await environment.threads.map(matchStrings, input, unitCount, environment.pacer);
  environment.stringsDecoded += end - start;
  return joinRanges(parts);
}

export async function matchLikes(
  scan: Scan,
  dictionaries: ReadonlyMap<ColumnId, Dictionary>,
  environment: Environment,
): Promise<Map<Expression, RangeSet>> {
  const matches = new Map<Expression, RangeSet>();
  for (const like of scan.conditions.flatMap(likesIn)) {
    const [subject, pattern] = like.args;
    const dictionary = subject.kind === 'column' ? dictionaries.get(subject.id) : undefined;
    const passing = dictionary && passingRanks(like, dictionary);
    if (!passing || passing.exact || pattern.kind !== 'constant') continue;
    const [start = 0, end = 0] = passing.values;
    if (end - start > STRINGS_PER_ROW * scan.table.rowCount) continue;
    matches.set(like, await matchingRanks(pattern.value as string, dictionary, [start, end], environment));
  }
  return matches;
}
