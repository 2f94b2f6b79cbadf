// Short byte strings, a SIMD vector at a time. All of these read past a string's end, into its block's slack.

export function u32At(array: usize, index: usize): u32 {
  return load<u32>(array + (index << 2));
}

export function setU32(array: usize, index: usize, value: u32): void {
  store<u32>(array + (index << 2), value);
}

/** Writes up to 32 bytes past the copy's end. Most strings take no loop, which saves a mispredicted branch. */
export function copyLoosely(target: usize, source: usize, length: usize): void {
  const first = v128.load(source);
  const second = v128.load(source, 16);
  v128.store(target, first);
  v128.store(target, second, 16);
  for (let at: usize = 32; at < length; at += 16) v128.store(target + at, v128.load(source + at));
}

/** How many of the first `limit` bytes two strings share. */
export function commonLength(left: usize, right: usize, limit: usize): usize {
  let at: usize = 0;
  let differences: i32;
  do {
    differences =
      i8x16.bitmask(i8x16.ne(v128.load(left + at), v128.load(right + at))) |
      (i8x16.bitmask(i8x16.ne(v128.load(left + at, 16), v128.load(right + at, 16))) << 16);
    at += usize(ctz(differences));
  } while (differences == 0 && at < limit);
  return min(at, limit);
}

/** Negative, zero or positive as `left` sorts before, with or after `right`. */
export function compareBytes(left: usize, leftLength: usize, right: usize, rightLength: usize): i32 {
  const limit = min(leftLength, rightLength);
  const common = inline.always(commonLength(left, right, limit));
  const byByte = i32(load<u8>(left + common)) - i32(load<u8>(right + common));
  return select<i32>(byByte, i32(leftLength > rightLength) - i32(leftLength < rightLength), common < limit);
}
