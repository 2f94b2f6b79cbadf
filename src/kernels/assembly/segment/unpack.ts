// Reads integers of `width` bits each, 0 to 32, laid end to end from the lowest bit of the first byte.
//
// Eight of them take `width` whole bytes, so each group of eight lies alike. A swizzle gives each lane the bytes that
// hold its integer. Lanes cannot shift by different amounts, so a multiplication lifts each integer to the same bit,
// and one shift and one mask finish all. Every step reaches up to 32 bytes past its input and its output.

/** A 32-bit lane holds this many bits after the 7 that may come before them in their first byte. */
const MAX_LANE_WIDTH: u32 = 25;

/** 2^(7 - n) for each lane's `n`, which must be from 0 to 7. `upperBytes` is 0x80 in all but a lane's low byte. */
function liftsTo7(shifts: v128, upperBytes: v128): v128 {
  const powers = i8x16(-128, 64, 32, 16, 8, 4, 2, 1, 0, 0, 0, 0, 0, 0, 0, 0);
  return i8x16.swizzle(powers, v128.or(shifts, upperBytes));
}

function unpackToBytes(packed: usize, count: usize, width: u32, values: usize): void {
  const firstBits = i16x8.mul(i16x8(0, 1, 2, 3, 4, 5, 6, 7), i16x8.splat(i16(width)));
  const picks = i16x8.add(i16x8.mul(i16x8.shr_u(firstBits, 3), i16x8.splat(0x0101)), i16x8.splat(0x0100));
  // Lifted to bit 8, an integer is the low bits of its lane's upper byte.
  const lifts = i16x8.shl(liftsTo7(v128.and(firstBits, i16x8.splat(7)), i16x8.splat(i16(0x8000))), 1);
  const mask = i8x16.splat(i8((u32(1) << width) - 1));
  for (const end = values + count; values < end; values += 16, packed += 2 * width) {
    const first = i16x8.mul(i8x16.swizzle(v128.load(packed), picks), lifts);
    const second = i16x8.mul(i8x16.swizzle(v128.load(packed + width), picks), lifts);
    v128.store(values, v128.and(i8x16.narrow_i16x8_u(i16x8.shr_u(first, 8), i16x8.shr_u(second, 8)), mask));
  }
}

function picks32(firstBits: v128): v128 {
  return i32x4.add(i32x4.mul(i32x4.shr_u(firstBits, 3), i32x4.splat(0x01010101)), i32x4.splat(0x03020100));
}

function lifts32(firstBits: v128): v128 {
  return liftsTo7(v128.and(firstBits, i32x4.splat(7)), i32x4.splat(0x80808000));
}

function fourLanes(at: usize, picks: v128, lifts: v128, mask: v128): v128 {
  return v128.and(i32x4.shr_u(i32x4.mul(i8x16.swizzle(v128.load(at), picks), lifts), 7), mask);
}

function unpackInLanes<T>(packed: usize, count: usize, width: u32, values: usize): void {
  const lowBits = i32x4.mul(i32x4(0, 1, 2, 3), i32x4.splat(width));
  // With an odd width, the fifth integer starts in the middle of a byte.
  const highBits = i32x4.add(lowBits, i32x4.splat((4 * width) & 7));
  const lowPicks = picks32(lowBits);
  const lowLifts = lifts32(lowBits);
  const highPicks = picks32(highBits);
  const highLifts = lifts32(highBits);
  const mask = i32x4.splat((1 << width) - 1);
  for (const end = values + count * sizeof<T>(); values < end; values += 8 * sizeof<T>(), packed += width) {
    const low = inline.always(fourLanes(packed, lowPicks, lowLifts, mask));
    const high = inline.always(fourLanes(packed + (width >> 1), highPicks, highLifts, mask));
    if (sizeof<T>() == 2) v128.store(values, i16x8.narrow_i32x4_u(low, high));
    else {
      v128.store(values, low);
      v128.store(values, high, 16);
    }
  }
}

function unpackWide(packed: usize, count: usize, width: usize, values: usize): void {
  const mask = (u64(1) << u64(width)) - 1;
  for (let index: usize = 0, bit: usize = 0; index < count; index++, bit += width) {
    store<u32>(values + 4 * index, u32((load<u64>(packed + (bit >> 3)) >> u64(bit & 7)) & mask));
  }
}

/** Gives each integer 1, 2 or 4 bytes, which must hold `width` bits. */
export function unpackBits(packed: usize, count: usize, width: u32, values: usize, valueBytes: u32): void {
  if (valueBytes == 1) unpackToBytes(packed, count, width, values);
  else if (valueBytes == 2) unpackInLanes<u16>(packed, count, width, values);
  else if (width <= MAX_LANE_WIDTH) unpackInLanes<u32>(packed, count, width, values);
  else unpackWide(packed, count, width, values);
}
