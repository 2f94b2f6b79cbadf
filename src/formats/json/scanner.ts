// JSON's tokens, read from UTF-8 bytes and copied to a builder without becoming strings.
import { toUtf8 } from '../../base/packed-strings.js';
import { ByteBuilder } from '../byte-builder.js';
import { findInvalidUtf8 } from '../cells/utf8.js';
import type { Fault } from '../format.js';
import { appendJsonString } from '../text/quoting.js';

const MAX_DEPTH = 256;

export const Byte = {
  tab: 0x09,
  lineFeed: 0x0a,
  carriageReturn: 0x0d,
  space: 0x20,
  quote: 0x22,
  plus: 0x2b,
  comma: 0x2c,
  minus: 0x2d,
  point: 0x2e,
  zero: 0x30,
  colon: 0x3a,
  openBracket: 0x5b,
  backslash: 0x5c,
  closeBracket: 0x5d,
  e: 0x65,
  n: 0x6e,
  u: 0x75,
  openBrace: 0x7b,
  closeBrace: 0x7d,
} as const;
export const END = -1;

const ESCAPES = new Map(
  [...'"\\/bfnrt'].map((letter, at) => [letter.charCodeAt(0), '"\\/\b\f\n\r\t'.charCodeAt(at)]),
);
/** By first letter. JSON lacks the last two, but Python writes them. */
const WORDS = new Map(['true', 'false', 'null', 'NaN', 'Infinity'].map((word) => [word.charCodeAt(0), word]));

/** By the character that stands where it must not. */
const HINTS: Readonly<Record<string, string>> = {
  '/': ' JSON has no comments.',
  '#': ' JSON has no comments.',
  "'": ' Strings in JSON stand in double quotes.',
  '`': ' Is there a Markdown fence around the JSON?',
};

/** Something wrong at a position of the scanner's bytes. */
export interface Problem extends Pick<Fault, 'code' | 'reason'> {
  readonly position: number;
}

/** A problem that scanning cannot go past. At the end of the bytes, it may only mean that more are needed. */
export class Stuck extends Error {
  constructor(readonly problem: Problem) {
    super(problem.reason);
  }
}

export function isDigit(byte: number): boolean {
  return byte >= Byte.zero && byte <= Byte.zero + 9;
}

export class Scanner {
  at = 0;
  /** The line that `at` is on. */
  line = 1;
  /** The first problem of the row that did not stop the scanner. */
  flaw: Problem | undefined;
  bytes: Uint8Array = new Uint8Array(0);
  /** Where the next byte that is not UTF-8 lies, or the length. */
  #invalidAt = 0;
  readonly #string = new ByteBuilder();

  /** The bytes must not start between a carriage return and its line feed. */
  start(bytes: Uint8Array): void {
    this.bytes = bytes;
    this.at = 0;
    this.#invalidAt = findInvalidUtf8(bytes);
  }

  /** Up to here, the bytes from `at` on are known to be UTF-8. */
  get validEnd(): number {
    return Math.max(this.at, this.#invalidAt);
  }

  stuck(expected: string): Stuck {
    const found = String.fromCharCode(this.#current);
    const mayBeLastComma = /^a (?:value|name)/.test(expected) && /[\]}]/.test(found);
    const hint = mayBeLastComma ? ' JSON allows no comma before a closing bracket.' : (HINTS[found] ?? '');
    return new Stuck({ code: 'INVALID_INPUT', position: this.at, reason: `Expected ${expected}.${hint}` });
  }

  checkDepth(depth: number): void {
    if (depth <= MAX_DEPTH) return;
    const reason = `The JSON is nested deeper than the limit of ${MAX_DEPTH} levels.`;
    throw new Stuck({ code: 'LIMIT_EXCEEDED', position: this.at, reason });
  }

  /** Skips white space, and returns the byte after it, or `END`. */
  peek(): number {
    for (const { bytes } = this; this.at < bytes.length; this.at++) {
      const byte = bytes[this.at];
      if (byte > Byte.space) return byte;
      if (byte === Byte.carriageReturn) this.line++;
      else if (byte === Byte.lineFeed) this.line += Number(bytes[this.at - 1] !== Byte.carriageReturn);
      else if (byte !== Byte.space && byte !== Byte.tab) return byte;
    }
    return END;
  }

  accept(byte: number): boolean {
    if (this.peek() !== byte) return false;
    this.at++;
    return true;
  }

  expect(byte: number, expected: string): void {
    if (!this.accept(byte)) throw this.stuck(expected);
  }

