// Filters over one column of a segment. Each sets, in a bitmap with a bit per row, the bits of the rows that
// pass, and leaves the other bits as they are, so that several ranges add up. All work in whole steps of up to
// 32 rows: they read past the last row into the block's slack, and the bits past the last row are arbitrary.
//
// An integer lies in [low, low + span] exactly when value - low, wrapping around, is at most span. That makes a
// range one subtraction and one unsigned comparison.

function add32Marks(bits: usize, row: usize, marks: i32): void {
  const at = bits + (row >> 3);
  store<i32>(at, load<i32>(at) | marks);
}

function add16Marks(bits: usize, row: usize, marks: i32): void {
  const at = bits + (row >> 3);
  store<u16>(at, load<u16>(at) | marks);
}

function within8(at: usize, low: v128, span: v128): i32 {
  return i8x16.bitmask(i8x16.le_u(i8x16.sub(v128.load(at), low), span));
}

export function markRange8(values: usize, rowCount: usize, low: i32, span: i32, bits: usize): void {
  const lows = i8x16.splat(<i8>low);
  const spans = i8x16.splat(<i8>span);
  for (let row: usize = 0; row < rowCount; row += 32) {
    const at = values + row;
    add32Marks(bits, row, within8(at, lows, spans) | (within8(at + 16, lows, spans) << 16));
  }
}

/** With the sign flipped in `low` and `span`, a signed comparison tells, which is one instruction and not two. */
function outside16(at: usize, low: v128, span: v128): i32 {
  const first = i16x8.gt_s(i16x8.sub(v128.load(at), low), span);
  const second = i16x8.gt_s(i16x8.sub(v128.load(at, 16), low), span);
  return i8x16.bitmask(i8x16.narrow_i16x8_s(first, second));
}

function outside16Twice(at: usize, low: v128, span: v128): u64 {
  const first = inline.always(outside16(at, low, span));
  return u64(u32(first | (inline.always(outside16(at + 32, low, span)) << 16)));
}

export function markRange16(values: usize, rowCount: usize, low: i32, span: i32, bits: usize): void {
  const lows = i16x8.splat(<i16>(low ^ 0x8000));
  const spans = i16x8.splat(<i16>(span ^ 0x8000));
  const end = values + (rowCount << 1);
  for (; values + 64 < end; values += 128, bits += 8) {
    const first = inline.always(outside16Twice(values, lows, spans));
    const second = inline.always(outside16Twice(values + 64, lows, spans));
    store<u64>(bits, load<u64>(bits) | ~(first | (second << 32)));
  }
  if (values < end) add32Marks(bits, 0, ~i32(outside16Twice(values, lows, spans)));
}

function within32(at: usize, low: v128, span: v128): v128 {
  const first = i32x4.le_u(i32x4.sub(v128.load(at), low), span);
  const second = i32x4.le_u(i32x4.sub(v128.load(at, 16), low), span);
  return i16x8.narrow_i32x4_s(first, second);
}

export function markRange32(values: usize, rowCount: usize, low: i32, span: i32, bits: usize): void {
  const lows = i32x4.splat(low);
  const spans = i32x4.splat(span);
  for (let row: usize = 0; row < rowCount; row += 16) {
    const at = values + (row << 2);
    const first = inline.always(within32(at, lows, spans));
    const second = inline.always(within32(at + 32, lows, spans));
    add16Marks(bits, row, i8x16.bitmask(i8x16.narrow_i16x8_s(first, second)));
  }
}

/** Marks doubles from `start` up to `end`. An `end` of Infinity takes in Infinity, and NaN, which SQL puts last. */
export function markRangeDouble(values: usize, rowCount: usize, start: f64, end: f64, bits: usize): void {
  const starts = f64x2.splat(start);
  const ends = f64x2.splat(end);
  const endless = i32x4.splat(end == Infinity ? -1 : 0);
  for (let row: usize = 0; row < rowCount; row += 8) {
    let marks = 0;
    for (let pair = 0; pair < 8; pair += 2) {
      const two = v128.load(values + ((row + pair) << 3));
      const inside = v128.andnot(v128.or(f64x2.lt(two, ends), endless), f64x2.lt(two, starts));
      marks |= i64x2.bitmask(inside) << pair;
    }
    const at = bits + (row >> 3);
    store<u8>(at, load<u8>(at) | marks);
  }
}

function listedOne<Id>(ids: usize, lane: usize, listed: usize): i32 {
  return i32(load<u8>(listed + usize(load<Id>(ids + lane * sizeof<Id>())))) << i32(lane);
}

/** Written out, since a loop's own checks would cost as much as its lookups. */
function listedEight<Id>(ids: usize, listed: usize): i32 {
  return (
    inline.always(listedOne<Id>(ids, 0, listed)) |
    inline.always(listedOne<Id>(ids, 1, listed)) |
    inline.always(listedOne<Id>(ids, 2, listed)) |
    inline.always(listedOne<Id>(ids, 3, listed)) |
    inline.always(listedOne<Id>(ids, 4, listed)) |
    inline.always(listedOne<Id>(ids, 5, listed)) |
    inline.always(listedOne<Id>(ids, 6, listed)) |
    inline.always(listedOne<Id>(ids, 7, listed))
  );
}

/** Marks the rows whose id has a 1 in `listed`, a byte for every possible id. For sets of many ranges. */
function markListed<Id>(ids: usize, rowCount: usize, listed: usize, bits: usize): void {
  for (let row: usize = 0; row < rowCount; row += 32) {
    const at = ids + row * sizeof<Id>();
    const marks =
      inline.always(listedEight<Id>(at, listed)) |
      (inline.always(listedEight<Id>(at + 8 * sizeof<Id>(), listed)) << 8) |
      (inline.always(listedEight<Id>(at + 16 * sizeof<Id>(), listed)) << 16) |
      (inline.always(listedEight<Id>(at + 24 * sizeof<Id>(), listed)) << 24);
    add32Marks(bits, row, marks);
  }
}

export function markListed8(ids: usize, rowCount: usize, listed: usize, bits: usize): void {
  markListed<u8>(ids, rowCount, listed, bits);
}

export function markListed16(ids: usize, rowCount: usize, listed: usize, bits: usize): void {
  markListed<u16>(ids, rowCount, listed, bits);
}
