// Reads one open leaf (see leaf-layout.ts). An entry is a string's position in the leaf.
import { copyLoosely, setU32, u32At } from './bytes';
import {
  ANCHOR_CODE,
  ANCHOR_STRINGS,
  anchorOf,
  bitsAt,
  BLOCK_COUNT,
  COUNT,
  GAP_BITS,
  gapBitsOf,
  gapsOf,
  HAS_SYMBOLS,
  LEAST_GAP,
  lengthBitsOf,
  lengthsOf,
  SHARED_BITS,
  suffixesOf,
} from './leaf-layout';
import { expand, expandMany, READ_TABLE, TABLE_BYTES } from './symbols';

/** With more than one wanted string in this many entries, decoding the leaf once beats decoding each. */
const ENTRIES_PER_DECODE: u32 = 6;
/** A contributor is `stored suffix's address: u32, its length: u32, shared bytes: u32`; a block has up to 255. */
const CONTRIBUTOR_BYTES: u32 = 12;
const contributors = memory.data(256 * 12);
/** The bytes of a string that `decodeSpan` keeps in registers. */
const HEAD_BYTES: usize = 64;
/** A head's worth of set bytes and then of clear ones, so that a mask of any length is a load. */
const HEAD_MASKS = memory.data<i64>([-1, -1, -1, -1, -1, -1, -1, -1, 0, 0, 0, 0, 0, 0, 0, 0]);

let expandedSuffixes: usize = 0;
let suffixAddresses: usize = 0;
let blockEntries: usize = 0;
/** Scratch for the strings of a leaf, and for their addresses. */
export let decoded: usize = 0;
export let decodedAddresses: usize = 0;

export let entryCount: u32 = 0;
export let blockCount: u32 = 0;
export let hasSymbols = false;
/** The length of the suffix that `readSuffix` returned last. */
export let suffixLength: usize = 0;
/** The open leaf. */
export let header: usize = 0;
let lengths: usize = 0;
let lengthBits: u32 = 0;
let sharedBits: u32 = 0;
let sharedMask: u32 = 0;
let storedMask: u32 = 0;
let gaps: usize = 0;
let suffixes: usize = 0;

/** Scratch must hold, in order: a leaf's strings, 4 bytes for each of its bytes, its strings, twice 4 bytes for each. */
export function setReaderMemory(
  table: usize,
  suffixScratch: usize,
  suffixAddressScratch: usize,
  stringScratch: usize,
  stringAddressScratch: usize,
  blockScratch: usize,
): void {
  if (table != 0) memory.copy(READ_TABLE, table, TABLE_BYTES);
  expandedSuffixes = suffixScratch;
  suffixAddresses = suffixAddressScratch;
  decoded = stringScratch;
  decodedAddresses = stringAddressScratch;
  blockEntries = blockScratch;
}

export function openLeaf(leaf: usize): void {
  header = leaf;
  entryCount = load<u32>(leaf, COUNT);
  blockCount = load<u32>(leaf, BLOCK_COUNT);
  hasSymbols = (load<u8>(leaf, GAP_BITS) & HAS_SYMBOLS) != 0;
  lengthBits = lengthBitsOf(leaf);
  sharedBits = load<u8>(leaf, SHARED_BITS);
  sharedMask = (1 << sharedBits) - 1;
  storedMask = (1 << (lengthBits - sharedBits)) - 1;
  lengths = lengthsOf(leaf);
  gaps = gapsOf(leaf);
  suffixes = suffixesOf(leaf);
  for (let block: u32 = 0, entry: u32 = 0; block <= blockCount; block++) {
    setU32(blockEntries, block, entry);
    entry += load<u8>(anchorOf(leaf, block), ANCHOR_STRINGS);
  }
}

/** A block's anchor, or for `blockCount` the number of entries. */
export function firstEntryOf(block: u32): u32 {
  return u32At(blockEntries, block);
}

export function blockOf(entry: u32): u32 {
  let block: u32 = 0;
  for (let left = blockCount; left > 1; left -= left >> 1) {
    block += (left >> 1) & -u32(firstEntryOf(block + (left >> 1)) <= entry);
  }
  return block;
}

export function sharedLength(entry: u32): usize {
  return u32(inline.always(bitsAt(lengths, entry * lengthBits))) & sharedMask;
}

export function storedLength(entry: u32): usize {
  return u32(inline.always(bitsAt(lengths, entry * lengthBits + sharedBits))) & storedMask;
}

/** Where a block's stored suffixes begin. */
export function blockStart(block: u32): usize {
  return suffixes + load<u32>(anchorOf(header, block));
}

/** The plain bytes of one stored suffix, valid until the next read. */
export function readSuffix(stored: usize, length: usize): usize {
  suffixLength = length;
  if (!hasSymbols) return stored;
  suffixLength = expand(READ_TABLE, stored, length, expandedSuffixes) - expandedSuffixes;
  return expandedSuffixes;
}

/** Writes the codes of the entries `[first, end)`, where `first` is an anchor, to their places in `codes`. */
export function unpackCodes(first: u32, end: u32, codes: usize): void {
  const packed = gaps;
  const gapBits = gapBitsOf(header);
  const mask = (u64(1) << u64(gapBits)) - 1;
  const leastGap = load<u32>(header, LEAST_GAP);
  let code = load<u32>(anchorOf(header, blockOf(first)), ANCHOR_CODE);
  for (let entry = first, bit = first * gapBits; entry < end; entry++, bit += gapBits) {
    setU32(codes, entry, code);
    code += leastGap + u32(inline.always(bitsAt(packed, bit)) & mask);
  }
}

