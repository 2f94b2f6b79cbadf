// Puts a few new strings into a copy of the open leaf (see leaf-layout.ts). Each joins the block of the string before
// it. Only those blocks are decoded; the lengths, gaps and suffixes of the others are copied as they lie, which takes a
// fraction of the time of a merge.
import { commonLength, copyLoosely, u32At } from './bytes';
import {
  ANCHOR_CODE,
  ANCHOR_STRINGS,
  anchorOf,
  bitsAt,
  COUNT,
  gapBitsOf,
  gapsOf,
  LEAST_GAP,
  lengthBitsOf,
  lengthsOf,
  MAX_BLOCK_STRINGS,
  RAW_BYTES,
  SHARED_BITS,
  STORED_BITS,
  suffixesOf,
} from './leaf-layout';
import {
  anchorBefore,
  blockCount,
  blockOf,
  blockStart,
  decoded,
  decodedAddresses,
  decodeSpan,
  entryCount,
  firstEntryOf,
  hasSymbols,
  header,
  storedLength,
  unpackCodes,
} from './leaf-reader';
import { encoder, fitsOneLeaf, interval } from './leaf-writer';
import { compress } from './symbols';

/** What `bitsAt` is sure to give, in whole bytes. */
const CHUNK_BITS: u32 = 56;

/** The new strings, and for each the rank before which it goes. */
let origin: usize = 0;
let offsets: usize = 0;
let positions: usize = 0;
let addedCount: u32 = 0;
let firstRank: u32 = 0;

let leaf: usize = 0;
/** The bit-packed section that is being written. */
let section: usize = 0;
let writtenBits: u32 = 0;
let suffixes: usize = 0;
let suffixesEnd: usize = 0;
/** Whether the leaf's widths hold all new lengths and gaps, and no block is too long. */
let fits = true;

/** The entry before which a new string goes. Past the last string, one that no leaf has. */
function entryAfter(added: u32): u32 {
  return added < addedCount ? u32At(positions, added) - firstRank : u32(-1);
}

function startSection(start: usize): void {
  section = start;
  writtenBits = 0;
}

/** Bits above `count` last until the next call, so a section ends with a call for none. */
function appendBits(bits: u64, count: u32): void {
  const at = section + (writtenBits >> 3);
  const used = u64(writtenBits & 7);
  store<u64>(at, (u64(load<u8>(at)) & ((u64(1) << used) - 1)) | (bits << used));
  writtenBits += count;
}

function copyBits(source: usize, firstBit: u32, endBit: u32): void {
  for (let bit = firstBit; bit < endBit; bit += CHUNK_BITS) {
    inline.always(appendBits(inline.always(bitsAt(source, bit)), min(CHUNK_BITS, endBit - bit)));
  }
}

/** Copies the lengths of the entries `[first, end)`, and their suffixes, which lie from `stored` to `storedEnd`. */
function copyEntries(first: u32, end: u32, stored: usize, storedEnd: usize): void {
  copyBits(lengthsOf(header), first * lengthBitsOf(header), end * lengthBitsOf(header));
  copyLoosely(suffixesEnd, stored, storedEnd - stored);
  suffixesEnd += storedEnd - stored;
}

function encodeEntry(start: usize, length: usize, previous: usize, previousLength: usize): void {
  const shared = commonLength(previous, start, min(previousLength, length));
  let stored = length - shared;
  if (hasSymbols) stored = compress(encoder, start + shared, stored, suffixesEnd) - suffixesEnd;
  else copyLoosely(suffixesEnd, start + shared, stored);
  suffixesEnd += stored;
  const sharedBits = u32(load<u8>(leaf, SHARED_BITS));
  if ((u32(shared) >> sharedBits) | (u32(stored) >> u32(load<u8>(leaf, STORED_BITS)))) fits = false;
  appendBits(u64(shared) | (u64(stored) << u64(sharedBits)), lengthBitsOf(leaf));
}

/** Copies the blocks `[first, end)`, which get no new string. */
function copyBlocks(first: u32, end: u32): void {
  const shift = u32(suffixesEnd - suffixes) - load<u32>(anchorOf(header, first));
  for (let block = first; block < end; block++) {
    store<u32>(anchorOf(leaf, block), load<u32>(anchorOf(header, block)) + shift);
  }
  copyEntries(firstEntryOf(first), firstEntryOf(end), blockStart(first), blockStart(end));
}

