// Other ways to ask for a prefix become LIKE, which becomes a range.
import { TEXT } from '../../base/data-type.js';
import { call, type Call, constant, type Expression, isCall, not, or } from '../../sql/expression.js';
import { isVolatile } from '../../sql/expression-facts.js';
import { prefixPattern } from '../../sql/like-pattern.js';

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

export function asPrefixTest({ name, args: [subject, ...others] }: Call): Expression | undefined {
  const texts = others.map((arg) => (arg.kind === 'constant' ? arg.value : null));
  if (!texts.every((text) => typeof text === 'string')) return undefined;
  if (name === 'starts_with') return startsWith(subject, texts[0]);
  if (!['=', '<>', 'in'].includes(name) || !isCall(subject, 'left')) return undefined;
  const [value, count] = subject.args;
  if (count.kind !== 'constant' || Number(count.value) < 0 || isVolatile(value)) return undefined;
  if (name === 'in' && value.kind !== 'column') return undefined;
  const equal = or(texts.map((text) => leftEquals(value, Number(count.value), text)));
  return name === '<>' ? not(equal) : equal;
}
