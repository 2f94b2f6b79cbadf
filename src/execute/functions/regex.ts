import { LexicolError } from '../../base/errors.js';
import type { Scalar } from '../../base/scalar.js';
import { type Match, Regex } from '../../sql/regex/regex.js';
import { similarToRegex } from '../../sql/regex/similar.js';
import type { Implementation, Implementations } from '../expressions/evaluator.js';
import { scalarFunction, scalarFunctionFor } from '../expressions/per-distinct.js';
import { characterCount, checkTextLength, offsetOf } from './characters.js';

/** For a call whose pattern comes from a column. */
const KEPT_PATTERNS = 256;

function compiler(): (pattern: string, flags: string) => Regex {
  const known = new Map<string, Regex>();
  return (pattern, flags) => {
    let regex = known.get(pattern);
    if (regex?.flags === flags) return regex;
    if (known.size >= KEPT_PATTERNS) known.clear();
    known.set(pattern, (regex = new Regex(pattern, flags)));
    return regex;
  };
}

function withRegex(apply: (regex: Regex, text: string, ...others: never[]) => Scalar): Implementation {
  return scalarFunctionFor(() => {
    const compile = compiler();
    return (text: string, pattern: string, flags: string, ...others: never[]) =>
      apply(compile(pattern, flags), text, ...others);
  });
}

function atLeast(least: bigint, value: bigint, what: string): number {
  if (value >= least) return Number(value);
  throw new LexicolError('INVALID_VALUE', `The ${what} must be at least ${least}, not ${value}.`);
}

/** `visit` is also given the match's number, from 1. Returns how many it saw. */
function search(
  regex: Regex,
  text: string,
  start: bigint,
  visit: (match: Match, count: number) => boolean,
): number {
  const skipped = atLeast(1n, start, 'start of a search') - 1;
  let count = 0;
  if (skipped === 0) regex.visitMatches(text, 0, (match) => visit(match, ++count));
  else if (skipped <= characterCount(text))
    regex.visitMatches(text, offsetOf(text, skipped), (match) => visit(match, ++count));
  return count;
}

/** In an expression without groups, group 1 is the whole match. */
function locate(regex: Regex, text: string, start: bigint, nth: bigint, group: bigint): ReturnType<Match> {
  const wanted = atLeast(1n, nth, 'number of a match');
  const index = group === 1n && regex.groupCount === 0 ? 0 : atLeast(0n, group, 'number of a group');
  let found: ReturnType<Match>;
  search(regex, text, start, (match, count) => {
    if (count === wanted) found = match(index);
    return count < wanted;
  });
  return found;
}

function substr(regex: Regex, text: string, start: bigint, nth: bigint, group: bigint): string | null {
  const found = locate(regex, text, start, nth, group);
  return found ? text.slice(...found) : null;
}

function instr(regex: Regex, text: string, start: bigint, nth: bigint, group: bigint, side: bigint): bigint {
  if (side !== 0n && side !== 1n)
    throw new LexicolError('INVALID_VALUE', `The end option is 0 or 1, not ${side}.`);
  const found = locate(regex, text, start, nth, group);
  return found ? BigInt(characterCount(text.slice(0, found[Number(side)])) + 1) : 0n;
}

/** `\1` to `\9` are groups, `\&` is the match, and `\\` a backslash. */
function expand(replacement: string, text: string, match: Match): string {
  if (!replacement.includes('\\')) return replacement;
  let units = 0;
  return replacement.replace(/\\([1-9&\\])/g, (_, name: string) => {
    if (name === '\\') return name;
    const [start, end] = match(name === '&' ? 0 : Number(name)) ?? [0, 0];
    checkTextLength((units += end - start));
    return text.slice(start, end);
  });
}

/** Replaces the nth match, or all if that is 0. */
function replace(regex: Regex, text: string, replacement: string, start: bigint, nth: bigint): string {
  const wanted = atLeast(0n, nth, 'number of a match');
  let [result, copied] = ['', 0];
  search(regex, text, start, (match, count) => {
    if (count < wanted) return true;
    const [from, to] = match(0) ?? [0, 0];
    result += text.slice(copied, from) + expand(replacement, text, match);
    checkTextLength(result.length);
    copied = to;
    return wanted === 0;
  });
  return result + text.slice(copied);
}

const regexpReplace = scalarFunctionFor(() => {
  const compile = compiler();
  return (text: string, pattern: string, flags: string, replacement: string, start: bigint, nth?: bigint) =>
    replace(
      compile(pattern, flags.replaceAll('g', '')),
      text,
      replacement,
      start,
      nth ?? (flags.includes('g') ? 0n : 1n),
    );
});

const test = withRegex((regex, text) => regex.test(text));

export const REGEX_FUNCTIONS: Implementations = {
  similar_to_escape: scalarFunction(similarToRegex),
  regexp_like: test,
  // What the planner leaves of `regexp_like` once it has drawn the ranges from it.
  matches: test,
  regexp_count: withRegex((regex, text, start: bigint) => BigInt(search(regex, text, start, () => true))),
  regexp_substr: withRegex(substr),
  regexp_instr: withRegex(instr),
  regexp_replace: regexpReplace,
};
