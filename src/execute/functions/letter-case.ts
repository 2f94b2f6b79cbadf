// Case is mapped one character at a time and never to several, as in PostgreSQL: `ß` stays `ß`.
import type { Implementations } from '../expressions/evaluator.js';
import { scalarFunction } from '../expressions/per-distinct.js';
import { isAscii } from './characters.js';

/** JavaScript maps `Σ` by its place in the word, and `İ` to two characters. */
function lower(text: string): string {
  return (isAscii(text) ? text : text.replaceAll('Σ', 'σ').replaceAll('İ', 'i')).toLowerCase();
}

function upperCharacter(character: string): string {
  const mapped = character.toUpperCase();
  if (mapped.length === character.length) return mapped;
  // A Greek letter with iota subscript has a capital of one character, which JavaScript spells with two.
  const capitals = [8, 9].map((distance) => String.fromCharCode(character.charCodeAt(0) + distance));
  return capitals.find((capital) => capital.toLowerCase() === character) ?? character;
}

function upper(text: string): string {
  const mapped = text.toUpperCase();
  return mapped.length === text.length ? mapped : text.replace(/./gsu, upperCharacter);
}

function initcap(text: string): string {
  return text.replace(
    /([\p{Alphabetic}\p{Nd}])([\p{Alphabetic}\p{Nd}]*)/gu,
    (_, first: string, rest: string) => upper(first) + lower(rest),
  );
}

export const LETTER_CASE: Implementations = {
  lower: scalarFunction(lower),
  upper: scalarFunction(upper),
  initcap: scalarFunction(initcap),
};
