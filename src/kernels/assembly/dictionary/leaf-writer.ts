// Turns a stream of ascending strings into leaves (see leaf-layout.ts), cut at block boundaries.
//
//   output  = for each leaf (separator length: u32, leaf length: u32, separator, leaf)
//   pending = for each string of the unfinished leaf (code: u32, shared: u32, stored: u32, length: u32)
//
// A separator is the shortest prefix of a leaf's first string that sorts after the string before it.
import { commonLength, copyLoosely } from './bytes';
import {
  ANCHOR_BYTES,
  ANCHOR_CODE,
  ANCHOR_STRINGS,
  BLOCK_COUNT,
  COUNT,
  GAP_BITS,
  gapBitsOf,
  gapsOf,
  HAS_SYMBOLS,
  HEADER_BYTES,
  LEAST_GAP,
  lengthBitsOf,
  lengthsOf,
  RAW_BYTES,
  SHARED_BITS,
  STORED_BITS,
  suffixesOf,
} from './leaf-layout';
import { compress, expand } from './symbols';

const PENDING_BYTES: u32 = 16;
const SHARED: usize = 4;
const STORED: usize = 8;
const LENGTH: usize = 12;
/** What a string is expected to take beside its suffix, before its leaf's widths are known. */
const ENTRY_OVERHEAD_BYTES: u32 = 3;
/** Past this many UTF-8 bytes a leaf ends even within a block, so that it can always be decoded whole. */
const MAX_RAW_BYTES: u32 = 1 << 26;

let leafBytes: usize = 0;
export let interval: u32 = 0;
let packsCodes = false;
let symbolTable: usize = 0;
/** 0 when suffixes stay plain. */
export let encoder: usize = 0;

let output: usize = 0;
let pending: usize = 0;
let pendingEnd: usize = 0;
let suffixes: usize = 0;
let suffixesEnd: usize = 0;
let rawBytes: u32 = 0;
let plainSuffixBytes: u32 = 0;
let stringsLeft: u32 = 0;
let untilAnchor: u32 = 0;
let previous: usize = 0;
let previousLength: usize = 0;

export function setWriterOptions(
  bytes: usize,
  decodeInterval: u32,
  packs: bool,
  table: usize,
  tableEncoder: usize,
): void {
  leafBytes = bytes;
  interval = decodeInterval;
  packsCodes = packs;
  symbolTable = table;
  encoder = tableEncoder;
}

/** Begins a stream of `count` strings. Each stays in place until the next has been appended. */
export function startLeaves(count: u32, target: usize, pendingScratch: usize, suffixScratch: usize): void {
  stringsLeft = count;
  output = target;
  pending = pendingEnd = pendingScratch;
  suffixes = suffixesEnd = suffixScratch;
  rawBytes = plainSuffixBytes = 0;
  untilAnchor = 0;
  previousLength = 0;
}

/** Names the string before the stream, for the first separator. */
export function follow(start: usize, length: usize): void {
  previous = start;
  previousLength = length;
}

/** Stores the pending suffixes plainly after all, by way of `scratch`. */
function dropSymbols(scratch: usize): void {
  const length = expand(symbolTable, suffixes, suffixesEnd - suffixes, scratch) - scratch;
  memory.copy(suffixes, scratch, length);
  suffixesEnd = suffixes + length;
  for (let at = pending; at < pendingEnd; at += PENDING_BYTES) {
    store<u32>(at, load<u32>(at, LENGTH) - load<u32>(at, SHARED), STORED);
  }
}

/** Chooses the narrowest widths that hold the pending strings. */
function writeHeader(leaf: usize, count: u32, hasSymbols: bool): void {
  let usedBits = v128.load(pending);
  let leastGap = u32(-1);
  let greatestGap: u32 = 0;
  for (let at = pending + PENDING_BYTES, end = pendingEnd; at < end; at += PENDING_BYTES) {
    const gap = load<u32>(at) - load<u32>(at - PENDING_BYTES);
    leastGap = min(leastGap, gap);
    greatestGap = max(greatestGap, gap);
    usedBits = v128.or(usedBits, v128.load(at));
  }
  if (!packsCodes || count == 1) leastGap = 0;
  const gapBits: u32 = packsCodes ? 32 - clz(greatestGap - leastGap) : 32;
  store<u32>(leaf, count, COUNT);
  store<u32>(leaf, rawBytes, RAW_BYTES);
  store<u32>(leaf, leastGap, LEAST_GAP);
  store<u32>(leaf, (count + interval - 1) / interval, BLOCK_COUNT);
  store<u8>(leaf, hasSymbols ? gapBits + HAS_SYMBOLS : gapBits, GAP_BITS);
  store<u8>(leaf, 32 - clz(i32x4.extract_lane(usedBits, 1)), SHARED_BITS);
  store<u8>(leaf, 32 - clz(i32x4.extract_lane(usedBits, 2)), STORED_BITS);
}

