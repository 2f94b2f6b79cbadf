// From a segment's columns to vectors. `rows` lists the `count` rows that are wanted as 32-bit integers, or is 0
// for the first `count` rows.

/** out[i] = table[ids[row i]], for a table of 32-bit integers. */
function lookUp<Id>(ids: usize, rows: usize, count: usize, table: usize, out: usize): void {
  if (rows == 0) {
    // Four rows a step, to spread the loop's own cost. The last step may run into the slack, whose ids are
    // arbitrary, so it is left to the loop below.
    let row: usize = 0;
    for (; row + 4 <= count; row += 4) {
      const from = ids + row * sizeof<Id>();
      const to = out + (row << 2);
      store<i32>(to, load<i32>(table + (usize(load<Id>(from)) << 2)));
      store<i32>(to, load<i32>(table + (usize(load<Id>(from, sizeof<Id>())) << 2)), 4);
      store<i32>(to, load<i32>(table + (usize(load<Id>(from, 2 * sizeof<Id>())) << 2)), 8);
      store<i32>(to, load<i32>(table + (usize(load<Id>(from, 3 * sizeof<Id>())) << 2)), 12);
    }
    for (; row < count; row++) {
      store<i32>(out + (row << 2), load<i32>(table + (usize(load<Id>(ids + row * sizeof<Id>())) << 2)));
    }
    return;
  }
  for (let at: usize = 0; at < count << 2; at += 4) {
    const id = load<Id>(ids + load<u32>(rows + at) * sizeof<Id>());
    store<i32>(out + at, load<i32>(table + (usize(id) << 2)));
  }
}

export function lookUp8(ids: usize, rows: usize, count: usize, table: usize, out: usize): void {
  lookUp<u8>(ids, rows, count, table, out);
}

export function lookUp16(ids: usize, rows: usize, count: usize, table: usize, out: usize): void {
  lookUp<u16>(ids, rows, count, table, out);
}

/** Four unsigned integers as 32-bit lanes. */
function fourLanes<Stored>(at: usize): v128 {
  if (sizeof<Stored>() == 1) return i32x4.extend_low_i16x8_u(v128.load8x8_u(at));
  return sizeof<Stored>() == 2 ? v128.load16x4_u(at) : v128.load(at);
}

/** Processors convert signed lanes in one instruction, and narrow integers are the same either way. */
function lowDoubles<Stored>(lanes: v128): v128 {
  return sizeof<Stored>() < 4 ? f64x2.convert_low_i32x4_s(lanes) : f64x2.convert_low_i32x4_u(lanes);
}

/** out[i] = base + data[row i], as doubles. */
function widen<Stored>(data: usize, rows: usize, count: usize, base: f64, out: usize): void {
  if (rows != 0) {
    for (let index: usize = 0; index < count; index++) {
      const stored = load<Stored>(data + load<u32>(rows + (index << 2)) * sizeof<Stored>());
      store<f64>(out + (index << 3), isFloat<Stored>() ? f64(stored) : base + f64(stored));
    }
  } else if (isFloat<Stored>()) memory.copy(out, data, count << 3);
  else {
    const bases = f64x2.splat(base);
    for (let row: usize = 0; row < count; row += 4) {
      const four = inline.always(fourLanes<Stored>(data + row * sizeof<Stored>()));
      const upper = i64x2.shuffle(four, four, 1, 1);
      v128.store(out + (row << 3), f64x2.add(bases, inline.always(lowDoubles<Stored>(four))));
      v128.store(out + (row << 3), f64x2.add(bases, inline.always(lowDoubles<Stored>(upper))), 16);
    }
  }
}

/** out[i] = (base + step * data[row i]) / divisor. Multiplying by an inverse would not give a decimal back exactly. */
function widenOnScale<Stored>(
  data: usize,
  rows: usize,
  count: usize,
  base: f64,
  step: f64,
  divisor: f64,
  out: usize,
): void {
  if (step == 1 && divisor == 1) widen<Stored>(data, rows, count, base, out);
  else if (rows != 0) {
    for (let index: usize = 0; index < count; index++) {
      const stored = load<Stored>(data + load<u32>(rows + (index << 2)) * sizeof<Stored>());
      store<f64>(out + (index << 3), (base + step * f64(stored)) / divisor);
    }
  } else {
    const bases = f64x2.splat(base);
    const steps = f64x2.splat(step);
    const divisors = f64x2.splat(divisor);
    const divides = divisor != 1;
    for (let row: usize = 0; row < count; row += 4) {
      const four = inline.always(fourLanes<Stored>(data + row * sizeof<Stored>()));
      const upper = i64x2.shuffle(four, four, 1, 1);
      let first = f64x2.add(bases, f64x2.mul(steps, inline.always(lowDoubles<Stored>(four))));
      let second = f64x2.add(bases, f64x2.mul(steps, inline.always(lowDoubles<Stored>(upper))));
      if (divides) {
        first = f64x2.div(first, divisors);
        second = f64x2.div(second, divisors);
      }
      v128.store(out + (row << 3), first);
      v128.store(out + (row << 3), second, 16);
    }
  }
}

export function widen8(
  data: usize,
  rows: usize,
  count: usize,
  base: f64,
  step: f64,
  divisor: f64,
  out: usize,
): void {
  widenOnScale<u8>(data, rows, count, base, step, divisor, out);
}

export function widen16(
  data: usize,
  rows: usize,
  count: usize,
  base: f64,
  step: f64,
  divisor: f64,
  out: usize,
): void {
  widenOnScale<u16>(data, rows, count, base, step, divisor, out);
}

export function widen32(
  data: usize,
  rows: usize,
  count: usize,
  base: f64,
  step: f64,
  divisor: f64,
  out: usize,
): void {
  widenOnScale<u32>(data, rows, count, base, step, divisor, out);
}

export function pickDoubles(data: usize, rows: usize, count: usize, out: usize): void {
  widen<f64>(data, rows, count, 0, out);
}

/** A bitmap's bits as a byte for each row. Without a list, the rows are those from `start` on. Says if any is set. */
export function unpackFlags(bitmap: usize, rows: usize, start: usize, count: usize, out: usize): bool {
  let found: u32 = 0;
  for (let index: usize = 0; index < count; index++) {
    const row = rows == 0 ? u32(start + index) : load<u32>(rows + (index << 2));
    const flag = (u32(load<u8>(bitmap + (row >> 3))) >> (row & 7)) & 1;
    store<u8>(out + index, flag);
    found |= flag;
  }
  return found != 0;
}

/** Sets the values whose flag is 1 to zero, and touches nothing past the last. */
function zeroFlagged<Value>(values: usize, flags: usize, count: usize): void {
  for (let row: usize = 0; row < count; row++) {
    const at = values + row * sizeof<Value>();
    store<Value>(at, i64(load<Value>(at)) & (i64(load<u8>(flags + row)) - 1));
  }
}

export function zeroFlagged32(values: usize, flags: usize, count: usize): void {
  zeroFlagged<i32>(values, flags, count);
}

export function zeroFlagged64(values: usize, flags: usize, count: usize): void {
  zeroFlagged<i64>(values, flags, count);
}
