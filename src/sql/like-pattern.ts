import { LexicolError } from '../base/errors.js';
import { quoted } from '../base/printable.js';

export type LikeToken = { readonly kind: 'literal'; readonly text: string } | { readonly kind: '_' | '%' };

/** Splits a pattern whose escape character is the backslash. Neighbouring literals and `%`s are merged. */
export function parseLike(pattern: string): LikeToken[] {
  const tokens: LikeToken[] = [];
  for (const [piece] of pattern.matchAll(/%+|_|(?:[^%_\\]|\\.)+|\\/gsu)) {
    if (piece === '\\') {
      throw new LexicolError(
        'INVALID_VALUE',
        `The LIKE pattern ${quoted(pattern)} ends with its escape character.`,
      );
    }
    if (piece === '_' || piece.startsWith('%')) tokens.push({ kind: piece === '_' ? '_' : '%' });
    else tokens.push({ kind: 'literal', text: piece.replace(/\\(.)/gsu, '$1') });
  }
  return tokens;
}

/** What all matches start with, and whether they are that string, any string that starts so, or only some. */
export function likePrefix(pattern: string): { prefix: string; matches: 'itself' | 'all' | 'some' } {
  const tokens = parseLike(pattern);
  const [first] = tokens;
  const prefix = first?.kind === 'literal' ? first.text : '';
  const rest = tokens.slice(prefix === '' ? 0 : 1);
  if (rest.length === 0) return { prefix, matches: 'itself' };
  return { prefix, matches: rest.length === 1 && rest[0].kind === '%' ? 'all' : 'some' };
}

/** The pattern that matches all strings with this prefix. */
export function prefixPattern(prefix: string): string {
  return `${prefix.replace(/[%_\\]/g, '\\$&')}%`;
}

/** Rewrites `pattern ESCAPE escape` to use the backslash. The empty string means no escape character. */
export function withBackslashEscape(pattern: string, escape: string): string {
  if ([...escape].length > 1) {
    throw new LexicolError('INVALID_VALUE', `ESCAPE takes one character or none, not ${quoted(escape)}.`);
  }
  let rewritten = '';
  let escaped = false;
  for (const character of pattern) {
    const startsEscape: boolean = !escaped && character === escape;
    rewritten += startsEscape ? '\\' : !escaped && character === '\\' ? '\\\\' : character;
    escaped = startsEscape;
  }
  return rewritten;
}
