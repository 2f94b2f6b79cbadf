import { BIGINT, BOOLEAN, INTEGER, TEXT } from '../../../base/data-type.js';
import { quoted } from '../../../base/printable.js';
import { call, constant, type Expression, isConstant, not } from '../../expression.js';
import { parseLike } from '../../like-pattern.js';
import type { Binder } from '../binder.js';
import { convert } from '../coerce.js';
import {
  type Build,
  calling,
  constantText,
  signature,
  type Signatures,
  withOptional,
} from '../signatures.js';

function like(args: Expression[]): Expression {
  const [, pattern] = args;
  // Refuses a bad pattern even if no row would meet it.
  if (pattern.kind === 'constant' && typeof pattern.value === 'string') parseLike(pattern.value);
  return call('like', args);
}

function likeInAnyCase(args: Expression[]): Expression {
  return like(args.map((arg) => call('lower', [arg], TEXT)));
}

function concatenate(args: Expression[], binder: Binder): Expression {
  return call(
    '||',
    args.map((arg) => convert(binder, arg, TEXT)),
    TEXT,
  );
}

/** Unlike a cast, `concat` spells a boolean with one letter. */
function joining(name: string): Build {
  return (args, binder) => {
    const texts = args.map((arg) => {
      const text = convert(binder, arg, TEXT);
      return arg.type.kind === 'boolean' ? call('left', [text, constant(1n, BIGINT)], TEXT) : text;
    });
    return call(name, texts, TEXT);
  };
}

/** `%s` and `%2$s` stand for arguments, as `concat` spells them. */
const format: Build = ([template, ...values], binder) => {
  const text = constantText(binder, template, 'A template of format');
  if (text === null) return template;
  let position = 0;
  const parts = text.split(/(%(?:\d+\$)?[^]?)/u).map((part, index) => {
    if (index % 2 === 0 || part === '%%') return constant(index % 2 === 0 ? part : '%', TEXT);
    if (!part.endsWith('s')) throw binder.unsupported(`The field ${quoted(part)} of format`);
    position = part === '%s' ? position + 1 : Number.parseInt(part.slice(1));
    if (position >= 1 && position <= values.length) return values[position - 1];
    throw binder.error(
      'INVALID_VALUE',
      `The template of format needs argument ${position}, and has ${values.length}.`,
    );
  });
  return joining('concat')(parts, binder);
};

/** From the first character it is `left`, whose comparisons become ranges. */
const substring: Build = (args) => {
  const [text, start] = args;
  const count = args.at(2);
  const isLeft = isConstant(start, 1n) && count?.kind === 'constant' && Number(count.value) >= 0;
  return isLeft ? call('left', [text, count], TEXT) : call('substr', args, TEXT);
};

const LENGTH = [signature(['text'], calling('length', INTEGER))];
const SUBSTRING = withOptional(['text', 'bigint'], ['bigint'], substring);
const STARTS_WITH = [signature(['text', 'text'], calling('starts_with', BOOLEAN))];
const POSITION = [signature(['text', 'text'], calling('strpos', INTEGER))];
const TRIM = withOptional(['text'], ['text'], TEXT);
const PAD = withOptional(['text', 'bigint'], ['text'], TEXT);

export const TEXT_FUNCTIONS: Signatures = {
  '~~': [signature(['text', 'text'], like)],
  '!~~': [signature(['text', 'text'], (args) => not(like(args)))],
  '~~*': [signature(['text', 'text'], likeInAnyCase)],
  '!~~*': [signature(['text', 'text'], (args) => not(likeInAnyCase(args)))],
  like_escape: [signature(['text', 'text'], TEXT)],
  '||': [signature(['text', 'any'], concatenate), signature(['any', 'text'], concatenate)],
  lower: [signature(['text'], TEXT)],
  upper: [signature(['text'], TEXT)],
  initcap: [signature(['text'], TEXT)],
  concat: [{ parameters: ['any'], variadic: true, result: joining('concat') }],
  concat_ws: [{ parameters: ['text', 'any'], variadic: true, result: joining('concat_ws') }],
  format: [signature(['text'], format), { parameters: ['text', 'any'], variadic: true, result: format }],
  length: LENGTH,
  char_length: LENGTH,
  character_length: LENGTH,
  octet_length: [signature(['text'], INTEGER)],
  left: [signature(['text', 'bigint'], TEXT)],
  right: [signature(['text', 'bigint'], TEXT)],
  substr: SUBSTRING,
  substring: SUBSTRING,
  overlay: withOptional(['text', 'text', 'bigint'], ['bigint'], TEXT),
  btrim: TRIM,
  ltrim: TRIM,
  rtrim: TRIM,
  lpad: PAD,
  rpad: PAD,
  strpos: POSITION,
  position: POSITION,
  starts_with: STARTS_WITH,
  '^@': STARTS_WITH,
  replace: [signature(['text', 'text', 'text'], TEXT)],
  translate: [signature(['text', 'text', 'text'], TEXT)],
  split_part: [signature(['text', 'text', 'bigint'], TEXT)],
  reverse: [signature(['text'], TEXT)],
  repeat: [signature(['text', 'bigint'], TEXT)],
  ascii: [signature(['text'], INTEGER)],
  chr: [signature(['bigint'], TEXT)],
  md5: [signature(['text'], TEXT)],
};
