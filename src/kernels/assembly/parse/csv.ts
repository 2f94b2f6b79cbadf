// Splits CSV into fields, then copies each column's fields end to end.
//
//   field    u32 start, u32 end. The quotes around it lie outside; the end's top bits are QUOTED and ESCAPED.
//   record   u32 next record's address, field count, line breaks, problem, field with the problem
//   fault    u32 problem, line, field (for WRONG_WIDTH, the field count), start, end
//   summary  u32 address reached, rows, faults, lines
import { findInvalidUtf8 } from './utf8';

const QUOTE: u8 = 0x22;
const SPACE: u8 = 0x20;
const LINE_FEED: u8 = 0x0a;
const RETURN: u8 = 0x0d;
const RETURN_AND_LINE_FEED: u16 = 0x0a0d;

export const QUOTED: u32 = 1 << 31;
/** The field holds doubled quotes. */
const ESCAPED: u32 = 1 << 30;
const ADDRESS: u32 = ESCAPED - 1;

// Problems, as `CsvProblem` numbers them.
const WRONG_WIDTH = 1;
const TEXT_AFTER_QUOTE = 2;
const UNCLOSED_QUOTE = 3;
const INVALID_UTF8 = 4;

let delimiter: u8 = 0;
let trims = false;
let hasQuoting = true;
/** Whether the input ends where the chunk does. */
let isLast = false;

// What `splitRecord` found, beside its result.
let fieldCount: u32 = 0;
let lineBreaks: u32 = 0;
let problem = 0;
let problemField: u32 = 0;
let quoteFlags: u32 = 0;

export function setDialect(delimiterByte: u8, trimsSpaces: bool, takesQuotes: bool, isLastChunk: bool): void {
  delimiter = delimiterByte;
  trims = trimsSpaces;
  hasQuoting = takesQuotes;
  isLast = isLastChunk;
}

/** The first `wanted` byte or line break from `at` on. The line feed that lies after the chunk stops the search. */
function findByteOrBreak(at: usize, wanted: v128): usize {
  let found: i32;
  do {
    const bytes = v128.load(at);
    const breaks = v128.or(i8x16.eq(bytes, i8x16.splat(LINE_FEED)), i8x16.eq(bytes, i8x16.splat(RETURN)));
    found = i8x16.bitmask(v128.or(breaks, i8x16.eq(bytes, wanted)));
    at += 16;
  } while (found == 0);
  return at - 16 + ctz(found);
}

function skipSpaces(at: usize): usize {
  while (load<u8>(at) == SPACE && delimiter != SPACE) at++;
  return at;
}

/** The quote that closes a field whose content starts at `at`, or `end`. */
function findClosingQuote(at: usize, end: usize): usize {
  quoteFlags = QUOTED;
  for (; at < end; at++) {
    at = inline.always(findByteOrBreak(at, i8x16.splat(QUOTE)));
    if (at >= end) break;
    const byte = load<u8>(at);
    if (byte != QUOTE) {
      if (byte == LINE_FEED || load<u8>(at, 1) != LINE_FEED) lineBreaks++;
    } else if (load<u8>(at, 1) == QUOTE) {
      quoteFlags = QUOTED | ESCAPED;
      at++;
    } else return at;
  }
  return end;
}

function noteProblem(kind: i32, field: u32): void {
  if (problem != 0) return;
  problem = kind;
  problemField = field;
}

/** Writes a record's first `capacity` fields. Returns the next record's address, or 0 if this one is cut off. */
function splitRecord(at: usize, end: usize, fields: usize, capacity: u32): usize {
  const delimiters = i8x16.splat(delimiter);
  let count: u32 = 0;
  lineBreaks = 1;
  problem = 0;
  do {
    if (trims) at = skipSpaces(at);
    let start = at;
    let stop: usize;
    if (load<u8>(at) == QUOTE && hasQuoting) {
      const closing = findClosingQuote(++start, end);
      stop = closing | quoteFlags;
      if (closing == end) {
        noteProblem(UNCLOSED_QUOTE, count);
        at = end;
      } else {
        const after = inline.always(skipSpaces(closing + 1));
        at = inline.always(findByteOrBreak(after, delimiters));
        if (at != after) noteProblem(TEXT_AFTER_QUOTE, count);
      }
    } else {
      stop = at = inline.always(findByteOrBreak(at, delimiters));
      if (trims) while (stop > start && load<u8>(stop - 1) == SPACE) stop--;
    }
    if (count < capacity) store<u64>(fields + (count << 3), u64(start) | (u64(stop) << 32));
    count++;
  } while (load<u8>(at++) == delimiter);
  fieldCount = count;
  if (at > end) return isLast ? end : 0;
  if (load<u8>(at - 1) != RETURN) return at;
  // A return that ends the chunk may be the first half of a line break.
  if (at == end) return isLast ? end : 0;
  return load<u8>(at) == LINE_FEED ? at + 1 : at;
}

/** A bit for each of 16 bytes that is a quote or a line break. */
function stopBits(bytes: v128): u64 {
  const breaks = v128.or(i8x16.eq(bytes, i8x16.splat(LINE_FEED)), i8x16.eq(bytes, i8x16.splat(RETURN)));
  return u64(i8x16.bitmask(v128.or(breaks, i8x16.eq(bytes, i8x16.splat(QUOTE)))));
}