  /** Reads the string whose opening quote is at `at`, with its escapes resolved. */
  readString(into: ByteBuilder): void {
    const { bytes } = this;
    const start = this.at++;
    for (;;) {
      let end = this.at;
      while (end < bytes.length) {
        const byte = bytes[end];
        if (byte === Byte.quote || byte === Byte.backslash || byte < Byte.space) break;
        end++;
      }
      into.append(bytes, this.at, end);
      this.at = end;
      if (this.#current === Byte.quote) break;
      if (this.#current !== Byte.backslash)
        throw this.stuck('a closing quote. Control characters in a string must be escaped');
      this.#readEscape(into);
    }
    if (this.#invalidAt < ++this.at) this.#checkUtf8(start);
  }

  /** Reads a number or a word, as it is spelled. */
  readAtom(into: ByteBuilder): void {
    const start = this.at;
    const isNegative = this.#current === Byte.minus;
    if (isNegative) this.at++;
    if (isDigit(this.#current)) this.#skipNumber();
    else {
      const word = WORDS.get(this.#current);
      if (!word || (isNegative && word !== 'Infinity')) throw this.stuck('a value');
      for (let index = 0; index < word.length; index++, this.at++)
        if (this.#current !== word.charCodeAt(index)) throw this.stuck(word);
    }
    into.append(this.bytes, start, this.at);
  }

  /** Checks a value of any kind, and copies it as JSON without white space or needless escapes. */
  copyValue(into: ByteBuilder, depth: number): void {
    const first = this.peek();
    if (first === Byte.quote) return this.#copyString(into);
    if (first !== Byte.openBrace && first !== Byte.openBracket) return this.readAtom(into);
    this.checkDepth(depth);
    const isObject = first === Byte.openBrace;
    const closing = isObject ? Byte.closeBrace : Byte.closeBracket;
    this.at++;
    into.push(first);
    for (let isFirst = true; !this.accept(closing); isFirst = false) {
      if (!isFirst) {
        this.expect(Byte.comma, isObject ? '"," or "}"' : '"," or "]"');
        into.push(Byte.comma);
      }
      if (isObject) {
        if (this.peek() !== Byte.quote) throw this.stuck('a name in double quotes');
        this.#copyString(into);
        this.expect(Byte.colon, '":"');
        into.push(Byte.colon);
      }
      this.copyValue(into, depth + 1);
    }
    into.push(closing);
  }

  get #current(): number {
    return this.at < this.bytes.length ? this.bytes[this.at] : END;
  }

  #copyString(into: ByteBuilder): void {
    this.#string.length = 0;
    this.readString(this.#string);
    appendJsonString(this.#string.bytes, 0, this.#string.length, into);
  }

  #skipDigits(): void {
    if (!isDigit(this.#current)) throw this.stuck('a digit');
    while (isDigit(this.#current)) this.at++;
  }

  #skipByte(byte: number): boolean {
    if (this.#current !== byte) return false;
    this.at++;
    return true;
  }

  #skipNumber(): void {
    if (!this.#skipByte(Byte.zero)) this.#skipDigits();
    if (this.#skipByte(Byte.point)) this.#skipDigits();
    if ((this.#current | 0x20) !== Byte.e) return;
    this.at++;
    if (!this.#skipByte(Byte.plus)) this.#skipByte(Byte.minus);
    this.#skipDigits();
  }

  #readEscape(into: ByteBuilder): void {
    const position = this.at++;
    if (!this.#skipByte(Byte.u)) {
      const byte = ESCAPES.get(this.#current);
      if (byte === undefined) throw this.stuck('an escape such as \\n, \\" or \\u00e9');
      this.at++;
      return into.push(byte);
    }
    let text = this.#readUnit();
    const isHighSurrogate = text >= '\uD800' && text < '\uDC00';
    if (isHighSurrogate && this.#current === Byte.backslash && this.bytes[this.at + 1] === Byte.u) {
      this.at += 2;
      text += this.#readUnit();
    }
    if (text.isWellFormed()) return into.append(toUtf8(text));
    const reason = 'The string holds a lone surrogate, which is not Unicode text.';
    this.flaw ??= { code: 'INVALID_STRING', position, reason };
  }

  #readUnit(): string {
    let unit = 0;
    for (let index = 0; index < 4; index++, this.at++) {
      const digit = parseInt(String.fromCharCode(this.#current), 16);
      if (Number.isNaN(digit)) throw this.stuck('four hexadecimal digits');
      unit = 16 * unit + digit;
    }
    return String.fromCharCode(unit);
  }

  /** For the string from `start` up to `at`. The known invalid byte may lie before it, in a line that was set aside. */
  #checkUtf8(start: number): void {
    const nextInvalid = (from: number): number => from + findInvalidUtf8(this.bytes.subarray(from));
    if (this.#invalidAt < start) this.#invalidAt = nextInvalid(start);
    if (this.#invalidAt >= this.at) return;
    const reason =
      'The bytes are not valid UTF-8. If the file has another encoding, name it with the encoding option.';
    this.flaw ??= { code: 'INVALID_STRING', position: this.#invalidAt, reason };
  }
}