/** Writes a block with its new strings, which begin at `firstAdded`. Returns where they end. */
function spliceBlock(block: u32, firstAdded: u32): u32 {
  const first = firstEntryOf(block);
  const end = firstEntryOf(block + 1);
  decodeSpan(first, end, decoded, decodedAddresses, u32(decoded));
  store<u32>(anchorOf(leaf, block), u32(suffixesEnd - suffixes));
  let added = firstAdded;
  let stored = blockStart(block);
  let previous = decoded;
  let previousLength: usize = 0;
  for (let entry = first; ; entry++) {
    const followsNew = entryAfter(added) == entry;
    for (; entryAfter(added) == entry; added++) {
      const start = origin + u32At(offsets, added);
      const length = u32At(offsets, added + 1) - u32At(offsets, added);
      encodeEntry(start, length, previous, previousLength);
      previous = start;
      previousLength = length;
    }
    if (entry == end) break;
    const start = u32At(decodedAddresses, entry - first);
    const length = u32At(decodedAddresses, entry - first + 1) - start;
    const storedEnd = stored + storedLength(entry);
    if (followsNew) encodeEntry(start, length, previous, previousLength);
    else copyEntries(entry, entry + 1, stored, storedEnd);
    stored = storedEnd;
    previous = start;
    previousLength = length;
  }
  const count = end - first + added - firstAdded;
  if (count >= 2 * interval || count > MAX_BLOCK_STRINGS) fits = false;
  store<u8>(anchorOf(leaf, block), count, ANCHOR_STRINGS);
  return added;
}

function appendGap(gap: u32): void {
  const leastGap = load<u32>(leaf, LEAST_GAP);
  if (gap < leastGap || u64(gap - leastGap) >> u64(gapBitsOf(leaf)) != 0) fits = false;
  appendBits(gap - leastGap, gapBitsOf(leaf));
}

/** Gap `i` leads from entry `i` to the next. New codes divide the gap that they fall into. */
function spliceGaps(leafCodes: usize, codes: usize): void {
  const gapBits = gapBitsOf(leaf);
  startSection(gapsOf(leaf));
  let copied: u32 = 0;
  for (let added: u32 = 0; added < addedCount; added++) {
    const entry = entryAfter(added);
    const before = max<u32>(entry, 1) - 1;
    unpackCodes(anchorBefore(before), min(entry + 1, entryCount), leafCodes);
    copyBits(gapsOf(header), copied * gapBits, before * gapBits);
    if (entry > 0) appendGap(u32At(codes, added) - u32At(leafCodes, before));
    else store<u32>(anchorOf(leaf, 0), u32At(codes, added), ANCHOR_CODE);
    for (; entryAfter(added + 1) == entry; added++) appendGap(u32At(codes, added + 1) - u32At(codes, added));
    if (entry < entryCount) appendGap(u32At(leafCodes, entry) - u32At(codes, added));
    copied = entry;
  }
  copyBits(gapsOf(header), copied * gapBits, (entryCount - 1) * gapBits);
  appendBits(0, 0);
}

/**
 * Writes the open leaf with `count` new strings to `target`, and returns its bytes. Returns 0 if it needs a merge
 * instead: to split, to take other widths or to cut its blocks anew. The writer must have the leaf's symbol table,
 * and the leaf's codes must not move. `leafCodes` is scratch of 4 bytes an entry, and `suffixScratch` of twice the
 * UTF-8 bytes of all strings.
 */
export function spliceIntoLeaf(
  leafCodes: usize,
  leafRank: u32,
  newOrigin: usize,
  newOffsets: usize,
  newCodes: usize,
  newPositions: usize,
  count: u32,
  target: usize,
  suffixScratch: usize,
): usize {
  const rawBytes = load<u32>(header, RAW_BYTES) + u32At(newOffsets, count) - u32At(newOffsets, 0);
  if (count > blockCount || hasSymbols != (encoder != 0)) return 0;
  origin = newOrigin;
  offsets = newOffsets;
  positions = newPositions;
  addedCount = count;
  firstRank = leafRank;
  leaf = target;
  memory.copy(leaf, header, lengthsOf(header) - header);
  store<u32>(leaf, entryCount + count, COUNT);
  store<u32>(leaf, rawBytes, RAW_BYTES);
  startSection(lengthsOf(leaf));
  suffixes = suffixesEnd = suffixScratch;
  fits = true;

  let copied: u32 = 0;
  for (let added: u32 = 0; added < count;) {
    const block = blockOf(max<u32>(entryAfter(added), 1) - 1);
    copyBlocks(copied, block);
    added = spliceBlock(block, added);
    copied = block + 1;
  }
  copyBlocks(copied, blockCount);
  const suffixBytes = suffixesEnd - suffixes;
  appendBits(0, 0);
  spliceGaps(leafCodes, newCodes);
  if (!fits || !fitsOneLeaf(entryCount + count, suffixBytes, rawBytes)) return 0;
  store<u32>(anchorOf(leaf, blockCount), u32(suffixBytes));
  memory.copy(suffixesOf(leaf), suffixes, suffixBytes);
  return suffixesOf(leaf) + suffixBytes - leaf;
}
