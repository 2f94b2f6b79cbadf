// Conditions on text as ranges of ranks. With lower(c) strings before the constant c and upper(c) up to and
// including it, which are equal when the dictionary lacks c:
//
//   condition      ranks                        none when                 all when
//   s = c          [lower(c), upper(c))         c is absent               c is the only string
//   s <> c         the rest                     c is the only string      c is absent
//   s < c          [0, lower(c))                no string is before c     every string is
//   s <= c         [0, upper(c))                every string is after c   none is
//   s > c          [upper(c), size)             no string is after c      every string is
//   s >= c         [lower(c), size)             every string is before c  none is
//   s IN (…)       the union of its equalities
//   s LIKE 'p%'    the strings that start with p, found through the index
//   other LIKEs    some of the strings that start with the pattern's prefix
//
// Ranks are dense, so sets of them complement and count exactly. They become codes last, for the scan.
import { toUtf8 } from '../../base/packed-strings.js';
import type { Dictionary } from '../../dictionary/dictionary.js';
import { codeFinder } from '../../dictionary/rank-map.js';
import { type Call, COMPARISONS } from '../../sql/expression.js';
import { likePrefix } from '../../sql/like-pattern.js';
import { comparisonSet, intersection, range, type RangeSet, unionOf } from './range-set.js';

/** The values that pass a test or, when not `exact`, a superset of them. */
export interface Passing {
  readonly values: RangeSet;
  readonly exact: boolean;
}

function ranksComparing(dictionary: Dictionary, operator: string, text: string): RangeSet {
  const bytes = toUtf8(text);
  return comparisonSet(operator, dictionary.lowerBound(bytes), dictionary.upperBound(bytes));
}

/** The ranks for which a call on a text value and constants is true, if it is one of the table above. */
export function passingRanks({ name, args }: Call, dictionary: Dictionary): Passing | undefined {
  const texts = args.slice(1).map((arg) => (arg.kind === 'constant' ? arg.value : null));
  if (!texts.every((text) => typeof text === 'string')) return undefined;
  if (COMPARISONS.includes(name)) return { values: ranksComparing(dictionary, name, texts[0]), exact: true };
  if (name === 'in')
    return { values: unionOf(texts.map((text) => ranksComparing(dictionary, '=', text))), exact: true };
  if (name !== 'like') return undefined;
  const { prefix, matches } = likePrefix(texts[0]);
  if (matches === 'itself') return { values: ranksComparing(dictionary, '=', prefix), exact: true };
  return { values: range(...dictionary.prefixRanks(toUtf8(prefix))), exact: matches === 'all' };
}

/** Each range of ranks as the range from its first code to just past its last. Valid for this version only. */
export function codeRanges(ranks: RangeSet, dictionary: Dictionary): RangeSet {
  const { size } = dictionary;
  const bounds =
    ranks[0] >= 0 && ranks[ranks.length - 1] <= size ? ranks : intersection(ranks, range(0, size));
  const codeAt = codeFinder(dictionary, bounds.length);
  const codes = new Float64Array(bounds.length);
  for (let at = 0; at < bounds.length; at += 2) {
    codes[at] = codeAt(bounds[at]);
    codes[at + 1] = codeAt(bounds[at + 1] - 1) + 1;
  }
  return codes;
}
