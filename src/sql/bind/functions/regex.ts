// Each call gets its full list of arguments: the text, the pattern, the flags, then the function's own.
import { BIGINT, BOOLEAN, INTEGER, TEXT } from '../../../base/data-type.js';
import { call, constant, type Expression, not } from '../../expression.js';
import { wantRegexEngine } from '../../regex/engine.js';
import { parseRegex } from '../../regex/syntax.js';
import type { SqlType } from '../../types.js';
import { type Build, signature, type Signatures, withOptional } from '../signatures.js';

const NO_FLAGS = constant('', TEXT);
const ANY_CASE = constant('i', TEXT);
const [ZERO, ONE] = [constant(0n, BIGINT), constant(1n, BIGINT)];

function regexCall(name: string, args: readonly Expression[], type: SqlType): Expression {
  wantRegexEngine();
  const [pattern, flags] = [args[1], args[2]].map((arg) => (arg.kind === 'constant' ? arg.value : null));
  // Refuses a bad pattern even if no row would meet it.
  if (typeof pattern === 'string' && typeof flags === 'string') {
    parseRegex(pattern, name === 'regexp_replace' ? flags.replaceAll('g', '') : flags);
  }
  return call(name, args, type);
}

function test([text, pattern, flags = NO_FLAGS]: readonly Expression[]): Expression {
  return regexCall('regexp_like', [text, pattern, flags], BOOLEAN);
}

const count: Build = ([text, pattern, start = ONE, flags = NO_FLAGS]) =>
  regexCall('regexp_count', [text, pattern, flags, start], INTEGER);

const substr: Build = ([text, pattern, start = ONE, nth = ONE, flags = NO_FLAGS, group = ZERO]) =>
  regexCall('regexp_substr', [text, pattern, flags, start, nth, group], TEXT);

const instr: Build = ([text, pattern, start = ONE, nth = ONE, side = ZERO, flags = NO_FLAGS, group = ZERO]) =>
  regexCall('regexp_instr', [text, pattern, flags, start, nth, group, side], INTEGER);

/** The first group or, if there is none, the whole match. */
const firstGroup: Build = ([text, pattern], binder) =>
  substr([text, pattern, ONE, ONE, NO_FLAGS, ONE], binder);

const replace: Build = ([text, pattern, replacement, flags = NO_FLAGS]) =>
  regexCall('regexp_replace', [text, pattern, flags, replacement, ONE], TEXT);

const replaceFrom: Build = ([text, pattern, replacement, start, nth = ONE, flags = NO_FLAGS]) =>
  regexCall('regexp_replace', [text, pattern, flags, replacement, start, nth], TEXT);

export const REGEX_FUNCTIONS: Signatures = {
  '~': [signature(['text', 'text'], test)],
  '!~': [signature(['text', 'text'], (args) => not(test(args)))],
  '~*': [signature(['text', 'text'], (args) => test([...args, ANY_CASE]))],
  '!~*': [signature(['text', 'text'], (args) => not(test([...args, ANY_CASE])))],
  similar_to_escape: withOptional(['text'], ['text'], TEXT),
  regexp_like: withOptional(['text', 'text'], ['text'], test),
  regexp_count: withOptional(['text', 'text'], ['bigint', 'text'], count),
  regexp_substr: withOptional(['text', 'text'], ['bigint', 'bigint', 'text', 'bigint'], substr),
  regexp_instr: withOptional(['text', 'text'], ['bigint', 'bigint', 'bigint', 'text', 'bigint'], instr),
  regexp_replace: [
    ...withOptional(['text', 'text', 'text'], ['text'], replace),
    ...withOptional(['text', 'text', 'text', 'bigint'], ['bigint', 'text'], replaceFrom),
  ],
  substring: [
    signature(['text', 'text'], firstGroup),
    signature(['text', 'text', 'text'], ([text, ...similar], binder) =>
      firstGroup([text, call('similar_to_escape', similar, TEXT)], binder),
    ),
  ],
};