/**
 * Splits a row of `width` fields with no quote in it, and returns the address of its line break; or 0 for any
 * other record. It finds the delimiters of 48 bytes at once, so no branch depends on the length of a field.
 */
function splitPlainRow(at: usize, delimiters: v128, fields: usize, width: u32): usize {
  const lastField = fields + ((width - 1) << 3);
  let stops: u64;
  store<u32>(fields, at);
  do {
    const first = v128.load(at);
    const second = v128.load(at, 16);
    const third = v128.load(at, 32);
    stops =
      inline.always(stopBits(first)) |
      (inline.always(stopBits(second)) << 16) |
      (inline.always(stopBits(third)) << 32);
    let found =
      u64(i8x16.bitmask(i8x16.eq(first, delimiters))) |
      (u64(i8x16.bitmask(i8x16.eq(second, delimiters))) << 16) |
      (u64(i8x16.bitmask(i8x16.eq(third, delimiters))) << 32);
    for (found &= (stops - 1) & ~stops; found != 0; found &= found - 1) {
      if (fields == lastField) return 0;
      const stop = at + usize(ctz(found));
      store<u32>(fields, stop, 4);
      store<u32>(fields, stop + 1, 8);
      fields += 8;
    }
    at += 48;
  } while (stops == 0);
  const stop = at - 48 + usize(ctz(stops));
  store<u32>(fields, stop, 4);
  return fields == lastField && load<u8>(stop) != QUOTE ? stop : 0;
}

/** Splits one record of any width, and describes it in `record`. */
export function scanRecord(at: usize, end: usize, fields: usize, capacity: u32, record: usize): void {
  store<u8>(end, LINE_FEED);
  store<u32>(record, splitRecord(at, end, fields, capacity));
  store<u32>(record, fieldCount, 4);
  store<u32>(record, lineBreaks, 8);
  store<u32>(record, problem, 12);
  store<u32>(record, problemField, 16);
}

/** Whether the fields from `first` up to `count` are all empty and unquoted. */
function areEmpty(fields: usize, first: u32, count: u32): bool {
  for (let field = fields + (first << 3); field < fields + (count << 3); field += 8) {
    if (load<u32>(field) != load<u32>(field, 4)) return false;
  }
  return true;
}

function fieldHolding(fields: usize, count: u32, address: usize): u32 {
  let field: u32 = 0;
  while (field + 1 < count && usize(load<u32>(fields + (field << 3), 8)) <= address) field++;
  return field;
}

/**
 * Splits whole records into rows of `width` fields, and lists those that are no such row as faults. A record
 * may have up to `spareFields` more if they are empty. `lines` gets each row's line, counted from 0.
 */
export function scanRows(
  at: usize,
  end: usize,
  width: u32,
  spareFields: u32,
  skipsEmptyRows: bool,
  fields: usize,
  lines: usize,
  maxRows: u32,
  faults: usize,
  maxFaults: u32,
  summary: usize,
): void {
  store<u8>(end, LINE_FEED);
  const capacity = width + spareFields;
  let invalid = findInvalidUtf8(at, end);
  let rowCount: u32 = 0;
  let faultCount: u32 = 0;
  let line: u32 = 0;
  const delimiters = i8x16.splat(delimiter);
  const mayBePlain = !trims && spareFields == 0;
  let triesPlain = mayBePlain;
  while (at < end && rowCount < maxRows && faultCount < maxFaults) {
    const stop = triesPlain ? inline.always(splitPlainRow(at, delimiters, fields, width)) : 0;
    // A row shorter than its width may be empty, and one at the chunk's end may be cut off.
    if (stop >= at + width && stop + 1 < invalid) {
      store<u32>(lines + (rowCount++ << 2), line++);
      fields += width << 3;
      at = stop + 1 + usize(load<u16>(stop) == RETURN_AND_LINE_FEED);
      continue;
    }
    quoteFlags = 0;
    const next = splitRecord(at, end, fields, capacity);
    // Quotes in one row make them likely in the next.
    triesPlain = quoteFlags == 0 && mayBePlain;
    if (next == 0) break;
    const count = fieldCount;
    const isEmpty = count <= capacity && inline.always(areEmpty(fields, 0, count));
    const isBlankLine = width > 1 && count == 1 && (isEmpty || isAllSpaces(fields));
    if (invalid < next) {
      noteProblem(INVALID_UTF8, fieldHolding(fields, min(count, capacity), invalid));
      invalid = findInvalidUtf8(next, end);
    }
    if (count != width && (count < width || count > capacity || !areEmpty(fields, width, count))) {
      noteProblem(WRONG_WIDTH, count);
    }
    if (!isBlankLine && !(isEmpty && skipsEmptyRows)) {
      if (problem == 0) {
        store<u32>(lines + (rowCount++ << 2), line);
        fields += width << 3;
      } else {
        v128.store(faults, i32x4(problem, line, problemField, i32(at)));
        store<u32>(faults, next, 16);
        faults += 20;
        faultCount++;
      }
    }
    line += lineBreaks;
    at = next;
  }
  v128.store(summary, i32x4(i32(at), rowCount, faultCount, line));
}

