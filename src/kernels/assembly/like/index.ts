// LIKE over packed UTF-8 strings. A pattern is a list of 16-bit tokens: a literal byte, ANY_CHARACTER or ANY_RUN.

const ANY_CHARACTER = 256;
const ANY_RUN = 257;

function afterCharacter(at: usize): usize {
  const lead = i32(load<u8>(at));
  return at + (lead < 0x80 ? 1 : clz(~(lead << 24)));
}

/**
 * On a mismatch only the latest % needs to take one more character: whatever an earlier one could take, that one
 * can take instead. So the time is at most the string's length times the pattern's.
 */
function matches(at: usize, end: usize, token: usize, patternEnd: usize): bool {
  let afterRun: usize = 0;
  let runEnd: usize = 0;
  while (at < end) {
    const wanted = token < patternEnd ? i32(load<u16>(token)) : -1;
    if (wanted == ANY_RUN) {
      token += 2;
      if (token == patternEnd) return true;
      afterRun = token;
      runEnd = at;
    } else if (wanted == ANY_CHARACTER) {
      at = afterCharacter(at);
      token += 2;
    } else if (wanted == i32(load<u8>(at))) {
      at++;
      token += 2;
    } else if (afterRun != 0) {
      at = runEnd = afterCharacter(runEnd);
      token = afterRun;
    } else return false;
  }
  while (token < patternEnd && load<u16>(token) == ANY_RUN) token += 2;
  return token == patternEnd;
}

function isAt(at: usize, literal: usize, length: usize): bool {
  let same: usize = 0;
  let differences: i32;
  do {
    differences = i8x16.bitmask(i8x16.ne(v128.load(at + same), v128.load(literal + same)));
    same += usize(ctz(differences | 0x10000));
  } while (differences == 0 && same < length);
  return same >= length;
}

/** The first place from `at` on that holds the literal, or one past `last`. Three of its bytes rule out 32 places a step. */
function find(at: usize, last: usize, literal: usize, length: usize): usize {
  const toMiddle = length >> 1;
  const toFinal = length - 1;
  const first = v128.load8_splat(literal);
  const middle = v128.load8_splat(literal + toMiddle);
  const final = v128.load8_splat(literal + toFinal);
  for (; at <= last; at += 32) {
    const low = v128.and(
      v128.and(i8x16.eq(v128.load(at), first), i8x16.eq(v128.load(at + toMiddle), middle)),
      i8x16.eq(v128.load(at + toFinal), final),
    );
    const high = v128.and(
      v128.and(i8x16.eq(v128.load(at, 16), first), i8x16.eq(v128.load(at + toMiddle, 16), middle)),
      i8x16.eq(v128.load(at + toFinal, 16), final),
    );
    for (let hits = i8x16.bitmask(low) | (i8x16.bitmask(high) << 16); hits != 0; hits &= hits - 1) {
      if (inline.always(isAt(at + ctz(hits), literal, length))) return at + ctz(hits);
    }
  }
  return at;
}

/** The string from `index` on that holds the byte at `offset`, which one does. It looks at eight strings a step. */
function stringAt(offsets: usize, index: usize, offset: u32): usize {
  const wanted = i32x4.splat(offset);
  let passedCount: usize;
  do {
    const ends = offsets + (index << 2);
    const passed =
      i32x4.bitmask(i32x4.le_u(v128.load(ends, 4), wanted)) |
      (i32x4.bitmask(i32x4.le_u(v128.load(ends, 20), wanted)) << 4);
    passedCount = ctz(~passed);
    index += passedCount;
  } while (passedCount == 8);
  return index;
}

/**
 * Writes the strings that match to `bounds` as ranges, each a start and an end that count from `firstIndex`, and
 * returns the number of bounds. String `i` starts at `bytes + offsets[i]`. Every match must hold the `literalLength`
 * bytes of `literal`: searching all bytes for them at once spares most strings a visit, and with `isLiteralEnough` all.
 */
export function matchLike(
  bytes: usize,
  offsets: usize,
  count: usize,
  pattern: usize,
  patternLength: usize,
  literal: usize,
  literalLength: usize,
  isLiteralEnough: bool,
  firstIndex: u32,
  bounds: usize,
): usize {
  const byteLength = usize(load<u32>(offsets + (count << 2)));
  if (literalLength > byteLength) return 0;
  const last = bytes + byteLength - literalLength;
  let boundsEnd = bounds;
  let afterMatch = usize(-1);
  for (let index: usize = 0; index < count; index++) {
    let found = bytes + load<u32>(offsets + (index << 2));
    if (literalLength > 0) {
      found = inline.always(find(found, last, literal, literalLength));
      if (found > last) break;
      index = inline.always(stringAt(offsets, index, u32(found - bytes)));
    }
    const start = bytes + load<u32>(offsets + (index << 2));
    const end = bytes + load<u32>(offsets + (index << 2), 4);
    if (found + literalLength > end) continue;
    if (!isLiteralEnough && !matches(start, end, pattern, pattern + (patternLength << 1))) continue;
    // A start that would only continue the last range is written past the end.
    store<u32>(boundsEnd, firstIndex + u32(index));
    boundsEnd += usize(index != afterMatch) << 3;
    afterMatch = index + 1;
    store<u32>(boundsEnd - 4, firstIndex + u32(afterMatch));
  }
  return (boundsEnd - bounds) >> 2;
}
