// The reference that answers are checked against. It orders strings by their UTF-8 bytes, and shares no
// comparison with any contender.
import { LexicolError } from '../../base/errors.js';
import { toUtf8 } from '../../base/packed-strings.js';
import { quoted } from '../../base/printable.js';
import { checkStrings } from '../../dictionary/check-input.js';
import { checkTotalBytes, MAX_COUNT, MAX_STRING_BYTES, MIN_DISTINCT } from '../limits.js';

export interface Workload {
  /** The distinct strings, in order. A bulk is a list of ranks in here. */
  readonly sorted: readonly string[];
  /** The strings as they were given. */
  readonly rows: Uint32Array;
  /** The UTF-8 bytes of the distinct strings. */
  readonly distinctBytes: number;
}

const NON_ASCII = /[^\0-\x7f]/u;

/** A string with one character for each UTF-8 byte. */
function byteKey(text: string): string {
  const key = NON_ASCII.test(text)
    ? Array.from(toUtf8(text), (byte) => String.fromCharCode(byte)).join('')
    : text;
  if (key.length <= MAX_STRING_BYTES) return key;
  throw new LexicolError('LIMIT_EXCEEDED', `${quoted(text)} is longer than the 1 MiB that the lab takes.`);
}

export function ranksFrom(start: number, end: number): Uint32Array {
  return new Uint32Array(end - start).map((_, index) => start + index);
}

export function makeWorkload(input: unknown): Workload {
  const strings = checkStrings(input);
  if (strings.length > MAX_COUNT) {
    throw new LexicolError(
      'LIMIT_EXCEEDED',
      `The lab takes up to ${MAX_COUNT} strings, not ${strings.length}.`,
    );
  }
  let totalBytes = 0;
  const keys = strings.map((text) => {
    const key = byteKey(text);
    checkTotalBytes((totalBytes += key.length));
    return key;
  });
  const sortedKeys = [...new Set(keys)].sort();
  if (sortedKeys.length < MIN_DISTINCT) {
    const message = `The experiments need at least ${MIN_DISTINCT} distinct strings, but got ${sortedKeys.length}.`;
    throw new LexicolError('INVALID_INPUT', message);
  }
  const rankOfKey = new Map(sortedKeys.map((key, rank) => [key, rank]));
  const rows = Uint32Array.from(keys, (key) => rankOfKey.get(key) as number);
  const sorted = new Array<string>(sortedKeys.length);
  rows.forEach((rank, row) => (sorted[rank] = strings[row]));
  return { sorted, rows, distinctBytes: sortedKeys.reduce((total, key) => total + key.length, 0) };
}
