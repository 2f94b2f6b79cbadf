// Shrinks a message without changing its CRC-32, by XORs alone (WebAssembly has no carry-less multiplication).
//
// The CRC polynomial divides x^300 + x^155 + x^117 + x^89 + 1. Over GF(2), squaring a multiple gives a multiple
// and just doubles each exponent, so the same holds with x^128, one SIMD word, in the place of x. A word can
// therefore be cleared by XORing it into the words 145, 183, 211 and 300 places later. Clearing from the front
// leaves only the last 300 words, and a CRC that starts from zero ignores leading zeros.

const WORD_BYTES: usize = 16;
const REST_BYTES: usize = 300 * WORD_BYTES;

/** The word at `at`, with all that the cleared words before it have put there. */
function gathered(at: usize): v128 {
  const near = v128.xor(v128.load(at - 145 * WORD_BYTES), v128.load(at - 183 * WORD_BYTES));
  const far = v128.xor(v128.load(at - 211 * WORD_BYTES), v128.load(at - REST_BYTES));
  return v128.xor(v128.load(at), v128.xor(near, far));
}

/**
 * `block` has 300 words of room, then the message, of at least 301 whole words. `register` is the CRC's
 * register before the message. Writes to `rest` 300 words that take a zero register to the same end.
 */
export function fold(block: usize, byteLength: usize, register: u32, rest: usize): void {
  memory.fill(block, 0, REST_BYTES);
  const message = block + REST_BYTES;
  const restStart = message + byteLength - REST_BYTES;
  store<u32>(message, load<u32>(message) ^ register);
  for (let at = message; at < restStart; at += WORD_BYTES) v128.store(at, inline.always(gathered(at)));
  for (let offset: usize = 0; offset < REST_BYTES; offset += WORD_BYTES) {
    v128.store(rest + offset, inline.always(gathered(restStart + offset)));
    v128.store(restStart + offset, i32x4.splat(0));
  }
}
