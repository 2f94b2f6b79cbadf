/**
 * Packs values that each follow their length as a u32, as in a Parquet page, into `bytes` and `offsets`. False if
 * they go past `end`.
 */
export function unpackByteArrays(at: usize, end: usize, count: u32, bytes: usize, offsets: usize): bool {
  let to = bytes;
  store<u32>(offsets, 0);
  for (let index: u32 = 0; index < count; index++) {
    const length = load<u32>(at);
    at += 4;
    if (at > end || usize(length) > end - at) return false;
    // Whole vectors overrun the value, which the next one mends.
    v128.store(to, v128.load(at));
    v128.store(to, v128.load(at, 16), 16);
    for (let done: u32 = 32; done < length; done += 16) v128.store(to + done, v128.load(at + done));
    at += length;
    to += length;
    store<u32>(offsets + (index << 2), to - bytes, 4);
  }
  return true;
}
