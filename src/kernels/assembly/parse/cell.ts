// What the readers of single cells share. `src/kernels/parse.ts` gives the same numbers their meaning.

// The state of a cell.
export const VALUE = 0;
export const EMPTY = 1;
export const MISSING_WORD = 2;
export const DEFERRED = 3;
export const UNFIT = 4;
export const FOREIGN = 5;

// Traits of a cell's spelling.
export const FRACTION = 1;
export const PAST_32_BITS = 2;
export const PAST_64_BITS = 4;
export const PAST_DOUBLE = 8;
export const NOT_FINITE = 16;
export const FINITE = 32;
export const GROUPED = 64;
export const CONVENTIONAL = 128;
export const TIME = 256;
export const SHORT_YEAR = 512;
export const ZONE = 1024;

/** What a reader found in the last cell, beside its state. */
// eslint-disable-next-line @typescript-eslint/no-extraneous-class -- Static fields are globals that other files can set.
export class Cell {
  static traits: i32 = 0;
  static wholeDigits: i32 = 0;
  static scale: i32 = 0;
  static value: f64 = 0;
  /** What rounding an exact value to `value` lost. */
  static tail: f64 = 0;
}

export function setExact(magnitude: u64, isNegative: bool): void {
  const head = f64(magnitude);
  const tail = magnitude >> 53 ? f64(i64(magnitude - u64(head))) : 0;
  // Subtracting from zero never gives -0.
  Cell.value = isNegative ? 0 - head : head;
  Cell.tail = isNegative ? 0 - tail : tail;
}

/** The digit at an address, or more than 9. */
export function digitAt(at: usize): u32 {
  return u32(load<u8>(at)) - 0x30;
}

/** Up to 8 bytes as one little-endian word, so that a comparison with a constant spells a whole cell. */
export function wordOf(at: usize, end: usize): u64 {
  const length = end - at;
  if (length >= 8) return length == 8 ? load<u64>(at) : 0;
  const word = load<u64>(at) & ((u64(1) << u64(length << 3)) - 1);
  return load<u8>(end - 1) == 0 ? 0 : word;
}

/** As `wordOf`, with ASCII capitals in lower case. */
export function foldedWordOf(at: usize, end: usize): u64 {
  const word = wordOf(at, end);
  return word | ((word & 0x4040404040404040) >> 1);
}
