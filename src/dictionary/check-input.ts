// Checks what users pass to a dictionary. The layers below trust their input.
import { LexicolError } from '../base/errors.js';
import { type PackedStrings, stringCount } from '../base/packed-strings.js';
import { describeValue } from './options.js';
import { firstWhere, sliceStrings, usedBytes } from './strings.js';

/** UTF-8 is checked in parts of about this size, since the check makes a string. */
const CHECKED_BYTES = 64 * 1024;
const strictDecoder = new TextDecoder('utf-8', { fatal: true });

function refuse(message: string): never {
  throw new LexicolError('INVALID_ARGUMENT', message);
}

export function checkString(value: unknown, role: string): string {
  return typeof value === 'string' ? value : refuse(`${role} must be a string, not ${describeValue(value)}.`);
}

export function checkStrings(values: unknown): readonly string[] {
  if (!Array.isArray(values)) refuse(`A bulk must be an array of strings, not ${describeValue(values)}.`);
  for (let index = 0; index < values.length; index++) {
    if (typeof values[index] !== 'string') checkString(values[index], `The value at position ${index}`);
  }
  return values as string[];
}

/** Refuses what a `Uint32Array` would silently turn into another code. */
export function checkCodes(codes: unknown): Uint32Array {
  if (codes instanceof Uint32Array) return codes;
  if (!Array.isArray(codes) && !(ArrayBuffer.isView(codes) && 'length' in codes)) {
    refuse(`Codes must be a Uint32Array or an array of numbers, not ${describeValue(codes)}.`);
  }
  return Uint32Array.from(codes as ArrayLike<unknown>, (code, position) => {
    if (typeof code === 'number' && code >>> 0 === code) return code;
    const message = `${describeValue(code)} at position ${position} is no code: codes are whole numbers below 2^32.`;
    throw new LexicolError('UNKNOWN_CODE', message);
  });
}

/** Whether each string is valid on its own: all are together, and none begins inside a character. */
function isUtf8(strings: PackedStrings): boolean {
  const { bytes, offsets } = strings;
  try {
    if (strictDecoder.decode(usedBytes(strings)).length === usedBytes(strings).length) return true;
  } catch (error) {
    if (error instanceof TypeError) return false;
    throw error;
  }
  const end = offsets[offsets.length - 1];
  return offsets.every((offset) => offset === end || (bytes[offset] & 0xc0) !== 0x80);
}

function checkUtf8(strings: PackedStrings): void {
  const { offsets } = strings;
  const count = stringCount(strings);
  for (let start = 0, end; start < count; start = end) {
    end = firstWhere(start + 1, count, (index) => offsets[index] >= offsets[start] + CHECKED_BYTES);
    if (isUtf8(sliceStrings(strings, start, end))) continue;
    while (isUtf8(sliceStrings(strings, start, start + 1))) start++;
    throw new LexicolError('INVALID_STRING', `The string at position ${start} is not valid UTF-8.`);
  }
}

export function checkUtf8Strings(value: unknown): PackedStrings {
  const { bytes, offsets } = (value ?? {}) as Record<string, unknown>;
  if (!(bytes instanceof Uint8Array) || !(offsets instanceof Uint32Array || offsets instanceof Int32Array)) {
    refuse('UTF-8 strings must be { bytes, offsets }: a Uint8Array, and a Uint32Array or an Int32Array.');
  }
  if (offsets.length === 0) refuse('There must be one more offset than there are strings, so at least one.');
  for (let index = 0, least = 0; index < offsets.length; least = offsets[index++]) {
    if (offsets[index] < least || offsets[index] > bytes.length) {
      refuse(
        `The offset at position ${index} is ${offsets[index]}, but must be from ${least} to ${bytes.length}.`,
      );
    }
  }
  const strings = { bytes, offsets: new Uint32Array(offsets.buffer, offsets.byteOffset, offsets.length) };
  checkUtf8(strings);
  return strings;
}
