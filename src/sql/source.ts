import type { ScanToken } from 'libpg-query';
import { type ErrorCode, LexicolError } from '../base/errors.js';
import { fromUtf8, toUtf8 } from '../base/packed-strings.js';
import { printable, quoted } from '../base/printable.js';

/** Characters shown on each side of the caret. */
const EXCERPT_RADIUS = 60;
/** The parser cuts a name at 63 bytes, or up to 3 sooner at a character's boundary. */
const CUT_NAME_BYTES = 60;
const ENDS_SELECT_LIST =
  /^(?:from|where|group|having|window|order|limit|offset|fetch|union|intersect|except|;)$/i;
const BEFORE_NAME = /^(?:as|distinct|within|\.)$/i;
/** Characters that take two columns of a terminal. */
const WIDE = /[\p{Script=Han}\p{Script=Hangul}\p{Emoji_Presentation}\u3000-\u30FF\uFF01-\uFF60]/gu;

function foldAscii(text: string): string {
  return text.replace(/[A-Z]+/g, (letters) => letters.toLowerCase());
}

/** The name that a token stands for. */
function identifierOf(token: string): string {
  return token.startsWith('"') ? token.slice(1, -1).replaceAll('""', '"') : foldAscii(token);
}

function mayBeCut(name: string): boolean {
  return name.length * 3 >= CUT_NAME_BYTES && toUtf8(name).length >= CUT_NAME_BYTES;
}

function displayWidth(text: string): number {
  return [...text.replace(/\p{Mark}/gu, '').replace(WIDE, '  ')].length;
}

/** SQL text, with what the parse tree has lost of it. A location is a byte offset, as the parser gives it. */
export class SqlSource {
  #tokens: readonly ScanToken[] | undefined;

  constructor(
    readonly text: string,
    readonly scan: (text: string) => readonly ScanToken[],
  ) {}

  /** An error that shows the line of SQL with a caret under the location. */
  error(code: ErrorCode, message: string, location: number | undefined): LexicolError {
    if (location === undefined || location < 0) return new LexicolError(code, message);
    const before = this.between(0, location);
    const lines = before.split(/\r\n|\r|\n/);
    const head = [...lines[lines.length - 1]];
    const [rest] = this.text.slice(before.length, before.length + 4 * EXCERPT_RADIUS).split(/[\r\n]/);
    const tail = [...rest];
    const show = (characters: string[]): string => printable(characters.join('').replaceAll('\t', ' '));
    const lead = `LINE ${lines.length}: ${head.length > EXCERPT_RADIUS ? '…' : ''}${show(head.slice(-EXCERPT_RADIUS))}`;
    const excerpt = `${lead}${show(tail.slice(0, EXCERPT_RADIUS))}${tail.length > EXCERPT_RADIUS ? '…' : ''}`;
    const caret = `${' '.repeat(displayWidth(lead))}^`;
    return new LexicolError(code, `${message}\n${excerpt}\n${caret}`, {
      line: lines.length,
      column: head.length + 1,
    });
  }

  between(start: number, end?: number): string {
    return fromUtf8(toUtf8(this.text).subarray(start, end));
  }

  /** A name as the parser should have given it: whole, however long. It stands at or after the location. */
  fullName(name: string, location?: number): string {
    if (!mayBeCut(name)) return name;
    const written = [...this.#tokensFrom(location ?? 0)].map(({ text }) => identifierOf(text));
    const candidates = new Set(written.filter((full) => full.startsWith(name)));
    if (location === undefined && candidates.size > 1) {
      const message = `Several names start with ${quoted(name)}, and here only 63 bytes of one count. Use an alias.`;
      throw new LexicolError('AMBIGUOUS_NAME', message);
    }
    return [...candidates][0] ?? name;
  }

  /** The alias of the select-list item at the location, whole and in the case in which it was written. */
  aliasSpelling(alias: string, location = 0): string {
    if (!mayBeCut(alias) && !/[A-Z]/.test(this.text)) return alias;
    let depth = 0;
    let previous = '';
    for (const { text } of this.#tokensFrom(location)) {
      if (text.startsWith('--') || text.startsWith('/*')) continue;
      if (text === '(' || text === '[') depth++;
      if (text === ')' || text === ']') depth--;
      const ends = text === ',' || (ENDS_SELECT_LIST.test(text) && !BEFORE_NAME.test(previous));
      if (depth < 0 || (depth === 0 && ends)) break;
      previous = text;
    }
    const name = identifierOf(previous);
    if (mayBeCut(alias) ? !name.startsWith(alias) : name !== alias) return alias;
    return previous.startsWith('"') ? name : previous;
  }

  *#tokensFrom(location: number): Generator<ScanToken> {
    this.#tokens ??= this.scan(this.text);
    for (const token of this.#tokens) if (token.start >= location) yield token;
  }
}
