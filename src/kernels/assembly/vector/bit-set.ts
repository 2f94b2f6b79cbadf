// A set of slots, with a bit for each. Slot -1 stands for a key that has none.
//
// A ranked set is pairs of 32-bit words: 32 slots' bits, then how many slots before them are in the set. So one
// cache line tells both whether a slot is a member and which member it is. The pair before the first is zero.
import { SIGNED_LIFT } from '../packing/lift';

function addMember(words: usize, strideShift: u32, slot: u32): void {
  const word = words + ((slot >> 5) << strideShift);
  store<u32>(word, load<u32>(word) | (1 << slot));
}

/** Four slots a step, to spread the loop's own cost. */
function addAll(words: usize, strideShift: u32, slots: usize, count: usize): void {
  const end = slots + (count << 2);
  for (; slots + 16 <= end; slots += 16) {
    inline.always(addMember(words, strideShift, load<u32>(slots)));
    inline.always(addMember(words, strideShift, load<u32>(slots, 4)));
    inline.always(addMember(words, strideShift, load<u32>(slots, 8)));
    inline.always(addMember(words, strideShift, load<u32>(slots, 12)));
  }
  for (; slots < end; slots += 4) addMember(words, strideShift, load<u32>(slots));
}

/** The slots must not be -1. `strideShift` is 2 for a plain set and 3 for a ranked one. */
export function addMembers(words: usize, strideShift: u32, slots: usize, count: usize): void {
  if (strideShift == 2) inline.always(addAll(words, 2, slots, count));
  else inline.always(addAll(words, 3, slots, count));
}

/** For a plain set that has nearly all the slots already, whose words are then only read. Returns how many were new. */
export function addFewMembers(words: usize, slots: usize, count: usize): u32 {
  let added: u32 = 0;
  for (let at = slots; at < slots + (count << 2); at += 4) {
    const slot = load<u32>(at);
    const word = words + ((slot >> 5) << 2);
    if ((load<u32>(word) >> slot) & 1) continue;
    store<u32>(word, load<u32>(word) | (1 << slot));
    added++;
  }
  return added;
}

/** Fills in a ranked set's counts, and returns its size. */
export function rankMembers(pairs: usize, pairCount: usize): u32 {
  let size: u32 = 0;
  for (let at = pairs; at < pairs + (pairCount << 3); at += 8) {
    store<u32>(at, size, 4);
    size += popcnt(load<u32>(at));
  }
  return size;
}

/** Each slot's number among the members of a ranked set, or -1. */
export function findMembers(pairs: usize, slots: usize, count: usize, out: usize): void {
  for (let at: usize = 0; at < count << 2; at += 4) {
    const slot = load<i32>(slots + at);
    const pair = pairs + ((slot >> 5) << 3);
    // Moves the slot's bit to the top, which drops those after it.
    const bits = load<i32>(pair) << (31 - slot);
    store<i32>(out + at, ((load<i32>(pair, 4) + popcnt(bits)) & (bits >> 31)) - 1);
  }
}

/** Lists the rows whose slot is in a plain set, and returns how many there are. */
export function listRowsOfMembers(words: usize, slots: usize, count: usize, out: usize): usize {
  let to = out;
  for (let row: usize = 0; row < count; row++) {
    const slot = load<u32>(slots + (row << 2));
    store<u32>(to, row);
    to += ((load<u32>(words + ((slot >> 5) << 2)) >> slot) & 1) << 2;
  }
  return (to - out) >> 2;
}

/** Lists the members of a plain set, ascending, and returns how many there are. */
export function listMembers(words: usize, wordCount: usize, firstSlot: usize, out: usize): usize {
  let to = out;
  for (let index: usize = 0; index < wordCount; index++) {
    for (let word = load<u32>(words + (index << 2)); word != 0; word &= word - 1) {
      store<u32>(to, firstSlot + (index << 5) + ctz(word));
      to += 4;
    }
  }
  return (to - out) >> 2;
}

/** Folds integers into the slots up to `mask`: their distance from `low` if that fits, and otherwise any slot. */
export function foldSlots32(values: usize, count: usize, low: f64, mask: i32, out: usize): void {
  const lows = i32x4.splat(i32(i64(low)));
  const masks = i32x4.splat(mask);
  for (let at: usize = 0; at < count << 2; at += 16) {
    v128.store(out + at, v128.and(i32x4.sub(v128.load(values + at), lows), masks));
  }
}

/** A value too far from `low` to be lifted exactly still gets the same slot each time. */
export function foldSlots64(values: usize, count: usize, low: f64, mask: i32, out: usize): void {
  const shift = f64x2.splat(SIGNED_LIFT - low);
  const masks = i32x4.splat(mask);
  for (let at: usize = 0; at < count << 2; at += 16) {
    const first = f64x2.add(v128.load(values + (at << 1)), shift);
    const second = f64x2.add(v128.load(values + (at << 1), 16), shift);
    v128.store(out + at, v128.and(i32x4.shuffle(first, second, 0, 2, 4, 6), masks));
  }
}
