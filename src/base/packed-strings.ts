import { LexicolError } from './errors.js';
import { quoted } from './printable.js';

/** Strings as valid UTF-8, laid end to end: string `i` is `bytes[offsets[i] .. offsets[i + 1])`. */
export interface PackedStrings {
  readonly bytes: Uint8Array;
  /** One more than there are strings. The first need not be 0. */
  readonly offsets: Uint32Array;
}

/** Strings are converted in batches of about this size: a call of the codec costs as much as a whole string. */
const BATCH_BYTES = 16 * 1024;
const MAX_PACKED_BYTES = 2 ** 32 - 1;

const encoder = new TextEncoder();
// A leading U+FEFF is part of a string, not a byte-order mark.
const decoder = new TextDecoder('utf-8', { ignoreBOM: true });

export function stringCount(strings: PackedStrings): number {
  return strings.offsets.length - 1;
}

function loneSurrogate(text: string, place = ''): LexicolError {
  return new LexicolError(
    'INVALID_STRING',
    `${quoted(text)}${place} holds a lone surrogate, which is not Unicode text.`,
  );
}

/** Refuses a lone surrogate, which UTF-8 cannot hold and `TextEncoder` would silently replace. */
export function checkWellFormed(text: string): void {
  if (!text.isWellFormed()) throw loneSurrogate(text);
}

export function toUtf8(text: string): Uint8Array {
  checkWellFormed(text);
  return encoder.encode(text);
}

export function fromUtf8(bytes: Uint8Array): string {
  return decoder.decode(bytes);
}

/**
 * Gives `to`, which has the offsets of `count` strings, those of `from`'s strings `[first, end)`, whose bytes are to
 * start at `at`. Their start itself is not written.
 */
export function appendOffsets(
  from: Uint32Array,
  first: number,
  end: number,
  to: Uint32Array,
  count: number,
  at: number,
): void {
  const shift = at - from[first];
  while (first < end) to[++count] = from[++first] + shift;
}

export function stringAt({ bytes, offsets }: PackedStrings, index: number): string {
  return fromUtf8(bytes.subarray(offsets[index], offsets[index + 1]));
}

/** Finds where each string of an encoded batch ends, by counting characters. */
function measureBatch(
  batch: readonly string[],
  bytes: Uint8Array,
  offsets: Uint32Array,
  first: number,
): void {
  let at = offsets[first];
  batch.forEach((text, index) => {
    // Each on its own: two lone surrogates may have met as a pair in the batch.
    if (!text.isWellFormed()) throw loneSurrogate(text, ` at position ${first + index}`);
    for (let unitsLeft = text.length; unitsLeft > 0; unitsLeft--) {
      const lead = bytes[at];
      at += lead < 0x80 ? 1 : lead < 0xe0 ? 2 : lead < 0xf0 ? 3 : 4;
      if (lead >= 0xf0) unitsLeft--;
    }
    offsets[first + index + 1] = at;
  });
}

function withCapacity(bytes: Uint8Array, usedBytes: number, wantedBytes: number): Uint8Array {
  const larger = new Uint8Array(Math.min(wantedBytes, MAX_PACKED_BYTES));
  larger.set(bytes.subarray(0, usedBytes));
  return larger;
}

export function packStrings(strings: readonly string[]): PackedStrings {
  const offsets = new Uint32Array(strings.length + 1);
  let bytes: Uint8Array = new Uint8Array(0);
  for (let first = 0, end = 0; first < strings.length; first = end) {
    const start = offsets[first];
    let units = 0;
    // These offsets are right if the batch turns out to be ASCII.
    while (end < strings.length && units < BATCH_BYTES) {
      units += strings[end].length;
      offsets[++end] = start + units;
    }
    const batch = strings.slice(first, end);
    if (start + 3 * units > bytes.length && bytes.length < MAX_PACKED_BYTES) {
      const expectedBytes = Math.min(((start + units) / end) * strings.length * 1.1, 1024 * (start + units));
      bytes = withCapacity(bytes, start, Math.ceil(Math.max(expectedBytes, 1.5 * start)) + 3 * units);
    }
    const { read, written } = encoder.encodeInto(batch.join(''), bytes.subarray(start, start + 3 * units));
    if (read < units) {
      throw new LexicolError('LIMIT_EXCEEDED', 'These strings take 4 GiB or more. Pass fewer at a time.');
    }
    if (written !== units) measureBatch(batch, bytes, offsets, first);
  }
  return { bytes: bytes.subarray(0, offsets[strings.length]), offsets };
}

/** How many UTF-16 units some UTF-8 bytes make. */
function unitCount(bytes: Uint8Array, start: number, end: number): number {
  let units = 0;
  for (let at = start; at < end; at++) units += bytes[at] >= 0xf0 ? 2 : (bytes[at] & 0xc0) === 0x80 ? 0 : 1;
  return units;
}

/** A result may be a slice that keeps its batch alive, which is why batches are small. */
export function unpackStrings(strings: PackedStrings): string[] {
  const { bytes, offsets } = strings;
  const result = new Array<string>(stringCount(strings));
  for (let first = 0, end = 0; first < result.length; first = end) {
    do end++;
    while (end < result.length && offsets[end + 1] - offsets[first] <= BATCH_BYTES);
    const batch = fromUtf8(bytes.subarray(offsets[first], offsets[end]));
    const isAscii = batch.length === offsets[end] - offsets[first];
    for (let index = first, at = 0; index < end; index++) {
      const units = isAscii
        ? offsets[index + 1] - offsets[index]
        : unitCount(bytes, offsets[index], offsets[index + 1]);
      result[index] = batch.slice(at, (at += units));
    }
  }
  return result;
}
