// Other ways to ask for a prefix become LIKE, which becomes a range.
import { TEXT } from '../../base/data-type.js';
import { and, call, type Call, constant, type Expression, isCall, not, or } from '../../sql/expression.js';
import { isVolatile } from '../../sql/expression-facts.js';
import { prefixPattern } from '../../sql/like-pattern.js';
import { regexPrefixes } from '../../sql/regex/prefixes.js';
import { parseRegex } from '../../sql/regex/syntax.js';

function startsWith(value: Expression, prefix: string): Expression {
  return call('like', [value, constant(prefixPattern(prefix), TEXT)]);
}

/** `left(value, count) = text`. */
function leftEquals(value: Expression, count: number, text: string): Expression {
  const length = [...text].length;
  if (length === count) return startsWith(value, text);
  // No string is before the empty one: that comparison is false, or NULL for NULL.
  return length < count ? call('=', [value, constant(text, TEXT)]) : call('<', [value, constant('', TEXT)]);
}

/** Where the prefixes say only part, the test stays, under a name that this rule leaves alone. */
function anchoredMatch({ args }: Call, pattern: string, flags: string): Expression | undefined {
  const [value] = args;
  const prefixes = value.kind === 'column' ? regexPrefixes(parseRegex(pattern, flags)) : undefined;
  if (!prefixes) return undefined;
  const ranges = or(
    prefixes.map(({ prefix, matches }) =>
      matches === 'itself' ? call('=', [value, constant(prefix, TEXT)]) : startsWith(value, prefix),
    ),
  );
  return prefixes.some(({ matches }) => matches === 'some') ? and([ranges, call('matches', args)]) : ranges;
}

export function asPrefixTest(test: Call): Expression | undefined {
  const { name } = test;
  const [subject, ...others] = test.args;
  const texts = others.map((arg) => (arg.kind === 'constant' ? arg.value : null));
  if (!texts.every((text) => typeof text === 'string')) return undefined;
  if (name === 'starts_with') return startsWith(subject, texts[0]);
  if (name === 'regexp_like') return anchoredMatch(test, texts[0], texts[1]);
  if (!['=', '<>', 'in'].includes(name) || !isCall(subject, 'left')) return undefined;
  const [value, count] = subject.args;
  if (count.kind !== 'constant' || Number(count.value) < 0 || isVolatile(value)) return undefined;
  if (name === 'in' && value.kind !== 'column') return undefined;
  const equal = or(texts.map((text) => leftEquals(value, Number(count.value), text)));
  return name === '<>' ? not(equal) : equal;
}
