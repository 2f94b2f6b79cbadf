// Merges new strings with the entries of the open leaf, into the leaf writer.
import { u32At } from './bytes';
import {
  blockOf,
  blockStart,
  decoded,
  decodedAddresses,
  decodeSpan,
  firstEntryOf,
  hasSymbols,
  sharedLength,
  storedLength,
} from './leaf-reader';
import { appendStored, appendString, encoder, finishLeaf, follow } from './leaf-writer';

/** Appends the entries `[first, end)`. All but the first and the anchors can keep their stored suffixes. */
function appendEntries(first: u32, end: u32, codes: usize, keepsSuffixes: bool): void {
  let block = blockOf(first);
  let nextAnchor = firstEntryOf(block + 1);
  let suffix = blockStart(block);
  for (let entry = firstEntryOf(block); entry < first; entry++) suffix += storedLength(entry);
  for (let entry = first; entry < end; entry++) {
    const start = u32At(decodedAddresses, entry);
    const length = u32At(decodedAddresses, entry + 1) - start;
    const stored = inline.always(storedLength(entry));
    if (keepsSuffixes && entry != first && entry != nextAnchor) {
      const shared = inline.always(sharedLength(entry));
      inline.always(appendStored(start, length, u32At(codes, entry), shared, suffix, stored));
    } else {
      appendString(start, length, u32At(codes, entry));
      if (entry == nextAnchor) nextAnchor = firstEntryOf(++block + 1);
    }
    suffix += stored;
  }
}

/**
 * Writes the entries `[entry, endEntry)`, whose codes are in `leafCodes`, and the new strings `[first, count)` as
 * leaves, and returns the end of the output. A new string goes before the entry `position - firstRank`. When
 * `first` is 1, string 0 is the one before all of these.
 */
export function mergeIntoLeaf(
  entry: u32,
  endEntry: u32,
  leafCodes: usize,
  firstRank: u32,
  keepsSymbols: bool,
  origin: usize,
  offsets: usize,
  codes: usize,
  positions: usize,
  first: u32,
  count: u32,
): usize {
  const keepsSuffixes = keepsSymbols && hasSymbols == (encoder != 0);
  if (entry < endEntry) decodeSpan(0, endEntry, decoded, decodedAddresses, u32(decoded));
  if (first > 0) follow(origin + u32At(offsets, 0), u32At(offsets, 1) - u32At(offsets, 0));
  for (let index = first; index < count; index++) {
    const next = u32At(positions, index) - firstRank;
    if (entry < next) appendEntries(entry, next, leafCodes, keepsSuffixes);
    entry = next;
    const offset = u32At(offsets, index);
    appendString(origin + offset, u32At(offsets, index + 1) - offset, u32At(codes, index));
  }
  if (entry < endEntry) appendEntries(entry, endEntry, leafCodes, keepsSuffixes);
  return finishLeaf();
}
