// SQL counts code points, where JavaScript counts UTF-16 units. The two agree unless there is a surrogate pair.
import { LexicolError } from '../../base/errors.js';
import { SQL_LIMITS } from '../../sql/limits.js';

const PAIR = /[\ud800-\udbff]/;
const NOT_ASCII = /[^\0-\x7f]/;

export function isAscii(text: string): boolean {
  return !NOT_ASCII.test(text);
}

/** The units of the character that starts at this offset. */
export function widthAt(text: string, offset: number): number {
  return (text.charCodeAt(offset) & 0xfc00) === 0xd800 ? 2 : 1;
}

export function characterCount(text: string): number {
  if (!PAIR.test(text)) return text.length;
  let count = 0;
  for (let offset = 0; offset < text.length; offset += widthAt(text, offset)) count++;
  return count;
}

/** The offset after this many characters, kept within the text. */
export function offsetOf(text: string, characters: number): number {
  if (!PAIR.test(text)) return Math.max(0, Math.min(characters, text.length));
  let offset = 0;
  for (let count = 0; count < characters && offset < text.length; count++) offset += widthAt(text, offset);
  return offset;
}

/** Call it before building a string that may be longer than its sources. */
export function checkTextLength(units: number): void {
  if (units <= SQL_LIMITS.textLength) return;
  throw new LexicolError(
    'OUT_OF_RANGE',
    `A computed string would have ${units} characters, and the limit is ${SQL_LIMITS.textLength}.`,
  );
}
