// What one insert changed: enough to replay it without allocating codes again.
//
//   delta  = frame of (base size: number, codes, UTF-8 bytes of the strings: number, bytes shared with the string
//            before and bytes of the suffix for each string: numbers, suffixes: bytes, trends,
//            has a relabelling: number, relabelling's body if so)
//   trends = count: number, for each (start: number, end: number, weight: number)
import { LexicolError } from '../base/errors.js';
import { type PackedStrings, stringCount } from '../base/packed-strings.js';
import { FrameReader, FrameWriter } from './frame.js';
import { composeRelabellings, readRelabelling, type Relabelling, writeRelabelling } from './relabelling.js';
import { sortIntegers } from './sort.js';
import { allocateStrings, commonLength, concatStrings, pickStrings, usedBytes } from './strings.js';
import type { Trend } from './trends.js';

const WORD_BYTES = 4;

export interface DictionaryDelta {
  /** The size of the version that it applies to. */
  readonly baseSize: number;
  /** The new strings, ascending. */
  readonly strings: PackedStrings;
  readonly codes: Uint32Array;
  readonly relabelling: Relabelling | undefined;
  readonly trends: readonly Trend[];
}

export function foreignDelta(): LexicolError {
  return new LexicolError(
    'CORRUPT',
    'A dictionary delta does not belong to the version that it is applied to.',
  );
}

export function writeTrends(writer: FrameWriter, trends: readonly Trend[]): void {
  writer.number(trends.length);
  for (const { start, end, weight } of trends) for (const value of [start, end, weight]) writer.number(value);
}

export function readTrends(reader: FrameReader): Trend[] {
  const trends: Trend[] = [];
  for (let left = reader.number(); left > 0; left--) {
    trends.push({ start: reader.number(), end: reader.number(), weight: reader.number() });
  }
  return trends;
}

function writeStrings(writer: FrameWriter, strings: PackedStrings): void {
  const { bytes, offsets } = strings;
  const suffixes = new Uint8Array(usedBytes(strings).length);
  let length = 0;
  writer.number(suffixes.length);
  for (let index = 0; index < stringCount(strings); index++) {
    const shared = index > 0 ? commonLength(strings, index - 1, index) : 0;
    writer.number(shared);
    writer.number(offsets[index + 1] - offsets[index] - shared);
    for (let at = offsets[index] + shared; at < offsets[index + 1]; at++) suffixes[length++] = bytes[at];
  }
  writer.bytes(suffixes.subarray(0, length));
}

/** Copies whole words, so it reads and writes up to three bytes past both ends. */
function copyWords(source: DataView, start: number, target: DataView, at: number, length: number): void {
  for (let done = 0; done < length; done += WORD_BYTES) {
    target.setInt32(at + done, source.getInt32(start + done, true), true);
  }
}

function readStrings(reader: FrameReader, count: number): PackedStrings {
  const byteLength = reader.number();
  const { bytes, offsets } = allocateStrings(count, byteLength + WORD_BYTES);
  const shared = new Uint32Array(count);
  let [sharedBytes, previousLength] = [0, 0];
  for (let index = 0; index < count; index++) {
    sharedBytes += shared[index] = reader.number();
    reader.check(shared[index] <= previousLength, 'a string shares more than there is');
    offsets[index + 1] = offsets[index] + (previousLength = shared[index] + reader.number());
  }
  const suffixes = reader.bytes();
  const addsUp = offsets[count] === byteLength && sharedBytes + suffixes.length === byteLength;
  reader.check(addsUp, 'its strings do not add up');
  // The frame goes on after the suffixes, at least with its checksum.
  const [source, target] = [new DataView(suffixes.buffer, suffixes.byteOffset), new DataView(bytes.buffer)];
  for (let index = 0, read = 0, previous = 0; index < count; previous = offsets[index++]) {
    const suffixStart = offsets[index] + shared[index];
    const suffixLength = offsets[index + 1] - suffixStart;
    copyWords(target, previous, target, offsets[index], shared[index]);
    copyWords(source, read, target, suffixStart, suffixLength);
    read += suffixLength;
  }
  return { bytes: bytes.subarray(0, byteLength), offsets };
}

export function serializeDelta({
  baseSize,
  strings,
  codes,
  relabelling,
  trends,
}: DictionaryDelta): Uint8Array {
  const writer = new FrameWriter('dictionary delta', usedBytes(strings).length);
  writer.number(baseSize);
  writer.codes(codes);
  writeStrings(writer, strings);
  writeTrends(writer, trends);
  writer.number(relabelling ? 1 : 0);
  if (relabelling) writeRelabelling(writer, relabelling);
  return writer.finish();
}

export function deserializeDelta(bytes: Uint8Array): DictionaryDelta {
  const reader = new FrameReader('dictionary delta', bytes);
  const baseSize = reader.number();
  const codes = reader.codes();
  const strings = readStrings(reader, codes.length);
  const trends = readTrends(reader);
  const relabelling = reader.number() === 1 ? readRelabelling(reader) : undefined;
  reader.finish();
  return { baseSize, strings, codes, relabelling, trends };
}

/** The deltas' codes, end to end, as they are after the last delta. Halving keeps many relabellings cheap. */
function finalCodes(deltas: readonly DictionaryDelta[]): Uint32Array {
  if (deltas.length === 1) return deltas[0].codes;
  const [earlier, later] = [deltas.slice(0, deltas.length >> 1), deltas.slice(deltas.length >> 1)];
  const [earlierCodes, laterCodes] = [finalCodes(earlier), finalCodes(later)];
  const codes = new Uint32Array(earlierCodes.length + laterCodes.length);
  codes.set(earlierCodes);
  codes.set(laterCodes, earlierCodes.length);
  composeRelabellings(later.map((delta) => delta.relabelling))?.apply(codes.subarray(0, earlierCodes.length));
  return codes;
}

/** One or more consecutive deltas, the oldest first, as one. */
export function mergeDeltas(deltas: readonly DictionaryDelta[]): DictionaryDelta {
  if (deltas.length === 1) return deltas[0];
  // Codes are in string order, and sort faster.
  const { sorted: codes, places } = sortIntegers(finalCodes(deltas));
  if (codes.length < places.length) throw foreignDelta();
  const picks = new Uint32Array(places.length);
  for (let index = 0; index < places.length; index++) picks[places[index]] = index;
  return {
    baseSize: deltas[0].baseSize,
    strings: pickStrings(concatStrings(deltas.map((delta) => delta.strings)), picks),
    codes,
    relabelling: composeRelabellings(deltas.map((delta) => delta.relabelling)),
    trends: deltas[deltas.length - 1].trends,
  };
}
