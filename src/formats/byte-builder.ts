import { copyBytes } from '../base/shared-memory.js';

/** Bytes that grow at their end. */
export class ByteBuilder {
  /** Valid up to `length`, and replaced when it grows. */
  bytes = new Uint8Array(64);
  length = 0;

  reserve(byteCount: number): void {
    if (this.length + byteCount <= this.bytes.length) return;
    const larger = new Uint8Array(Math.max(2 * this.bytes.length, this.length + byteCount));
    larger.set(this.view());
    this.bytes = larger;
  }

  push(byte: number): void {
    this.reserve(1);
    this.bytes[this.length++] = byte;
  }

  append(from: Uint8Array, start = 0, end = from.length): void {
    this.reserve(end - start);
    copyBytes(from, start, end, this.bytes, this.length);
    this.length += end - start;
  }

  appendAscii(text: string): void {
    this.reserve(text.length);
    for (let at = 0; at < text.length; at++) this.bytes[this.length++] = text.charCodeAt(at);
  }

  view(): Uint8Array {
    return this.bytes.subarray(0, this.length);
  }

  /** Empties the builder. What it held is valid until it is next added to. */
  take(): Uint8Array {
    const held = this.view();
    this.length = 0;
    return held;
  }
}
