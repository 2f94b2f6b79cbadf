import { LexicolError } from '../../base/errors.js';
import { quoted } from '../../base/printable.js';

const TRANSLATIONS = new Map(
  Object.entries({ '%': '.*', _: '.', '(': '(?:', '\\': '\\\\', '.': '\\.', '^': '\\^', $: '\\$' }),
);
/** A bracket expression, an escaped character, or any other. `¬` stands for the escape character. */
const TOKEN = String.raw`¬.?|\[\^?\]?(?:¬.|\[:\w+:\]|[^\]¬])*\]?|.`;

/**
 * A pattern of SIMILAR TO as a regular expression. The part between two escaped double quotes, which `substring`
 * returns, becomes its only capturing group, and the part before it matches as little as it can.
 */
export function similarToRegex(pattern: string, escape = '\\'): string {
  if ([...escape].length > 1) {
    throw new LexicolError('INVALID_VALUE', `ESCAPE takes one character or none, not ${quoted(escape)}.`);
  }
  // Without an escape character, half of a surrogate pair takes its place: no string holds one.
  const escapeSource = `\\u{${(escape.codePointAt(0) ?? 0xd800).toString(16)}}`;
  const escapes = new RegExp(`${escapeSource}(.?)|\\\\`, 'gsu');
  const parts: string[][] = [[]];
  for (const [token] of pattern.matchAll(new RegExp(TOKEN.replaceAll('¬', escapeSource), 'gsu'))) {
    if (escape !== '' && token === `${escape}"`) parts.push([]);
    else {
      const translated = token === escape ? '' : TRANSLATIONS.get(token);
      parts[parts.length - 1].push(
        translated ?? token.replace(escapes, (_, next?: string) => `\\${next ?? '\\'}`),
      );
    }
  }
  if (parts.length > 3) {
    throw new LexicolError(
      'INVALID_VALUE',
      `The pattern ${quoted(pattern)} has more than two escaped double quotes.`,
    );
  }
  const [before, wanted, after = []] = parts;
  if (parts.length === 1) return `^(?:${before.join('')})$`;
  const lazily = before.map((piece) => (['.*', '*', '+', '?'].includes(piece) ? `${piece}?` : piece));
  return `^(?:${lazily.join('')})(${wanted.join('')})(?:${after.join('')})$`;
}
