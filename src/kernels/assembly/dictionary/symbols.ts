// Compression with a table of up to 255 symbols of 1 to 8 bytes, in the manner of FSST. Compressed text is a
// byte for each symbol; 255 says that the next byte stands for itself.
//
//   table   = 256 symbols of 8 bytes, padded with zeros; 256 lengths of 1 byte, 0 for an unused symbol
//   encoder = 1,024 slots for symbols of 3 bytes or more, by a hash of their first 3;
//             the best match for each of the 65,536 pairs of bytes; the match for each single byte
//   slot    = symbol: u64, match: u32, the bits of a u64 that lie past the symbol: u32
//   match   = u16: the symbol's number in the low byte and its length in the high byte
import { setU32, u32At } from './bytes';

const ESCAPE: u32 = 255;
const LENGTHS: usize = 256 * 8;
export const TABLE_BYTES: usize = LENGTHS + 256;
const SLOT_BITS: u32 = 10;
const PAIRS: usize = 16 << SLOT_BITS;
const SINGLES: usize = PAIRS + 2 * 65536;
/** A length that no rest of a string can satisfy. */
const EMPTY_SLOT: u32 = 9 << 8;

function slotOf(encoder: usize, word: u64): usize {
  return encoder + ((((u32(word) << 8) * 0x9e3779b1) >> (32 - SLOT_BITS)) << 4);
}

/** Where two long symbols want one slot, the earlier in the table has it. */
export function buildEncoder(table: usize, encoder: usize): void {
  for (let slot = encoder; slot < encoder + PAIRS; slot += 16) store<u32>(slot, EMPTY_SLOT, 8);
  for (let byte: usize = 0; byte < 256; byte++) store<u16>(encoder + SINGLES + (byte << 1), ESCAPE | 256);
  for (let number: u32 = 0; number < ESCAPE; number++) {
    const byte = usize(load<u8>(table + (number << 3)));
    if (load<u8>(table + number, LENGTHS) == 1) store<u16>(encoder + SINGLES + (byte << 1), number | 256);
  }
  for (let row = encoder + PAIRS; row < encoder + SINGLES; row += 512)
    memory.copy(row, encoder + SINGLES, 512);
  for (let number: u32 = 0; number < ESCAPE; number++) {
    const symbol = load<u64>(table + (number << 3));
    const length = u32(load<u8>(table + number, LENGTHS));
    const slot = slotOf(encoder, symbol);
    if (length == 2) store<u16>(encoder + PAIRS + (usize(symbol) << 1), number | 512);
    if (length > 2 && load<u32>(slot, 8) == EMPTY_SLOT) {
      store<u64>(slot, symbol);
      store<u32>(slot, number | (length << 8), 8);
      store<u32>(slot, 64 - (length << 3), 12);
    }
  }
}

/** Compresses into at most twice the bytes, and returns the end of the output. No match takes a branch. */
export function compress(encoder: usize, source: usize, length: usize, target: usize): usize {
  const end = source + length;
  while (source + 1 < end) {
    const word = load<u64>(source);
    const slot = slotOf(encoder, word);
    const long = load<u32>(slot, 8);
    const ignoredBits = u64(load<u32>(slot, 12));
    const mismatch = (word ^ load<u64>(slot)) << ignoredBits;
    const fits = u32(mismatch == 0) & u32(long >> 8 <= min<u32>(u32(end - source), 8));
    const short = u32(load<u16>(encoder + ((usize(word) & 0xffff) << 1), PAIRS));
    const match = short ^ ((short ^ long) & -fits);
    store<u8>(target, match);
    store<u8>(target, u32(word), 1);
    target += 1 + usize((match & 255) == ESCAPE);
    source += match >> 8;
  }
  const byte = u32(load<u8>(source));
  const number = u32(load<u8>(encoder + (byte << 1), SINGLES));
  store<u8>(target, number);
  store<u8>(target, byte, 1);
  return target + usize(source < end) * (1 + usize(number == ESCAPE));
}

/** Compresses each of some packed strings on its own, for training. */
export function compressStrings(
  encoder: usize,
  origin: usize,
  offsets: usize,
  count: u32,
  target: usize,
  targetOffsets: usize,
): void {
  let end = target;
  setU32(targetOffsets, 0, 0);
  for (let index: u32 = 0; index < count; index++) {
    const offset = u32At(offsets, index);
    end = compress(encoder, origin + offset, u32At(offsets, index + 1) - offset, end);
    setU32(targetOffsets, index + 1, u32(end - target));
  }
}

/** Expands compressed text, and returns the end of the output. */
export function expand(table: usize, source: usize, length: usize, target: usize): usize {
  for (let at: usize = 0; at < length; at++) {
    const number = u32(load<u8>(source + at));
    if (number != ESCAPE) {
      store<u64>(target, load<u64>(table + (number << 3)));
      target += usize(load<u8>(table + number, LENGTHS));
    } else {
      store<u8>(target++, load<u8>(source + ++at));
    }
  }
  return target;
}

/** Leaves are read with the table at a fixed address, which saves two additions a symbol. */
export const READ_TABLE = memory.data(i32(TABLE_BYTES), 16);

function expandSymbol(number: usize, target: usize): usize {
  store<u64>(target, load<u64>(number << 3, READ_TABLE));
  return target + usize(load<u8>(number, READ_TABLE + LENGTHS));
}

/**
 * `expand` by `READ_TABLE` for many strings in one loop: `addresses` receives the output's address for each symbol's
 * position and for the end. Eight symbols without an escape take no branch.
 */
export function expandMany(source: usize, length: usize, target: usize, addresses: usize): void {
  const end = source + length;
  while (source < end) {
    store<u32>(addresses, target);
    const escapes = i8x16.bitmask(i8x16.eq(v128.load64_zero(source), i8x16.splat(-1)));
    if (escapes == 0 && source + 8 <= end) {
      target = inline.always(expandSymbol(load<u8>(source), target));
      store<u32>(addresses, target, 4);
      target = inline.always(expandSymbol(load<u8>(source, 1), target));
      store<u32>(addresses, target, 8);
      target = inline.always(expandSymbol(load<u8>(source, 2), target));
      store<u32>(addresses, target, 12);
      target = inline.always(expandSymbol(load<u8>(source, 3), target));
      store<u32>(addresses, target, 16);
      target = inline.always(expandSymbol(load<u8>(source, 4), target));
      store<u32>(addresses, target, 20);
      target = inline.always(expandSymbol(load<u8>(source, 5), target));
      store<u32>(addresses, target, 24);
      target = inline.always(expandSymbol(load<u8>(source, 6), target));
      store<u32>(addresses, target, 28);
      target = inline.always(expandSymbol(load<u8>(source, 7), target));
      source += 8;
      addresses += 32;
    } else if ((escapes & 1) == 0) {
      target = inline.always(expandSymbol(load<u8>(source++), target));
      addresses += 4;
    } else {
      store<u8>(target++, load<u8>(source, 1));
      source += 2;
      addresses += 8;
    }
  }
  store<u32>(addresses, target);
}
