import type { WrittenColumn } from '../format.js';
import { ownIds, pickStrings } from './pick-strings.js';

function isWordAt(bytes: Uint8Array, start: number, end: number, word: Uint8Array): boolean {
  if (end - start !== word.length) return false;
  for (let at = 0; at < word.length; at++) if (bytes[start + at] !== word[at]) return false;
  return true;
}

/** The column with NULL in every cell that is one of the words. */
export function withNullWords(column: WrittenColumn, words: readonly Uint8Array[]): WrittenColumn {
  if (words.length === 0) return column;
  const { bytes, offsets } = column.cells;
  const rowCount = offsets.length - 1;
  const nulls = column.nulls?.slice() ?? new Uint8Array(rowCount);
  let isChanged = false;
  for (const word of words) {
    for (let row = 0; row < rowCount; row++) {
      if (!isWordAt(bytes, offsets[row], offsets[row + 1], word)) continue;
      nulls[row] = 1;
      isChanged = true;
    }
  }
  return isChanged ? { ...column, cells: pickStrings(column.cells, ownIds(rowCount), nulls), nulls } : column;
}
