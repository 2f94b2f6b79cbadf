// Reads one open leaf (see leaf-layout.ts). An entry is a string's position in the leaf.
import { copyLoosely, setU32, u32At } from './bytes';
import {
  ANCHOR_BYTES,
  COUNT,
  GAP_BITS,
  gapSectionBytes,
  HAS_SYMBOLS,
  HEADER_BYTES,
  INTERVAL,
  LEAST_GAP,
  LENGTH_BYTES,
} from './leaf-layout';
import { expand } from './symbols';

let symbolTable: usize = 0;
let expandedSuffixes: usize = 0;
let suffixAddresses: usize = 0;
/** Scratch for the strings of a leaf, and for their addresses. */
export let decoded: usize = 0;
export let decodedAddresses: usize = 0;

export let entryCount: u32 = 0;
export let interval: u32 = 0;
export let hasSymbols = false;
/** The length of the suffix that `readSuffix` returned last. */
export let suffixLength: usize = 0;
let header: usize = 0;
let lengths: usize = 0;
let lengthBytes: u32 = 0;
let lengthMask: u32 = 0;
let gaps: usize = 0;
let suffixes: usize = 0;

/** Scratch must hold, in order: a leaf's strings, 4 bytes for each of its bytes, its strings, 4 bytes for each. */
export function setReaderMemory(
  table: usize,
  suffixScratch: usize,
  suffixAddressScratch: usize,
  stringScratch: usize,
  stringAddressScratch: usize,
): void {
  symbolTable = table;
  expandedSuffixes = suffixScratch;
  suffixAddresses = suffixAddressScratch;
  decoded = stringScratch;
  decodedAddresses = stringAddressScratch;
}

export function openLeaf(leaf: usize): void {
  header = leaf;
  entryCount = load<u32>(leaf, COUNT);
  interval = load<u8>(leaf, INTERVAL);
  hasSymbols = load<bool>(leaf, HAS_SYMBOLS);
  lengthBytes = load<u8>(leaf, LENGTH_BYTES);
  lengthMask = u32(-1) >> (32 - (lengthBytes << 3));
  lengths = leaf + HEADER_BYTES + ((entryCount + interval - 1) / interval + 1) * ANCHOR_BYTES;
  gaps = lengths + entryCount * 2 * lengthBytes;
  suffixes = gaps + gapSectionBytes(entryCount, load<u8>(leaf, GAP_BITS));
}

export function sharedLength(entry: u32): usize {
  return load<u32>(lengths + entry * 2 * lengthBytes) & lengthMask;
}

export function storedLength(entry: u32): usize {
  return load<u32>(lengths + (entry * 2 + 1) * lengthBytes) & lengthMask;
}

/** Where a block's stored suffixes begin. */
export function blockStart(block: u32): usize {
  return suffixes + load<u32>(header + block * ANCHOR_BYTES, HEADER_BYTES + 4);
}

/** The plain bytes of one stored suffix, valid until the next read. */
export function readSuffix(stored: usize, length: usize): usize {
  suffixLength = length;
  if (!hasSymbols) return stored;
  suffixLength = expand(symbolTable, stored, length, expandedSuffixes, suffixAddresses) - expandedSuffixes;
  return expandedSuffixes;
}

/** Writes the codes of the entries `[first, end)`, where `first` is an anchor, to their places in `codes`. */
export function unpackCodes(first: u32, end: u32, codes: usize): void {
  const packed = gaps;
  const gapBits = u32(load<u8>(header, GAP_BITS));
  const mask = (u64(1) << u64(gapBits)) - 1;
  const leastGap = load<u32>(header, LEAST_GAP);
  let code = load<u32>(header + (first / interval) * ANCHOR_BYTES, HEADER_BYTES);
  for (let entry = first, bit = first * gapBits; entry < end; entry++, bit += gapBits) {
    setU32(codes, entry, code);
    code += leastGap + u32((load<u64>(packed + (bit >> 3)) >> u64(bit & 7)) & mask);
  }
}

/**
 * Decodes the entries `[first, end)`, where `first` is an anchor, to `target`. `offsets` receives the start of
 * each string and the end of the last, counted from `firstOffset`.
 */
export function decodeSpan(first: u32, end: u32, target: usize, offsets: usize, firstOffset: u32): void {
  const stored = blockStart(first / interval);
  const addresses = suffixAddresses;
  const isCompressed = hasSymbols;
  if (isCompressed) {
    const storedBytes = blockStart((end + interval - 1) / interval) - stored;
    expand(symbolTable, stored, storedBytes, expandedSuffixes, addresses);
  }
  const width = lengthBytes;
  const mask = lengthMask;
  const toOffset = firstOffset - u32(target);
  let suffix = isCompressed ? expandedSuffixes : stored;
  let previous = target;
  let storedEnd: usize = 0;
  store<u32>(offsets, firstOffset);
  for (let at = lengths + first * 2 * width, last = lengths + end * 2 * width; at < last; at += 2 * width) {
    const shared = usize(load<u32>(at) & mask);
    storedEnd += load<u32>(at + width) & mask;
    const suffixEnd = isCompressed ? usize(u32At(addresses, storedEnd)) : stored + storedEnd;
    inline.always(copyLoosely(target, previous, shared));
    inline.always(copyLoosely(target + shared, suffix, suffixEnd - suffix));
    previous = target;
    target += shared + suffixEnd - suffix;
    suffix = suffixEnd;
    offsets += 4;
    store<u32>(offsets, u32(target) + toOffset);
  }
}

/**
 * Appends the strings of distinct ascending ranks to packed strings, decoding only the blocks that hold them.
 * `offsets` points at the offset where the first one goes.
 */
export function decodeEntries(ranks: usize, count: u32, firstRank: u32, origin: usize, offsets: usize): void {
  const isDense = count * interval > entryCount * 2;
  let offset = load<u32>(offsets);
  let first: u32 = 0;
  let end: u32 = 0;
  for (let index: u32 = 0; index < count; index++) {
    const entry = u32At(ranks, index) - firstRank;
    if (entry >= end) {
      first = entry - (entry % interval);
      end = isDense ? entryCount : min(first + interval, entryCount);
      decodeSpan(first, end, decoded, decodedAddresses, u32(decoded));
    }
    const start = u32At(decodedAddresses, entry - first);
    const length = u32At(decodedAddresses, entry - first + 1) - start;
    inline.always(copyLoosely(origin + offset, start, length));
    offset += length;
    setU32(offsets, index + 1, offset);
  }
}
