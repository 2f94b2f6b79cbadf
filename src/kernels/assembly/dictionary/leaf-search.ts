// Finds sorted probes in the open leaf. A result is an entry, or ~(the entry that the probe would become).
import { commonLength, compareBytes, setU32, u32At } from './bytes';
import {
  blockCount,
  blockStart,
  decoded,
  decodedAddresses,
  decodeSpan,
  entryCount,
  firstEntryOf,
  readSuffix,
  sharedLength,
  storedLength,
  suffixLength,
  unpackCodes,
} from './leaf-reader';

/** With more than one probe for this many entries, decoding the leaf once beats a search for each. */
const ENTRIES_PER_SEARCH: u32 = 24;

/** The last block from `low` on whose anchor is at most the probe, or `low`. */
function findBlock(probe: usize, length: usize, low: u32): u32 {
  let high = blockCount - 1;
  while (low < high) {
    const middle = (low + high + 1) >> 1;
    const anchor = readSuffix(blockStart(middle), storedLength(firstEntryOf(middle)));
    if (compareBytes(anchor, suffixLength, probe, length) <= 0) low = middle;
    else high = middle - 1;
  }
  return low;
}

/**
 * Searches a block without rebuilding its strings. The string before is below the probe and shares `matched` bytes
 * with it. One that keeps more of that string is below too, and one that keeps less is above, so only the
 * suffixes of those that keep exactly as much are read.
 */
function searchBlock(probe: usize, length: usize, block: u32): i32 {
  const end = firstEntryOf(block + 1);
  let stored = blockStart(block);
  let matched: usize = 0;
  for (let entry = firstEntryOf(block); entry < end; stored += storedLength(entry++)) {
    const shared = sharedLength(entry);
    if (shared < matched) return ~entry;
    if (shared > matched) continue;
    const suffix = readSuffix(stored, storedLength(entry));
    const order = compareBytes(suffix, suffixLength, probe + matched, length - matched);
    if (order >= 0) return order == 0 ? entry : ~entry;
    matched += commonLength(suffix, probe + matched, min(suffixLength, length - matched));
  }
  return ~end;
}

function searchEach(origin: usize, offsets: usize, count: u32, results: usize, leafCodes: usize): void {
  let block: u32 = 0;
  for (let index: u32 = 0; index < count; index++) {
    const probe = origin + u32At(offsets, index);
    const length = u32At(offsets, index + 1) - u32At(offsets, index);
    block = findBlock(probe, length, block);
    const found = searchBlock(probe, length, block);
    if (found >= 0) unpackCodes(firstEntryOf(block), found + 1, leafCodes);
    setU32(results, index, found);
  }
}

/** Walks probes and entries together. Which side advances is computed, since it cannot be predicted. */
function mergeAll(origin: usize, offsets: usize, count: u32, results: usize, leafCodes: usize): void {
  const addresses = decodedAddresses;
  const end = entryCount;
  decodeSpan(0, end, decoded, addresses, u32(decoded));
  unpackCodes(0, end, leafCodes);
  let index: u32 = 0;
  for (let entry: u32 = 0; index < count && entry < end;) {
    const offset = u32At(offsets, index);
    const length = u32At(offsets, index + 1) - offset;
    const address = u32At(addresses, entry);
    const entryLength = u32At(addresses, entry + 1) - address;
    const order = inline.always(compareBytes(address, entryLength, origin + offset, length));
    setU32(results, index, entry ^ -u32(order != 0));
    index += u32(order >= 0);
    entry += u32(order <= 0);
  }
  for (; index < count; index++) setU32(results, index, ~end);
}

/**
 * For distinct ascending probes, writes each one's rank and code, or ~(its lower bound) and an arbitrary code.
 * `leafCodes` is scratch of 4 bytes an entry.
 */
export function locateInLeaf(
  origin: usize,
  offsets: usize,
  count: u32,
  firstRank: i32,
  ranks: usize,
  codes: usize,
  leafCodes: usize,
): void {
  if (count * ENTRIES_PER_SEARCH > entryCount) mergeAll(origin, offsets, count, ranks, leafCodes);
  else searchEach(origin, offsets, count, ranks, leafCodes);
  for (let index: u32 = 0; index < count; index++) {
    const found = i32(u32At(ranks, index));
    const missing = found >> 31;
    setU32(ranks, index, ((found ^ missing) + firstRank) ^ missing);
    setU32(codes, index, u32At(leafCodes, found ^ missing));
  }
}