/** The anchor from which an entry is decoded. */
export function anchorBefore(entry: u32): u32 {
  return firstEntryOf(blockOf(entry));
}

/**
 * Decodes the entries `[first, end)`, where `first` is an anchor, to `target`. `offsets` receives the start of
 * each string and the end of the last, counted from `firstOffset`.
 *
 * A string's head stays in registers, where the next one's suffix is blended in. Reading it back from memory
 * would wait for the stores that have just written it.
 */
export function decodeSpan(first: u32, end: u32, target: usize, offsets: usize, firstOffset: u32): void {
  const stored = blockStart(blockOf(first));
  const isCompressed = hasSymbols;
  if (isCompressed) {
    expandMany(stored, blockStart(blockOf(end - 1) + 1) - stored, expandedSuffixes, suffixAddresses);
  }
  const toOffset = firstOffset - u32(target);
  let suffix = isCompressed ? expandedSuffixes : stored;
  let previous = target;
  let storedEnd: usize = 0;
  let head0 = i8x16.splat(0);
  let head1 = head0;
  let head2 = head0;
  let head3 = head0;
  store<u32>(offsets, firstOffset);
  for (let bit = first * lengthBits, left = end - first; left > 0; left--, bit += lengthBits) {
    const bothLengths = inline.always(bitsAt(lengths, bit));
    const shared = usize(u32(bothLengths) & sharedMask);
    storedEnd += u32(bothLengths >> u64(sharedBits)) & storedMask;
    const suffixEnd = isCompressed ? usize(u32At(suffixAddresses, storedEnd)) : stored + storedEnd;
    // Where the string would start if its shared bytes lay before its suffix.
    const source = suffix - shared;
    const length = suffixEnd - source;
    const mask = HEAD_BYTES - min(shared, HEAD_BYTES);
    head0 = v128.bitselect(head0, v128.load(source), v128.load(mask, HEAD_MASKS));
    head1 = v128.bitselect(head1, v128.load(source, 16), v128.load(mask, HEAD_MASKS + 16));
    head2 = v128.bitselect(head2, v128.load(source, 32), v128.load(mask, HEAD_MASKS + 32));
    head3 = v128.bitselect(head3, v128.load(source, 48), v128.load(mask, HEAD_MASKS + 48));
    v128.store(target, head0);
    v128.store(target, head1, 16);
    v128.store(target, head2, 32);
    v128.store(target, head3, 48);
    if (length > HEAD_BYTES) {
      for (let at = HEAD_BYTES; at < shared; at += 16) v128.store(target + at, v128.load(previous + at));
      const at = max(shared, HEAD_BYTES);
      inline.always(copyLoosely(target + at, source + at, length - at));
    }
    previous = target;
    target += length;
    suffix = suffixEnd;
    offsets += 4;
    store<u32>(offsets, u32(target) + toOffset);
  }
}

/**
 * Decodes one entry to `target`, and returns its end. Going back from it, only a string that shares less than all
 * after it contributes bytes, so most suffixes of the block are never read.
 */
function decodeEntry(entry: u32, target: usize): usize {
  const block = blockOf(entry);
  const first = firstEntryOf(block);
  let stored = blockStart(block);
  for (let before = first; before <= entry; before++) stored += inline.always(storedLength(before));
  let top = contributors;
  for (let before = entry, needed = usize(-1); needed > 0; before--) {
    const shared = inline.always(sharedLength(before));
    const length = inline.always(storedLength(before));
    stored -= length;
    store<u32>(top, u32(stored));
    store<u32>(top, u32(length), 4);
    store<u32>(top, u32(shared), 8);
    top += CONTRIBUTOR_BYTES & -u32(shared < needed);
    needed = min(needed, shared);
  }
  let end: usize;
  do {
    top -= CONTRIBUTOR_BYTES;
    const length = load<u32>(top, 4);
    const start = target + load<u32>(top, 8);
    end = start + length;
    if (hasSymbols) end = inline.always(expand(READ_TABLE, load<u32>(top), length, start));
    else inline.always(copyLoosely(start, load<u32>(top), length));
  } while (top > contributors);
  return end;
}

/**
 * Appends the strings of distinct ascending ranks to packed strings, which must have room for the whole leaf.
 * `offsets` points at the offset where the first one goes.
 */
export function decodeEntries(ranks: usize, count: u32, firstRank: u32, origin: usize, offsets: usize): void {
  let end = origin + load<u32>(offsets);
  if (count == entryCount) return decodeSpan(0, count, end, offsets, load<u32>(offsets));
  const isDense = count * ENTRIES_PER_DECODE > entryCount;
  if (isDense)
    decodeSpan(0, u32At(ranks, count - 1) - firstRank + 1, decoded, decodedAddresses, u32(decoded));
  for (let index: u32 = 0; index < count; index++) {
    const entry = u32At(ranks, index) - firstRank;
    if (isDense) {
      const start = u32At(decodedAddresses, entry);
      const length = u32At(decodedAddresses, entry + 1) - start;
      inline.always(copyLoosely(end, start, length));
      end += length;
    } else {
      end = decodeEntry(entry, end);
    }
    setU32(offsets, index + 1, u32(end - origin));
  }
}
