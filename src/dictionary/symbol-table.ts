// Trains the table that compresses suffixes, in the manner of FSST (Boncz, Neumann and Leis, 2020): compress a
// sample with the present table, count its symbols and their neighbouring pairs, and keep those that cover most.
// The layouts are in kernels/assembly/dictionary/symbols.ts.
import { type PackedStrings, stringCount } from '../base/packed-strings.js';
import { type DictionaryWorkspace, withDictionaryKernels } from '../kernels/dictionary.js';
import { placeStrings, usedBytes } from './strings.js';

export const ESCAPE = 255;
export const MAX_SYMBOL_BYTES = 8;
export const LENGTHS = 256 * MAX_SYMBOL_BYTES;
export const TABLE_BYTES = LENGTHS + 256;
const ENCODER_BYTES = 16 * 1024 + 2 * 65_536 + 2 * 256;
/** The share of the sample that each round reads. Early rounds only have to find the commonest pieces. */
const ROUND_SHARES = [0.125, 0.25, 0.5, 1, 1];
/** A byte without a symbol takes two, so single bytes are worth more than they cover. */
const SINGLE_BYTE_WEIGHT = 4;
/** Training counts tokens: a symbol's number, or this plus an escaped byte. */
const FIRST_ESCAPED = 256;
const TOKENS = 512;

/** A symbol during training, with a character for each byte. */
type SymbolText = string;

export function placeEncoder(
  workspace: DictionaryWorkspace,
  symbols: Uint8Array,
): { table: number; encoder: number } {
  const table = workspace.put(symbols);
  const encoder = workspace.allocate(ENCODER_BYTES);
  workspace.kernels.buildEncoder(table, encoder);
  return { table, encoder };
}

function compress(symbols: Uint8Array, sample: PackedStrings): PackedStrings {
  return withDictionaryKernels((workspace) => {
    const count = stringCount(sample);
    const { encoder } = placeEncoder(workspace, symbols);
    const source = placeStrings(workspace, sample);
    const target = workspace.allocate(2 * usedBytes(sample).length);
    const targetOffsets = workspace.allocate(4 * (count + 1));
    workspace.kernels.compressStrings(encoder, source.origin, source.offsets, count, target, targetOffsets);
    const offsets = workspace.view(Uint32Array, targetOffsets, count + 1).slice();
    return { bytes: workspace.view(Uint8Array, target, offsets[count]).slice(), offsets };
  });
}

/** The bytes that a sample takes with a table, or without one. */
export function storedBytes(symbols: Uint8Array | undefined, sample: PackedStrings): number {
  const rawBytes = usedBytes(sample).length;
  return symbols ? Math.min(rawBytes, compress(symbols, sample).bytes.length) : rawBytes;
}

function toTable(symbols: readonly SymbolText[]): Uint8Array {
  const table = new Uint8Array(TABLE_BYTES);
  symbols.forEach((symbol, number) => {
    for (let at = 0; at < symbol.length; at++) table[number * MAX_SYMBOL_BYTES + at] = symbol.charCodeAt(at);
    table[LENGTHS + number] = symbol.length;
  });
  return table;
}

/**
 * Counts each token, and each pair of neighbours as `(first + 1) * TOKENS + second`, in every `stride`th string.
 * Returns what it has counted.
 */
function countTokens({ bytes, offsets }: PackedStrings, stride: number, counts: Uint32Array): number[] {
  const keys: number[] = [];
  for (let index = 0; index + 1 < offsets.length; index += stride) {
    for (let at = offsets[index], pairs = 0; at < offsets[index + 1]; at++) {
      const token = bytes[at] === ESCAPE ? FIRST_ESCAPED + bytes[++at] : bytes[at];
      if (counts[token]++ === 0) keys.push(token);
      if (pairs > 0 && counts[pairs + token]++ === 0) keys.push(pairs + token);
      pairs = (token + 1) * TOKENS;
    }
  }
  return keys;
}

function textOf(symbols: readonly SymbolText[], token: number): SymbolText {
  return token < FIRST_ESCAPED ? symbols[token] : String.fromCharCode(token - FIRST_ESCAPED);
}

/** The bytes that each candidate would cover. Takes the counts of `keys` back to 0. */
function weighCandidates(
  symbols: readonly SymbolText[],
  keys: readonly number[],
  counts: Uint32Array,
  leastPairCount: number,
): Map<SymbolText, number> {
  const gains = new Map<SymbolText, number>();
  for (const key of keys) {
    const count = counts[key];
    counts[key] = 0;
    if (key >= TOKENS && count < leastPairCount) continue;
    const first = key >= TOKENS ? textOf(symbols, Math.floor(key / TOKENS) - 1) : '';
    if (first.length === MAX_SYMBOL_BYTES) continue;
    const text = (first + textOf(symbols, key % TOKENS)).slice(0, MAX_SYMBOL_BYTES);
    gains.set(text, (gains.get(text) ?? 0) + count * (text.length === 1 ? SINGLE_BYTE_WEIGHT : text.length));
  }
  return gains;
}

/** The encoder finds a long symbol by its first three bytes, so only the best with each such start is kept. */
function chooseSymbols(gains: Map<SymbolText, number>): SymbolText[] {
  const byStart = new Map<string, SymbolText>();
  for (const [text] of [...gains].sort((left, right) => right[1] - left[1])) {
    const start = text.slice(0, 3);
    if (!byStart.has(start)) byStart.set(start, text);
    if (byStart.size === ESCAPE) break;
  }
  return [...byStart.values()];
}

export function trainSymbols(sample: PackedStrings): Uint8Array {
  let symbols: SymbolText[] = [];
  const counts = new Uint32Array((TOKENS + 1) * TOKENS);
  ROUND_SHARES.forEach((share, round) => {
    const keys = countTokens(compress(toTable(symbols), sample), 1 / share, counts);
    // The last round takes no pairs, as no round would confirm them.
    symbols = chooseSymbols(
      weighCandidates(symbols, keys, counts, round + 1 < ROUND_SHARES.length ? 2 : Infinity),
    );
  });
  return toTable(symbols);
}
