// A LIKE that is no plain prefix runs once over the dictionary's strings within its prefix's range. What matches
// is then a set of ranges like any other.
import type { Rank } from '../../base/ids.js';
import type { Task } from '../../base/threads.js';
import { Dictionary, type SharedDictionary } from '../../dictionary/dictionary.js';
import { appendRange, type RangeSet } from '../../plan/ranges/range-set.js';
import { passingRanks } from '../../plan/ranges/text-ranges.js';
import { type Call, type ColumnId, type Expression, isCall } from '../../sql/expression.js';
import type { Scan } from '../../sql/plan.js';
import type { Environment } from '../context.js';
import { likeMatcher } from '../like.js';

/** The strings of one step should stay in the processor's cache. */
const STEP_BYTES = 256 * 1024;
const STEPS_PER_UNIT = 4;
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
  /** The strings that are decoded at a time. */
  readonly step: number;
}

export const matchStrings: Task<Matching, RangeSet> = {
  name: "match a dictionary's strings",
  run({ pattern, dictionary, start, end, step }, unit) {
    const match = likeMatcher(pattern);
    const bounds: number[] = [];
    const last = Math.min(end, start + (unit + 1) * STEPS_PER_UNIT * step);
    for (let from = start + unit * STEPS_PER_UNIT * step; from < last; from += step) {
      const matched = match(
        Dictionary.fromShared(dictionary).decodeRange(from as Rank, Math.min(from + step, last) as Rank),
      );
      for (let at = matched.indexOf(1); at >= 0; at = matched.indexOf(1, at + 1))
        appendRange(bounds, from + at, from + at + 1);
    }
    return bounds;
  },
};

async function matchingRanks(
  pattern: string,
  dictionary: Dictionary,
  [start, end]: RangeSet,
  environment: Environment,
): Promise<RangeSet> {
  const step = Math.ceil(STEP_BYTES / (1 + dictionary.rawByteLength / dictionary.size));
  const input = { pattern, dictionary: dictionary.share(), start, end, step };
  const unitCount = start < end ? Math.ceil((end - start) / (STEPS_PER_UNIT * step)) : 0;
  const bounds: number[] = [];
  for (const part of await environment.threads.map(matchStrings, input, unitCount, environment.pacer))
    for (let at = 0; at < part.length; at += 2) appendRange(bounds, part[at], part[at + 1]);
  environment.stringsDecoded += end - start;
  return bounds;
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
