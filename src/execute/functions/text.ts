import { withBackslashEscape } from '../../sql/like-pattern.js';
import type { Implementations } from '../expressions/evaluator.js';
import { scalarFunction } from '../expressions/per-distinct.js';

/** Maps one character at a time and never to several, as PostgreSQL does: `ß` stays `ß`. */
function changeCase(change: (text: string) => string): (text: string) => string {
  return (text) => {
    if (!/[^\0-\x7f]/.test(text)) return change(text);
    return text.replace(/./gsu, (character) =>
      [...change(character)].length === 1 ? change(character) : character,
    );
  };
}

export const TEXT_FUNCTIONS: Implementations = {
  like_escape: scalarFunction(withBackslashEscape),
  '||': scalarFunction((left: string, right: string) => left + right),
  lower: scalarFunction(changeCase((text) => text.toLowerCase())),
  upper: scalarFunction(changeCase((text) => text.toUpperCase())),
  length: scalarFunction((text: string) => BigInt([...text].length)),
  left: scalarFunction((text: string, count: bigint) => [...text].slice(0, Number(count)).join('')),
  starts_with: scalarFunction((text: string, prefix: string) => text.startsWith(prefix)),
};
