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

/** The first place from `at` on where a literal could start, judged by its first and last byte, 16 places a step. */
function nextCandidate(at: usize, end: usize, first: v128, last: v128, lastOffset: usize): usize {
  for (; at + lastOffset < end; at += 16) {
    const hits = i8x16.bitmask(
      v128.and(i8x16.eq(v128.load(at), first), i8x16.eq(v128.load(at + lastOffset), last)),
    );
    if (hits != 0) return at + ctz(hits);
  }
  return end;
}

/**
 * Sets `matched[i]` to 1 for each string that matches, and leaves the others. String `i` starts at
 * `bytes + offsets[i]`. `literal` points at `literalLength` literal tokens inside the pattern, which every match
 * must hold: searching all bytes for them at once spares most strings a visit.
 */
export function matchLike(
  bytes: usize,
  offsets: usize,
  count: usize,
  pattern: usize,
  patternLength: usize,
  literal: usize,
  literalLength: usize,
  matched: usize,
): void {
  const bytesEnd = bytes + load<u32>(offsets + (count << 2));
  const lastOffset = literalLength > 0 ? literalLength - 1 : 0;
  const first = i8x16.splat(load<i8>(literal));
  const last = i8x16.splat(load<i8>(literal + (lastOffset << 1)));
  for (let index: usize = 0; index < count; index++) {
    if (literalLength > 0) {
      const candidate = nextCandidate(
        bytes + load<u32>(offsets + (index << 2)),
        bytesEnd,
        first,
        last,
        lastOffset,
      );
      if (candidate >= bytesEnd) return;
      while (bytes + load<u32>(offsets + (index << 2), 4) <= candidate) index++;
    }
    const entry = offsets + (index << 2);
    if (
      matches(bytes + load<u32>(entry), bytes + load<u32>(entry, 4), pattern, pattern + (patternLength << 1))
    ) {
      store<u8>(matched + index, 1);
    }
  }
}
