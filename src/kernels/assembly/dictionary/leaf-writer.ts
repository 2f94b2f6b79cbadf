// Turns a stream of ascending strings into leaves (see leaf-layout.ts), cut at block boundaries.
//
//   output  = for each leaf (separator length: u32, leaf length: u32, separator, leaf)
//   pending = for each string of the unfinished leaf (code: u32, shared: u32, stored: u32, length: u32)
//
// A separator is the shortest prefix of a leaf's first string that sorts after the string before it.
import { commonLength, copyLoosely } from './bytes';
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
  RAW_BYTES,
} from './leaf-layout';
import { compress, expand } from './symbols';

const PENDING_BYTES: u32 = 16;
const SHARED: usize = 4;
const STORED: usize = 8;
const LENGTH: usize = 12;
/** What a string is expected to take beside its suffix, before its leaf's widths are known. */
const ENTRY_OVERHEAD_BYTES: u32 = 3;

let leafBytes: usize = 0;
let interval: u32 = 0;
let packsCodes = false;
let symbolTable: usize = 0;
/** 0 when suffixes stay plain. */
export let encoder: usize = 0;

let output: usize = 0;
let pending: usize = 0;
let pendingEnd: usize = 0;
let suffixes: usize = 0;
let suffixesEnd: usize = 0;
let addressScratch: usize = 0;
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
export function startLeaves(
  count: u32,
  target: usize,
  pendingScratch: usize,
  suffixScratch: usize,
  suffixAddressScratch: usize,
): void {
  stringsLeft = count;
  output = target;
  pending = pendingEnd = pendingScratch;
  suffixes = suffixesEnd = suffixScratch;
  addressScratch = suffixAddressScratch;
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
  const length = expand(symbolTable, suffixes, suffixesEnd - suffixes, scratch, addressScratch) - scratch;
  memory.copy(suffixes, scratch, length);
  suffixesEnd = suffixes + length;
  for (let at = pending; at < pendingEnd; at += PENDING_BYTES) {
    store<u32>(at, load<u32>(at, LENGTH) - load<u32>(at, SHARED), STORED);
  }
}

/** Chooses the narrowest widths that hold the pending strings, and whether they keep their symbols. */
function writeHeader(leaf: usize, count: u32): void {
  let rawBytes: u32 = 0;
  let sharedBytes: u32 = 0;
  let lengthBits: u32 = 0;
  for (let at = pending; at < pendingEnd; at += PENDING_BYTES) {
    rawBytes += load<u32>(at, LENGTH);
    sharedBytes += load<u32>(at, SHARED);
    lengthBits |= load<u32>(at, LENGTH) | load<u32>(at, STORED);
  }
  let leastGap = u32(-1);
  let greatestGap: u32 = 0;
  for (let at = pending + PENDING_BYTES; at < pendingEnd; at += PENDING_BYTES) {
    const gap = load<u32>(at) - load<u32>(at - PENDING_BYTES);
    leastGap = min(leastGap, gap);
    greatestGap = max(greatestGap, gap);
  }
  if (!packsCodes || count == 1) leastGap = 0;
  const hasSymbols = encoder != 0 && u32(suffixesEnd - suffixes) < rawBytes - sharedBytes;
  if (encoder != 0 && !hasSymbols) dropSymbols(leaf);
  store<u32>(leaf, count, COUNT);
  store<u32>(leaf, rawBytes, RAW_BYTES);
  store<u32>(leaf, leastGap, LEAST_GAP);
  store<u8>(leaf, interval, INTERVAL);
  store<u8>(leaf, packsCodes ? 32 - clz(greatestGap - leastGap) : 32, GAP_BITS);
  store<u8>(leaf, lengthBits < 1 << 8 ? 1 : lengthBits < 1 << 16 ? 2 : 4, LENGTH_BYTES);
  store<bool>(leaf, hasSymbols, HAS_SYMBOLS);
}

/** Writes the offset vector and the lengths, and returns their end. */
function writeDirectory(leaf: usize, count: u32): usize {
  const width = usize(load<u8>(leaf, LENGTH_BYTES));
  const blockBytes = interval * PENDING_BYTES;
  let anchor = leaf + HEADER_BYTES;
  let target = anchor + ((count + interval - 1) / interval + 1) * ANCHOR_BYTES;
  let offset: u32 = 0;
  for (let block = pending; block < pendingEnd; block += blockBytes, anchor += ANCHOR_BYTES) {
    store<u32>(anchor, load<u32>(block));
    store<u32>(anchor, offset, 4);
    for (let at = block, end = min(block + blockBytes, pendingEnd); at < end; at += PENDING_BYTES) {
      store<u32>(target, load<u32>(at, SHARED));
      store<u32>(target + width, load<u32>(at, STORED));
      target += 2 * width;
      offset += load<u32>(at, STORED);
    }
  }
  store<u32>(anchor, load<u32>(pendingEnd - PENDING_BYTES));
  store<u32>(anchor, offset, 4);
  return target;
}

function writeGaps(target: usize, leastGap: u32, gapBits: u32): void {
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
  const count = u32((pendingEnd - pending) / PENDING_BYTES);
  const leaf = output + 8 + load<u32>(output);
  writeHeader(leaf, count);
  const gaps = writeDirectory(leaf, count);
  const gapBits = u32(load<u8>(leaf, GAP_BITS));
  writeGaps(gaps, load<u32>(leaf, LEAST_GAP), gapBits);
  const stored = gaps + gapSectionBytes(count, gapBits);
  memory.copy(stored, suffixes, suffixesEnd - suffixes);
  const end = stored + (suffixesEnd - suffixes);
  store<u32>(output, u32(end - leaf), 4);
  pendingEnd = pending;
  suffixesEnd = suffixes;
  return (output = end);
}

/** A leaf ends when it is full, or halfway through what would otherwise leave a full leaf and a small one. */
function isLeafComplete(): bool {
  const count = u32(pendingEnd - pending) / PENDING_BYTES;
  const bytes = suffixesEnd - suffixes + count * ENTRY_OVERHEAD_BYTES;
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
  untilAnchor--;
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
