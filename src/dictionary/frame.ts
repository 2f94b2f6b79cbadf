// The envelope and the primitives of everything that the dictionary serialises.
//
//   frame   = magic: 4 ASCII bytes, format version: u8, body, CRC-32 of all before it: u32 little-endian
//   number  = unsigned LEB128 of up to 8 bytes, not always the fewest, up to 2^53
//   bytes   = length: number, content
//   codes   = count: number, then runs of equal steps: the step as a zigzag number times 2, plus 1 if a
//             number follows that gives the run's length. The first step is from 0.
import { LexicolError } from '../base/errors.js';
import type { Scratch } from '../base/scratch.js';
import { copyShared } from '../base/shared-memory.js';
import { crc32 } from '../kernels/checksum.js';
import { readU32 } from './leaf.js';

const FORMAT_VERSION = 1;
const MAGICS = { dictionary: 'LXDI', 'dictionary delta': 'LXDD', relabelling: 'LXRL' } as const;
const HEAD_BYTES = 5;
const CHECKSUM_BYTES = 4;

type FrameKind = keyof typeof MAGICS;

function numberBytes(value: number): number {
  return value < 128 ? 1 : 1 + numberBytes(Math.floor(value / 128));
}

export class FrameWriter {
  #bytes: Uint8Array;
  #length = 0;

  /** With `scratch`, the frame may lie there. */
  constructor(
    kind: FrameKind,
    expectedBytes = 0,
    readonly scratch?: Scratch,
  ) {
    this.#bytes = scratch?.array(Uint8Array, expectedBytes + 256) ?? new Uint8Array(expectedBytes + 256);
    for (const character of MAGICS[kind]) this.number(character.charCodeAt(0));
    this.number(FORMAT_VERSION);
  }

  number(value: number): void {
    this.#reserve(8);
    for (; value >= 128; value = Math.floor(value / 128)) this.#bytes[this.#length++] = 128 | (value % 128);
    this.#bytes[this.#length++] = value;
  }

  /** Its length may be spelled with up to 8 bytes in all. */
  bytes(content: Uint8Array, spareBytes = 0): void {
    this.number(content.length);
    this.#reserve(spareBytes + content.length);
    for (; spareBytes > 0; spareBytes--) {
      this.#bytes[this.#length - 1] |= 128;
      this.#bytes[this.#length++] = 0;
    }
    copyShared(content, this.#bytes, this.#length);
    this.#length += content.length;
  }

  /** Two `bytes`, whose lengths are spelled so long that the second's content starts at a multiple of 8. */
  alignedPair(first: Uint8Array, second: Uint8Array): void {
    const spareBytes =
      -(this.#length + numberBytes(first.length) + first.length + numberBytes(second.length)) & 7;
    this.bytes(first, spareBytes - (spareBytes >> 1));
    this.bytes(second, spareBytes >> 1);
  }

  codes(codes: Uint32Array): void {
    this.number(codes.length);
    for (let first = 0, end; first < codes.length; first = end) {
      const step = codes[first] - (first > 0 ? codes[first - 1] : 0);
      for (end = first + 1; end < codes.length && codes[end] - codes[end - 1] === step;) end++;
      const zigzag = step >= 0 ? 2 * step : -2 * step - 1;
      this.number(2 * zigzag + (end - first > 1 ? 1 : 0));
      if (end - first > 1) this.number(end - first);
    }
  }

  finish(): Uint8Array {
    this.#reserve(CHECKSUM_BYTES);
    const sum = crc32(this.#bytes.subarray(0, this.#length));
    new DataView(this.#bytes.buffer).setUint32(this.#length, sum, true);
    const frame = this.#bytes.subarray(0, this.#length + CHECKSUM_BYTES);
    return this.scratch ? frame : frame.slice();
  }

  #reserve(byteLength: number): void {
    if (this.#length + byteLength <= this.#bytes.length) return;
    const grown = new Uint8Array(Math.max(2 * this.#length, this.#length + byteLength));
    grown.set(this.#bytes);
    this.#bytes = grown;
  }
}

export class FrameReader {
  readonly #kind: FrameKind;
  readonly #bytes: Uint8Array;
  #at = HEAD_BYTES;

  /** Refuses bytes of another kind, damaged bytes and a newer format. `isChecked` vouches that they are undamaged. */
  constructor(kind: FrameKind, frame: Uint8Array, isChecked = false) {
    if (!(frame instanceof Uint8Array)) {
      throw new LexicolError('INVALID_ARGUMENT', `A serialised ${kind} must be given as a Uint8Array.`);
    }
    this.#kind = kind;
    // A plain view, since a Node Buffer's slice() makes no copy.
    this.#bytes = new Uint8Array(frame.buffer, frame.byteOffset, Math.max(0, frame.length - CHECKSUM_BYTES));
    if (String.fromCharCode(...frame.subarray(0, 4)) !== MAGICS[kind]) {
      throw new LexicolError('CORRUPT', `These bytes are not a serialised ${kind}: they lack its mark.`);
    }
    const isWhole =
      this.#bytes.length >= HEAD_BYTES &&
      (isChecked || crc32(this.#bytes) === readU32(frame, this.#bytes.length));
    this.check(isWhole, 'its checksum does not match');
    if (frame[4] > FORMAT_VERSION) {
      const message = `This ${kind} has format ${frame[4]}, and this release reads up to ${FORMAT_VERSION}. Upgrade Lexicol.`;
      throw new LexicolError('NEWER_FORMAT', message);
    }
  }

  get remainingBytes(): number {
    return this.#bytes.length - this.#at;
  }

  check(condition: boolean, fault: string): void {
    if (!condition) throw new LexicolError('CORRUPT', `The serialised ${this.#kind} is damaged: ${fault}.`);
  }

  number(): number {
    for (let value = 0, scale = 1; ; scale *= 128) {
      this.check(this.#at < this.#bytes.length && scale < 2 ** 53, 'a number does not end');
      const byte = this.#bytes[this.#at++];
      value += (byte & 127) * scale;
      if (byte < 128) return value;
    }
  }

  /** A view of the frame. */
  bytes(): Uint8Array {
    const length = this.number();
    this.check(this.#at + length <= this.#bytes.length, 'it ends early');
    return this.#bytes.subarray(this.#at, (this.#at += length));
  }

  codes(): Uint32Array {
    const count = this.number();
    this.check(count < 2 ** 31, 'it lists too many codes');
    const codes = new Uint32Array(count);
    for (let index = 0, code = 0; index < count;) {
      const head = this.number();
      const zigzag = Math.floor(head / 2);
      const step = zigzag % 2 === 0 ? zigzag / 2 : -(zigzag + 1) / 2;
      const end = index + (head % 2 === 1 ? this.number() : 1);
      this.check(end <= count, 'a run of codes is too long');
      while (index < end) codes[index++] = code += step;
    }
    return codes;
  }

  finish(): void {
    this.check(this.#at === this.#bytes.length, 'it goes on past its end');
  }
}
