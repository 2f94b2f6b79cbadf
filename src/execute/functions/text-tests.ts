// Tests of text against constants, above a scan: still on ranks, wherever the vector has a dictionary.
import { memoise } from '../../base/memoise.js';
import { packStrings } from '../../base/packed-strings.js';
import { zeroNulls } from '../../column/decode-segment.js';
import { vectorOf } from '../../column/vector.js';
import type { Dictionary } from '../../dictionary/dictionary.js';
import { passingRanks } from '../../plan/ranges/text-ranges.js';
import type { Implementation, Implementations } from '../expressions/evaluator.js';
import { perDistinct, scalarFunction } from '../expressions/per-distinct.js';
import { likeMatcher } from '../like.js';
import { type PooledVector, poolOf } from '../vectors/batch.js';
import { inRanges } from '../vectors/in-ranges.js';

/** Uses ranges of ranks where the call is exactly such a set, and `general` elsewhere. */
export function onRanks(general: Implementation): Implementation {
  return (call, [subject, ...others]) => {
    const [{ type }, ...constants] = call.args;
    if (type.kind !== 'text' || constants.some(({ kind }) => kind !== 'constant'))
      return general(call, [subject, ...others]);
    const ranksIn = memoise((dictionary: Dictionary) => passingRanks(call, dictionary) ?? null);
    let strings: PooledVector;
    const otherwise = general(call, [() => strings, ...others]);
    return (batch) => {
      strings = subject(batch);
      const { dictionary } = poolOf(strings);
      const passing = dictionary && ranksIn(dictionary);
      return passing?.exact
        ? vectorOf(inRanges(strings, passing.values, false), strings.nulls)
        : otherwise(batch);
    };
  };
}

const likeAnyPattern = scalarFunction(
  (text: string, pattern: string) => likeMatcher(pattern)(packStrings([text])).length > 0,
);

const like: Implementation = (call, args) => {
  const [subject, pattern] = call.args;
  if (subject.kind === 'constant' || pattern.kind !== 'constant' || pattern.value === null)
    return likeAnyPattern(call, args);
  const match = likeMatcher(pattern.value as string);
  return perDistinct(call, args, ([strings], count) => {
    const pool = poolOf(strings);
    const results = new Int32Array(count);
    const bounds = pool.size === 0 ? [] : match(pool.packed(strings.values as Int32Array));
    for (let at = 0; at < bounds.length; at += 2)
      for (let index = bounds[at]; index < bounds[at + 1]; index++) results[index] = 1;
    return vectorOf(zeroNulls(results, strings.nulls), strings.nulls);
  });
};

export const TEXT_TESTS: Implementations = { like: onRanks(like) };
