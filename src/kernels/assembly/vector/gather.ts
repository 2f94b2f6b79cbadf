// Choosing rows. A list of rows is 32-bit integers.
import { LIFT } from '../packing/lift';

/** out[i] = from[rows[i]]. Four rows a step, to spread the loop's own cost. */
function gather<Value>(from: usize, rows: usize, count: usize, out: usize): void {
  const size = sizeof<Value>();
  let index: usize = 0;
  for (; index + 4 <= count; index += 4) {
    const at = rows + (index << 2);
    const to = out + index * size;
    store<Value>(to, load<Value>(from + usize(load<u32>(at)) * size));
    store<Value>(to + size, load<Value>(from + usize(load<u32>(at, 4)) * size));
    store<Value>(to + 2 * size, load<Value>(from + usize(load<u32>(at, 8)) * size));
    store<Value>(to + 3 * size, load<Value>(from + usize(load<u32>(at, 12)) * size));
  }
  for (; index < count; index++) {
    store<Value>(out + index * size, load<Value>(from + usize(load<u32>(rows + (index << 2))) * size));
  }
}

export function gather8(from: usize, rows: usize, count: usize, out: usize): void {
  gather<u8>(from, rows, count, out);
}

export function gather16(from: usize, rows: usize, count: usize, out: usize): void {
  gather<u16>(from, rows, count, out);
}

export function gather32(from: usize, rows: usize, count: usize, out: usize): void {
  gather<u32>(from, rows, count, out);
}

export function gather64(from: usize, rows: usize, count: usize, out: usize): void {
  gather<u64>(from, rows, count, out);
}

/** Lists the `count` rows from `first` on. */
export function countUp(first: i32, count: usize, out: usize): void {
  const step = i32x4.splat(4);
  let four = i32x4.add(i32x4.splat(first), i32x4(0, 1, 2, 3));
  for (let at: usize = 0; at < count << 2; at += 16) {
    v128.store(out + at, four);
    four = i32x4.add(four, step);
  }
}

/** For each mask of four lanes, the numbers of those that are set, as a byte each. */
const SET_LANES = memory.data<u32>([
  0, 0, 0x01, 0x0100, 0x02, 0x0200, 0x0201, 0x020100, 0x03, 0x0300, 0x0301, 0x030100, 0x0302, 0x030200,
  0x030201, 0x03020100,
]);

function widenBytes(at: usize): v128 {
  return i32x4.extend_low_i16x8_u(i16x8.extend_low_i8x16_u(v128.load32_zero(at)));
}

/** Lists the rows whose value is from `least` to `greatest`, without a branch that could be mispredicted. */
function listBetween<Value>(values: usize, count: usize, least: i32, greatest: i32, out: usize): usize {
  const span = u32(greatest - least);
  const lows = i32x4.splat(least);
  const spans = i32x4.splat(span);
  const step = i32x4.splat(4);
  let firsts = i32x4.splat(0);
  let to = out;
  let row: usize = 0;
  for (; row + 4 <= count; row += 4) {
    const at = values + row * sizeof<Value>();
    const four = sizeof<Value>() == 1 ? inline.always(widenBytes(at)) : v128.load(at);
    const mask = i32x4.bitmask(i32x4.le_u(i32x4.sub(four, lows), spans));
    v128.store(to, i32x4.add(firsts, inline.always(widenBytes(SET_LANES + (usize(mask) << 2)))));
    to += usize(popcnt(mask)) << 2;
    firsts = i32x4.add(firsts, step);
  }
  for (; row < count; row++) {
    store<u32>(to, row);
    to += usize(u32(i32(load<Value>(values + row * sizeof<Value>())) - least) <= span) << 2;
  }
  return (to - out) >> 2;
}

export function listBetween8(values: usize, count: usize, least: i32, greatest: i32, out: usize): usize {
  return listBetween<u8>(values, count, least, greatest, out);
}

export function listBetween32(values: usize, count: usize, least: i32, greatest: i32, out: usize): usize {
  return listBetween<i32>(values, count, least, greatest, out);
}

function packOffset<Offset>(value: f64, place: u32, low: f64, out: usize): void {
  store<Offset>(out + usize(place) * sizeof<Offset>(), u32(reinterpret<u64>(value - low + LIFT)));
}

function packAll<Offset>(values: usize, places: usize, count: usize, low: f64, out: usize): void {
  const end = places + (count << 2);
  for (; places + 16 <= end; places += 16, values += 32) {
    inline.always(packOffset<Offset>(load<f64>(values), load<u32>(places), low, out));
    inline.always(packOffset<Offset>(load<f64>(values, 8), load<u32>(places, 4), low, out));
    inline.always(packOffset<Offset>(load<f64>(values, 16), load<u32>(places, 8), low, out));
    inline.always(packOffset<Offset>(load<f64>(values, 24), load<u32>(places, 12), low, out));
  }
  for (; places < end; places += 4, values += 8)
    packOffset<Offset>(load<f64>(values), load<u32>(places), low, out);
}

/** Stores each double's distance from `low`, which must be an integer that fits, in `width` bytes at its place. */
export function packOffsets(
  values: usize,
  places: usize,
  count: usize,
  low: f64,
  width: usize,
  out: usize,
): void {
  if (width == 1) packAll<u8>(values, places, count, low, out);
  else if (width == 2) packAll<u16>(values, places, count, low, out);
  else packAll<u32>(values, places, count, low, out);
}
