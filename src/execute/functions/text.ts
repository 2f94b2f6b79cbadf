import { LexicolError } from '../../base/errors.js';
import { toUtf8 } from '../../base/packed-strings.js';
import { withBackslashEscape } from '../../sql/like-pattern.js';
import type { Implementation, Implementations } from '../expressions/evaluator.js';
import { scalarFunction, scalarFunctionFor } from '../expressions/per-distinct.js';
import { characterCount, checkTextLength, isAscii, offsetOf, widthAt } from './characters.js';
import { md5 } from './md5.js';

type Side = 'start' | 'end' | 'both';

/** The offset after `count` characters or, if it is negative, before the last so many. */
function cutAt(text: string, count: number): number {
  return offsetOf(text, count < 0 ? characterCount(text) + count : count);
}

function substring(text: string, start: bigint, count?: bigint): string {
  const from = offsetOf(text, Number(start) - 1);
  if (count === undefined) return text.slice(from);
  if (count < 0n) throw new LexicolError('INVALID_VALUE', `A substring cannot have the length ${count}.`);
  return text.slice(from, offsetOf(text, Number(start + count) - 1));
}

function joined(parts: readonly (string | null)[], separator = ''): string {
  const present = parts.filter((part) => part !== null);
  checkTextLength(present.reduce((units, part) => units + separator.length + part.length, -separator.length));
  return present.join(separator);
}

function overlay(
  text: string,
  inserted: string,
  start: bigint,
  count = BigInt(characterCount(inserted)),
): string {
  return joined([substring(text, 1n, start - 1n), inserted, substring(text, start + count)]);
}

function trimmer(side: Side): Implementation {
  return scalarFunction((text: string, characters: string = ' ') => {
    const unwanted = (offset: number): boolean =>
      characters.includes(text.slice(offset, offset + widthAt(text, offset)));
    let [start, end] = [0, text.length];
    while (side !== 'end' && start < end && unwanted(start)) start += widthAt(text, start);
    while (side !== 'start' && start < end && unwanted(end - widthAt(text, end - 2)))
      end -= widthAt(text, end - 2);
    return text.slice(start, end);
  });
}

function repeat(text: string, count: number): string {
  if (count <= 0 || text === '') return '';
  checkTextLength(text.length * count);
  return text.repeat(count);
}

function padder(side: Exclude<Side, 'both'>): Implementation {
  return scalarFunction((text: string, width: bigint, fill: string = ' ') => {
    const missing = Number(width) - characterCount(text);
    if (missing <= 0 || fill === '') return text.slice(0, offsetOf(text, Number(width)));
    const size = characterCount(fill);
    const padding = repeat(fill, Math.floor(missing / size)) + fill.slice(0, offsetOf(fill, missing % size));
    return joined(side === 'start' ? [padding, text] : [text, padding]);
  });
}

function position(text: string, part: string): bigint {
  const offset = text.indexOf(part);
  return offset < 0 ? 0n : BigInt(characterCount(text.slice(0, offset)) + 1);
}

function splitPart(text: string, delimiter: string, field: bigint): string {
  if (field === 0n)
    throw new LexicolError('INVALID_VALUE', 'The fields of split_part count from 1, or back from -1.');
  if (delimiter === '') return field === 1n || field === -1n ? text : '';
  if (field < 0n) return text.split(delimiter).at(Number(field)) ?? '';
  let start = 0;
  for (let skipped = Number(field) - 1; skipped > 0; skipped--) {
    const next = text.indexOf(delimiter, start);
    if (next < 0) return '';
    start = next + delimiter.length;
  }
  const end = text.indexOf(delimiter, start);
  return text.slice(start, end < 0 ? text.length : end);
}

/** Keeps the table of the last pair of alphabets, which is nearly always the only one. */
function translator(): (text: string, from: string, to: string) => string {
  let last = { from: '', to: '', table: new Map<string, string>() };
  return (text, from, to) => {
    if (from !== last.from || to !== last.to) {
      const targets = [...to];
      const pairs = [...from].map((character, index) => [character, targets[index] ?? ''] as const);
      last = { from, to, table: new Map(pairs.reverse()) };
    }
    let result = '';
    for (const character of text) result += last.table.get(character) ?? character;
    return result;
  };
}

function reverse(text: string): string {
  let result = '';
  for (const character of text) result = character + result;
  return result;
}

function chr(code: bigint): string {
  if (code > 0n && code <= 0x10ffffn && (code < 0xd800n || code > 0xdfffn))
    return String.fromCodePoint(Number(code));
  throw new LexicolError('INVALID_VALUE', `${code} is not the code point of a character.`);
}

export const TEXT_FUNCTIONS: Implementations = {
  like_escape: scalarFunction(withBackslashEscape),
  '||': scalarFunction((left: string, right: string) => {
    checkTextLength(left.length + right.length);
    return left + right;
  }),
  concat: scalarFunction((...parts: (string | null)[]) => joined(parts)),
  concat_ws: scalarFunction((separator: string | null, ...parts: (string | null)[]) =>
    separator === null ? null : joined(parts, separator),
  ),
  length: scalarFunction((text: string) => BigInt(characterCount(text))),
  octet_length: scalarFunction((text: string) => BigInt(isAscii(text) ? text.length : toUtf8(text).length)),
  left: scalarFunction((text: string, count: bigint) => text.slice(0, cutAt(text, Number(count)))),
  right: scalarFunction((text: string, count: bigint) =>
    count === 0n ? '' : text.slice(cutAt(text, -Number(count))),
  ),
  substr: scalarFunction(substring),
  overlay: scalarFunction(overlay),
  btrim: trimmer('both'),
  ltrim: trimmer('start'),
  rtrim: trimmer('end'),
  lpad: padder('start'),
  rpad: padder('end'),
  strpos: scalarFunction(position),
  starts_with: scalarFunction((text: string, prefix: string) => text.startsWith(prefix)),
  replace: scalarFunction((text: string, from: string, to: string) =>
    from === '' || !text.includes(from) ? text : joined(text.split(from), to),
  ),
  translate: scalarFunctionFor(translator),
  split_part: scalarFunction(splitPart),
  reverse: scalarFunction(reverse),
  repeat: scalarFunction((text: string, count: bigint) => repeat(text, Number(count))),
  ascii: scalarFunction((text: string) => BigInt(text.codePointAt(0) ?? 0)),
  chr: scalarFunction(chr),
  md5: scalarFunction(md5),
};
