import { BOOLEAN, INTEGER, TEXT } from '../../../base/data-type.js';
import { call, type Expression, not } from '../../expression.js';
import { parseLike } from '../../like-pattern.js';
import type { Binder } from '../binder.js';
import { convert } from '../coerce.js';
import { signature, type Signatures } from '../signatures.js';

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

export const TEXT_FUNCTIONS: Signatures = {
  '~~': [signature(['text', 'text'], like)],
  '!~~': [signature(['text', 'text'], (args) => not(like(args)))],
  '~~*': [signature(['text', 'text'], likeInAnyCase)],
  '!~~*': [signature(['text', 'text'], (args) => not(likeInAnyCase(args)))],
  like_escape: [signature(['text', 'text'], TEXT)],
  '||': [signature(['text', 'any'], concatenate), signature(['any', 'text'], concatenate)],
  lower: [signature(['text'], TEXT)],
  upper: [signature(['text'], TEXT)],
  length: [signature(['text'], INTEGER)],
  left: [signature(['text', 'bigint'], TEXT)],
  starts_with: [signature(['text', 'text'], BOOLEAN)],
};