function isAllSpaces(field: usize): bool {
  return skipSpaces(load<u32>(field)) == usize(load<u32>(field, 4));
}

/** Copies a field with each doubled quote as one. Returns the end of the copy. */
function copyEscaped(from: usize, stop: usize, to: usize): usize {
  while (from < stop) {
    const byte = load<u8>(from);
    store<u8>(to++, byte);
    from += byte == QUOTE ? 2 : 1;
  }
  return to;
}

/** Packs one column, whose first field is at `field`, into `bytes` and `offsets`. Returns its count of NULLs. */
export function gatherColumn(
  field: usize,
  width: u32,
  rowCount: u32,
  bytes: usize,
  offsets: usize,
  nulls: usize,
): u32 {
  let to = bytes;
  let nullCount: u32 = 0;
  store<u32>(offsets, 0);
  for (let row: u32 = 0; row < rowCount; row++, field += width << 3) {
    const start = load<u32>(field);
    const flaggedStop = load<u32>(field, 4);
    const length = (flaggedStop & ADDRESS) - start;
    if (flaggedStop & ESCAPED) {
      to = copyEscaped(start, start + length, to);
    } else {
      // Whole vectors overrun the field, which the next one mends. Most fields then take no branch.
      v128.store(to, v128.load(start));
      v128.store(to, v128.load(start, 16), 16);
      for (let done: u32 = 32; done < length; done += 16) v128.store(to + done, v128.load(start + done));
      to += length;
    }
    const isNull = u32(flaggedStop == start);
    store<u8>(nulls + row, isNull);
    nullCount += isNull;
    store<u32>(offsets + (row << 2), to - bytes, 4);
  }
  return nullCount;
}

/** A bit for each of the 64 bytes from `at` that equals `wanted`. */
function bitsOf(at: usize, wanted: v128): u64 {
  return (
    u64(i8x16.bitmask(i8x16.eq(v128.load(at), wanted))) |
    (u64(i8x16.bitmask(i8x16.eq(v128.load(at, 16), wanted))) << 16) |
    (u64(i8x16.bitmask(i8x16.eq(v128.load(at, 32), wanted))) << 32) |
    (u64(i8x16.bitmask(i8x16.eq(v128.load(at, 48), wanted))) << 48)
  );
}

/** Sets each bit at which an odd number of bits are set, itself and those below counted. */
function runningParity(bits: u64): u64 {
  bits ^= bits << 1;
  bits ^= bits << 2;
  bits ^= bits << 4;
  bits ^= bits << 8;
  bits ^= bits << 16;
  return bits ^ (bits << 32);
}

/** Whether `skipRegularRecords` stopped at a quote that it could not account for. */
let metStrayQuote = false;

/**
 * Passes whole records without splitting them, and returns the address after the last. A line break ends a record
 * if an even number of quotes precede it, as long as every odd quote starts a field or doubles the one before.
 */
function skipRegularRecords(at: usize, end: usize): usize {
  let reached = at;
  // All ones within quotes.
  let carriedInside: u64 = 0;
  let carriedBoundary: u64 = 1;
  metStrayQuote = false;
  for (; at < end && !metStrayQuote; at += 64) {
    const isOwn = select<u64>(-1, (u64(1) << u64(end - at)) - 1, end - at >= 64);
    const quotes = hasQuoting ? inline.always(bitsOf(at, i8x16.splat(QUOTE))) & isOwn : 0;
    let breaks =
      (inline.always(bitsOf(at, i8x16.splat(LINE_FEED))) | inline.always(bitsOf(at, i8x16.splat(RETURN)))) &
      isOwn;
    if (quotes | carriedInside) {
      const inside = inline.always(runningParity(quotes)) ^ carriedInside;
      const boundaries = quotes | breaks | inline.always(bitsOf(at, i8x16.splat(delimiter)));
      const strays = quotes & inside & ~((boundaries << 1) | carriedBoundary);
      metStrayQuote = strays != 0;
      breaks &= ~inside & (strays - 1) & ~strays;
      carriedInside = u64(i64(inside) >> 63);
    }
    const last = load<u8>(at, 63);
    carriedBoundary = u64((last == delimiter) | (last == QUOTE) | (last == LINE_FEED) | (last == RETURN));
    reached = select<usize>(at + 64 - usize(clz(breaks)), reached, breaks != 0);
  }
  return reached;
}

/** The end of the last whole record, as `scanRows` would find it if more input followed. `at` starts a record. */
export function findRecordsEnd(at: usize, end: usize): usize {
  // A return that ends the chunk may be the first half of a line break.
  const sureEnd = end - usize(load<u8>(end - 1) == RETURN);
  store<u8>(end, LINE_FEED);
  while (at < end) {
    at = skipRegularRecords(at, sureEnd);
    const next = metStrayQuote ? splitRecord(at, end, 0, 0) : 0;
    if (next == 0) break;
    at = next;
  }
  return at;
}
