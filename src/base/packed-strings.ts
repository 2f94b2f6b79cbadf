import { LexicolError } from './errors.js';
import { quoted } from './printable.js';

/** Strings as valid UTF-8, laid end to end: string `i` is `bytes[offsets[i] .. offsets[i + 1])`. */
export interface PackedStrings {
  readonly bytes: Uint8Array;
  /** One more than there are strings. The first need not be 0. */
  readonly offsets: Uint32Array;
}

const encoder = new TextEncoder();
// A leading U+FEFF is part of a string, not a byte-order mark.
const decoder = new TextDecoder('utf-8', { ignoreBOM: true });

export function stringCount(strings: PackedStrings): number {
  return strings.offsets.length - 1;
}

/** Refuses a lone surrogate, which UTF-8 cannot hold and `TextEncoder` would silently replace. */
export function checkWellFormed(text: string): void {
  if (!text.isWellFormed()) {
    throw new LexicolError(
      'INVALID_STRING',
      `${quoted(text)} holds a lone surrogate, which is not Unicode text.`,
    );
  }
}

export function toUtf8(text: string): Uint8Array {
  checkWellFormed(text);
  return encoder.encode(text);
}

export function fromUtf8(bytes: Uint8Array): string {
  return decoder.decode(bytes);
}

export function stringAt({ bytes, offsets }: PackedStrings, index: number): string {
  return fromUtf8(bytes.subarray(offsets[index], offsets[index + 1]));
}

export function packStrings(strings: readonly string[]): PackedStrings {
  const parts = strings.map(toUtf8);
  const offsets = new Uint32Array(parts.length + 1);
  parts.forEach((part, index) => (offsets[index + 1] = offsets[index] + part.length));
  const bytes = new Uint8Array(offsets[parts.length]);
  parts.forEach((part, index) => bytes.set(part, offsets[index]));
  return { bytes, offsets };
}

export function unpackStrings(strings: PackedStrings): string[] {
  return Array.from({ length: stringCount(strings) }, (_, index) => stringAt(strings, index));
}
