// Text as a CSV field or a JSON string. Each works on bytes, once for each distinct string of a batch.
import { type PackedStrings, packStrings, stringCount, unpackStrings } from '../../base/packed-strings.js';
import { ByteBuilder } from '../byte-builder.js';

const QUOTE = 0x22;
const BACKSLASH = 0x5c;
const SPACE = 0x20;
/** U+FEFF starts so, and a reader would drop it from the start of a file. */
const MARK_LEAD = 0xef;

/** Adds one string, `bytes[start .. end)`, in another spelling. */
type Respell = (bytes: Uint8Array, start: number, end: number, into: ByteBuilder) => void;

/** By byte. All the usual delimiters count, so that a reader which must guess ours cannot go wrong. */
const NEEDS_QUOTES = Uint8Array.from({ length: 256 }, (_, byte) =>
  Number(byte < SPACE || '",;|'.includes(String.fromCharCode(byte))),
);
const JSON_ESCAPES = Array.from({ length: BACKSLASH + 1 }, (_, byte) =>
  JSON.stringify(String.fromCharCode(byte)).slice(1, -1),
);

function respelled(strings: PackedStrings, respell: Respell): PackedStrings {
  const into = new ByteBuilder();
  const offsets = new Uint32Array(strings.offsets.length);
  into.reserve(strings.bytes.length + 2 * stringCount(strings));
  for (let index = 0; index < stringCount(strings); index++) {
    respell(strings.bytes, strings.offsets[index], strings.offsets[index + 1], into);
    offsets[index + 1] = into.length;
  }
  return { bytes: into.view(), offsets };
}

export function mapStrings(strings: PackedStrings, change: (text: string) => string): PackedStrings {
  return packStrings(unpackStrings(strings).map(change));
}

/** A spreadsheet would run a cell that starts like a formula. After an apostrophe it is text. */
export function inert(text: string): string {
  return /^\s*[=+\-@＝＋－＠]|^['\t\r\n]/.test(text) ? `'${text}` : text;
}

/** The empty string is quoted, which keeps it apart from NULL. */
export function csvFields(strings: PackedStrings, delimiter: string): PackedStrings {
  const needsQuotes = NEEDS_QUOTES.with(delimiter.charCodeAt(0), 1);
  return respelled(strings, (bytes, start, end, into) => {
    let isQuoted = Number(start === end || bytes[start] === SPACE || bytes[end - 1] === SPACE);
    isQuoted |= Number(bytes[start] === MARK_LEAD && bytes[start + 1] === 0xbb);
    for (let at = start; at < end; at++) isQuoted |= needsQuotes[bytes[at]];
    if (!isQuoted) return into.append(bytes, start, end);
    into.push(QUOTE);
    for (let at = start; at < end; at++) {
      if (bytes[at] === QUOTE) into.push(QUOTE);
      into.push(bytes[at]);
    }
    into.push(QUOTE);
  });
}

/** As `JSON.stringify` spells it. */
export function appendJsonString(bytes: Uint8Array, start: number, end: number, into: ByteBuilder): void {
  into.push(QUOTE);
  for (let at = start; at < end; at++) {
    const byte = bytes[at];
    if (byte >= SPACE && byte !== QUOTE && byte !== BACKSLASH) continue;
    into.append(bytes, start, at);
    into.appendAscii(JSON_ESCAPES[byte]);
    start = at + 1;
  }
  into.append(bytes, start, end);
  into.push(QUOTE);
}

export function jsonStrings(strings: PackedStrings): PackedStrings {
  return respelled(strings, appendJsonString);
}
