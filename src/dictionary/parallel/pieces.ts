// A bulk once it is split: a piece holds the strings that one chunk of rows has in one key range.
//
//   piece = offsets: u32[count + 1], from any first one   bytes      each padded to a multiple of 8
//   entry = where the piece starts: u32, count: u32, bytes of its strings: u32
import { type PackedStrings, stringCount } from '../../base/packed-strings.js';
import { wholeWords } from '../../base/shared-memory.js';

export const ENTRY_WORDS = 3;

export interface Pieces {
  /** The first string of each range. Their number is a power of 2. */
  readonly splitters: PackedStrings;
  readonly chunkCount: number;
  readonly bytes: Uint8Array;
  /** By chunk, and then by range. */
  readonly entries: Uint32Array;
}

interface Size {
  readonly count: number;
  readonly byteLength: number;
}

export function pieceByteLength(count: number, byteLength: number): number {
  return wholeWords(4 * (count + 1)) + wholeWords(byteLength);
}

export function entryAt({ splitters }: Pieces, chunk: number, range: number): number {
  return ENTRY_WORDS * (chunk * stringCount(splitters) + range);
}

export function pieceAt(pieces: Pieces, chunk: number, range: number): Size & { readonly start: number } {
  const { entries } = pieces;
  const at = entryAt(pieces, chunk, range);
  return { start: entries[at], count: entries[at + 1], byteLength: entries[at + 2] };
}

/** What each range has from the chunks before `endChunk`. */
export function rangeSizes(pieces: Pieces, endChunk = pieces.chunkCount): Size[] {
  const { entries } = pieces;
  const sizes: Size[] = [];
  for (let range = 0; range < stringCount(pieces.splitters); range++) {
    const size = { count: 0, byteLength: 0 };
    for (let chunk = 0; chunk < endChunk; chunk++) {
      const at = entryAt(pieces, chunk, range);
      size.count += entries[at + 1];
      size.byteLength += entries[at + 2];
    }
    sizes.push(size);
  }
  return sizes;
}
