// Tests a segment's table of codes against thousands of ranges, as a LIKE or a long list gives them.
//
//   range = first code: u32, last code - first code: u32

const SIGN = i32.MIN_VALUE;

/** Whether each of four codes lies outside a range. With the sign flipped on both sides, one signed comparison tells. */
function outside(codes: v128, firsts: v128, spans: v128): v128 {
  return i32x4.gt_s(i32x4.sub(codes, firsts), spans);
}

/**
 * Fills the table for `markListed` from ascending codes and at least one of ascending ranges. Sixteen codes at a time
 * meet every range that starts among them, and the one before. A merge would wait at each range for its position.
 */
export function listCodes(codes: usize, count: usize, ranges: usize, rangeCount: usize, listed: usize): void {
  const lastRange = ranges + ((rangeCount - 1) << 3);
  const signs = i32x4.splat(SIGN);
  let range = ranges;
  for (let id: usize = 0; id < count; id += 16) {
    const at = codes + (id << 2);
    const lastCode = load<u32>(codes + (min(id + 15, count - 1) << 2));
    const codes0 = v128.xor(v128.load(at), signs);
    const codes1 = v128.xor(v128.load(at, 16), signs);
    const codes2 = v128.xor(v128.load(at, 32), signs);
    const codes3 = v128.xor(v128.load(at, 48), signs);
    let out0 = i32x4.splat(-1);
    let out1 = out0;
    let out2 = out0;
    let out3 = out0;
    for (; ; range += 8) {
      const firsts = v128.load32_splat(range);
      const spans = v128.xor(v128.load32_splat(range, 4), signs);
      out0 = v128.and(out0, inline.always(outside(codes0, firsts, spans)));
      out1 = v128.and(out1, inline.always(outside(codes1, firsts, spans)));
      out2 = v128.and(out2, inline.always(outside(codes2, firsts, spans)));
      out3 = v128.and(out3, inline.always(outside(codes3, firsts, spans)));
      if (range == lastRange || load<u32>(range, 8) > lastCode) break;
    }
    const out = i8x16.narrow_i16x8_s(i16x8.narrow_i32x4_s(out0, out1), i16x8.narrow_i32x4_s(out2, out3));
    v128.store(listed + id, i8x16.add(out, i8x16.splat(1)));
  }
}
