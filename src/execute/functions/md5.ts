// MD5, as RFC 1321 defines it.
import { toUtf8 } from '../../base/packed-strings.js';

const BLOCK_BYTES = 64;
const ROTATIONS = [7, 12, 17, 22, 5, 9, 14, 20, 4, 11, 16, 23, 6, 10, 15, 21];
const SINES = Int32Array.from({ length: 64 }, (_, step) => Math.abs(Math.sin(step + 1)) * 2 ** 32);
const HEX = Array.from({ length: 256 }, (_, byte) => byte.toString(16).padStart(2, '0'));

function absorb(state: Int32Array, message: DataView, start: number): void {
  let [a, b, c, d] = [state[0], state[1], state[2], state[3]];
  for (let step = 0; step < 64; step++) {
    const round = step >> 4;
    const mixed =
      round === 0
        ? (b & c) | (~b & d)
        : round === 1
          ? (b & d) | (c & ~d)
          : round === 2
            ? b ^ c ^ d
            : c ^ (b | ~d);
    const word = round === 0 ? step : round === 1 ? 5 * step + 1 : round === 2 ? 3 * step + 5 : 7 * step;
    const sum = (a + mixed + SINES[step] + message.getInt32(start + 4 * (word & 15), true)) | 0;
    const bits = ROTATIONS[4 * round + (step & 3)];
    a = d;
    d = c;
    c = b;
    b = (b + ((sum << bits) | (sum >>> (32 - bits)))) | 0;
  }
  state[0] += a;
  state[1] += b;
  state[2] += c;
  state[3] += d;
}

/** The digest of the text's UTF-8 bytes, in hexadecimal. */
export function md5(text: string): string {
  const bytes = toUtf8(text);
  const padded = new Uint8Array(Math.ceil((bytes.length + 9) / BLOCK_BYTES) * BLOCK_BYTES);
  padded.set(bytes);
  padded[bytes.length] = 0x80;
  const message = new DataView(padded.buffer);
  message.setBigUint64(padded.length - 8, BigInt(8 * bytes.length), true);
  const state = Int32Array.of(0x67452301, 0xefcdab89, 0x98badcfe, 0x10325476);
  for (let start = 0; start < padded.length; start += BLOCK_BYTES) absorb(state, message, start);
  let digest = '';
  for (let byte = 0; byte < 16; byte++) digest += HEX[(state[byte >> 2] >>> (8 * (byte & 3))) & 0xff];
  return digest;
}