/** Writes the offset vector and the lengths. */
function writeDirectory(leaf: usize): void {
  const sharedBits = u64(load<u8>(leaf, SHARED_BITS));
  const lengthBits = lengthBitsOf(leaf);
  const blockBytes = interval * PENDING_BYTES;
  let anchor = leaf + HEADER_BYTES;
  let target = lengthsOf(leaf);
  let offset: u32 = 0;
  let bits: u64 = 0;
  let bitCount: u32 = 0;
  for (let block = pending; block < pendingEnd; block += blockBytes, anchor += ANCHOR_BYTES) {
    const end = min(block + blockBytes, pendingEnd);
    store<u32>(anchor, offset);
    store<u32>(anchor, load<u32>(block), ANCHOR_CODE);
    store<u8>(anchor, u32(end - block) / PENDING_BYTES, ANCHOR_STRINGS);
    for (let at = block; at < end; at += PENDING_BYTES) {
      const stored = load<u32>(at, STORED);
      const bothLengths = u64(load<u32>(at, SHARED)) | (u64(stored) << sharedBits);
      offset += stored;
      bits |= bothLengths << u64(bitCount);
      bitCount += lengthBits;
      store<u64>(target, bits);
      target += bitCount >> 3;
      bits >>= u64(bitCount & ~7);
      bitCount &= 7;
    }
  }
  store<u32>(anchor, offset);
}

function writeGaps(leaf: usize): void {
  const leastGap = load<u32>(leaf, LEAST_GAP);
  const gapBits = gapBitsOf(leaf);
  let target = gapsOf(leaf);
  let bits: u64 = 0;
  let bitCount: u32 = 0;
  for (let at = pending + PENDING_BYTES, end = pendingEnd; at < end; at += PENDING_BYTES) {
    bits |= u64(load<u32>(at) - load<u32>(at - PENDING_BYTES) - leastGap) << u64(bitCount);
    bitCount += gapBits;
    store<u64>(target, bits);
    target += bitCount >> 3;
    bits >>= u64(bitCount & ~7);
    bitCount &= 7;
  }
}

/** Ends the pending leaf, and returns the end of the output. */
export function finishLeaf(): usize {
  const leaf = output + 8 + load<u32>(output);
  const hasSymbols = encoder != 0 && u32(suffixesEnd - suffixes) < plainSuffixBytes;
  if (encoder != 0 && !hasSymbols) dropSymbols(leaf);
  writeHeader(leaf, u32(pendingEnd - pending) / PENDING_BYTES, hasSymbols);
  writeDirectory(leaf);
  writeGaps(leaf);
  memory.copy(suffixesOf(leaf), suffixes, suffixesEnd - suffixes);
  const end = suffixesOf(leaf) + (suffixesEnd - suffixes);
  store<u32>(output, u32(end - leaf), 4);
  pendingEnd = pending;
  suffixesEnd = suffixes;
  rawBytes = plainSuffixBytes = 0;
  return (output = end);
}

/** Whether strings with so many bytes of suffixes and of UTF-8 need no second leaf. */
export function fitsOneLeaf(count: u32, suffixBytes: usize, utf8Bytes: u32): bool {
  return suffixBytes + count * ENTRY_OVERHEAD_BYTES <= leafBytes && utf8Bytes <= MAX_RAW_BYTES;
}

/** A leaf ends when it is full, or halfway through what would otherwise leave a full leaf and a small one. */
function isLeafComplete(): bool {
  const count = u32(pendingEnd - pending) / PENDING_BYTES;
  const bytes = suffixesEnd - suffixes + count * ENTRY_OVERHEAD_BYTES;
  if (rawBytes > MAX_RAW_BYTES) return true;
  if (stringsLeft > count) return bytes >= leafBytes;
  return stringsLeft >= interval && u64(bytes) * u64(count + stringsLeft) > u64(leafBytes) * u64(count);
}

function startBlock(start: usize, length: usize): void {
  if (pendingEnd != pending && isLeafComplete()) finishLeaf();
  if (pendingEnd == pending) {
    const separatorLength = min(commonLength(previous, start, min(previousLength, length)) + 1, length);
    store<u32>(output, u32(separatorLength));
    memory.copy(output + 8, start, separatorLength);
  }
  untilAnchor = interval;
}

function addPending(start: usize, length: usize, code: u32, shared: usize, stored: usize): void {
  const at = pendingEnd;
  store<u32>(at, code);
  store<u32>(at, u32(shared), SHARED);
  store<u32>(at, u32(stored), STORED);
  store<u32>(at, u32(length), LENGTH);
  pendingEnd = at + PENDING_BYTES;
  suffixesEnd += stored;
  previous = start;
  previousLength = length;
  stringsLeft--;
  rawBytes += u32(length);
  plainSuffixBytes += u32(length - shared);
  untilAnchor = select<u32>(0, untilAnchor - 1, rawBytes > MAX_RAW_BYTES);
}

export function appendString(start: usize, length: usize, code: u32): void {
  let shared: usize = 0;
  if (untilAnchor == 0) startBlock(start, length);
  else shared = inline.always(commonLength(previous, start, min(previousLength, length)));
  let stored = length - shared;
  if (encoder == 0) inline.always(copyLoosely(suffixesEnd, start + shared, stored));
  else stored = inline.always(compress(encoder, start + shared, stored, suffixesEnd)) - suffixesEnd;
  inline.always(addPending(start, length, code, shared, stored));
}

/** Appends a string whose suffix is already stored against the string before, which saves compressing it. */
export function appendStored(
  start: usize,
  length: usize,
  code: u32,
  shared: usize,
  suffix: usize,
  stored: usize,
): void {
  if (untilAnchor == 0) return appendString(start, length, code);
  inline.always(copyLoosely(suffixesEnd, suffix, stored));
  inline.always(addPending(start, length, code, shared, stored));
}
