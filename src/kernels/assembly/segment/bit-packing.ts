// Integers of `width` bits each, 0 to 32, laid end to end from the lowest bit of the first byte. Every step
// stores a whole 64-bit word, without a branch, and so reaches up to 8 bytes past the packed bytes.

function packAs<T>(values: usize, count: usize, width: u64, packed: usize): void {
  const mask = (u64(1) << width) - 1;
  let word: u64 = 0;
  let filled: u64 = 0;
  for (let index: usize = 0; index < count; index++) {
    word |= (u64(load<T>(values + index * sizeof<T>())) & mask) << filled;
    filled += width;
    store<u64>(packed, word);
    packed += usize(filled >> 3);
    word >>= filled & ~7;
    filled &= 7;
  }
}

/** Packs the low `width` bits of values that take 1, 2 or 4 bytes each. */
export function packBits(values: usize, valueBytes: u32, count: usize, width: u32, packed: usize): void {
  if (valueBytes == 1) packAs<u8>(values, count, width, packed);
  else if (valueBytes == 2) packAs<u16>(values, count, width, packed);
  else packAs<u32>(values, count, width, packed);
}

/** Makes one byte of each two, the first in its low `width` bits. Zeroes 32 bytes past them. */
function joinBytes(bytes: usize, count: usize, width: u32): void {
  const lowBytes = i16x8.splat(0xff);
  memory.fill(bytes + count, 0, 32);
  for (let at: usize = 0; at < count; at += 32) {
    const first = v128.load(bytes + at);
    const second = v128.load(bytes + at, 16);
    const low = v128.and(v128.or(first, i16x8.shr_u(first, 8 - width)), lowBytes);
    const high = v128.and(v128.or(second, i16x8.shr_u(second, 8 - width)), lowBytes);
    v128.store(bytes + (at >> 1), i8x16.narrow_i16x8_u(low, high));
  }
}

/** Packs bytes that hold 1, 2 or 4 bits each, in place: the reverse of `unfoldBytes`. */
export function foldBytes(bytes: usize, count: usize, width: u32): void {
  for (; width < 8; width *= 2, count = (count + 1) >> 1) joinBytes(bytes, count, width);
}

/** Replaces 16-bit values below 256 by bytes. */
export function narrowToBytes(values: usize, count: usize): void {
  for (let at: usize = 0; at < count; at += 16) {
    v128.store(values + at, i8x16.narrow_i16x8_u(v128.load(values + 2 * at), v128.load(values + 2 * at, 16)));
  }
}

function greatestOf<T>(values: usize, count: usize): u32 {
  const end = values + count * sizeof<T>();
  let lanes = i64x2.splat(0);
  v128.store(end, lanes);
  for (let at = values; at < end; at += 16) lanes = v128.max<T>(lanes, v128.load(at));
  v128.store(end, lanes);
  let greatest: u32 = 0;
  for (let at = end; at < end + 16; at += sizeof<T>()) greatest = max(greatest, u32(load<T>(at)));
  return greatest;
}

/** Overwrites 16 bytes past the values. */
export function greatestValue(values: usize, valueBytes: u32, count: usize): u32 {
  if (valueBytes == 1) return greatestOf<u8>(values, count);
  return valueBytes == 2 ? greatestOf<u16>(values, count) : greatestOf<u32>(values, count);
}

function ascendsAs<T>(values: usize, count: usize): bool {
  for (let at = values; at + sizeof<T>() < values + count * sizeof<T>(); at += sizeof<T>()) {
    if (load<T>(at) > load<T>(at, sizeof<T>())) return false;
  }
  return true;
}

/** Whether no value is less than the one before it. */
export function ascends(values: usize, valueBytes: u32, count: usize): bool {
  if (valueBytes == 1) return ascendsAs<u8>(values, count);
  return valueBytes == 2 ? ascendsAs<u16>(values, count) : ascendsAs<u32>(values, count);
}
