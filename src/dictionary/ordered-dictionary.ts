import { LexicolError } from '../base/errors.js';
import type { Rank } from '../base/ids.js';
import { packStrings, toUtf8, unpackStrings } from '../base/packed-strings.js';
import { checkCodes, checkString, checkStrings, checkUtf8Strings } from './check-input.js';
import { Dictionary } from './dictionary.js';
import { describeValue, type DictionaryOptions } from './options.js';
import type { Relabelling } from './relabelling.js';

/**
 * UTF-8 strings laid end to end, as in Arrow: string `i` is the bytes from `offsets[i]` up to `offsets[i + 1]`.
 *
 * @example
 * ```ts
 * const strings = { bytes: new TextEncoder().encode('pearfig'), offsets: Uint32Array.of(0, 4, 7) };
 * ```
 */
export interface Utf8Strings {
  readonly bytes: Uint8Array;
  readonly offsets: Uint32Array;
}

/**
 * What encoding a bulk gives.
 *
 * @example
 * ```ts
 * const { codes, relabelling } = dictionary.encode(['pear', 'fig']);
 * relabelling?.apply(olderCodes);
 * ```
 */
export interface Encoded {
  /** One for each string of the bulk. */
  readonly codes: Uint32Array;
  /** Present only when existing codes moved. Codes from earlier bulks are stale until it is applied to them. */
  readonly relabelling: Relabelling | undefined;
}

const ITERATION_BATCH = 1024;
/** V8 keeps a typed array of up to this size on its heap, where it costs next to nothing. */
const SHORT_PROBE_BYTES = 64;

/**
 * A compressed set of strings with 32-bit codes that sort as the strings do, in UTF-8 byte order. It takes
 * inserts. A call that throws changes nothing.
 *
 * @example
 * ```ts
 * const dictionary = new OrderedDictionary();
 * const { codes } = dictionary.encode(['pear', 'fig', 'pear']);
 * codes[1] < codes[0]; // true
 * dictionary.decode(codes); // ['pear', 'fig', 'pear']
 * ```
 */
export class OrderedDictionary {
  #current: Dictionary;

  constructor(options?: DictionaryOptions) {
    this.#current = Dictionary.empty(options);
  }

  /**
   * Opens what `serialize` wrote, with the same options and codes. Damaged bytes are refused.
   *
   * @example
   * ```ts
   * const copy = OrderedDictionary.deserialize(dictionary.serialize());
   * ```
   */
  static deserialize(bytes: Uint8Array): OrderedDictionary {
    const dictionary = new OrderedDictionary();
    dictionary.#current = Dictionary.deserialize(bytes);
    return dictionary;
  }

  /** How many distinct strings it holds. */
  get size(): number {
    return this.#current.size;
  }

  /** The bytes of all the buffers that it holds: leaves, codes and both indexes. */
  get byteLength(): number {
    return this.#current.byteLength;
  }

  /**
   * Gives each string's code, and inserts those that are new. They may come in any order, and repeat.
   *
   * @example
   * ```ts
   * const { codes, relabelling } = dictionary.encode(['pear', 'fig']);
   * ```
   */
  encode(strings: readonly string[]): Encoded {
    return this.#insert(packStrings(checkStrings(strings)));
  }

  /**
   * `encode` for strings that are already UTF-8. Invalid UTF-8 is refused.
   *
   * @example
   * ```ts
   * dictionary.encodeUtf8({ bytes: new TextEncoder().encode('pearfig'), offsets: Uint32Array.of(0, 4, 7) });
   * ```
   */
  encodeUtf8(strings: { readonly bytes: Uint8Array; readonly offsets: Uint32Array | Int32Array }): Encoded {
    return this.#insert(checkUtf8Strings(strings));
  }

  /**
   * The strings of codes, which may come in any order, and repeat. An unknown code is an error.
   *
   * @example
   * ```ts
   * dictionary.decode(codes); // ['pear', 'fig']
   * ```
   */
  decode(codes: ArrayLike<number>): string[] {
    return unpackStrings(this.decodeUtf8(codes));
  }

  /**
   * `decode` without making JavaScript strings.
   *
   * @example
   * ```ts
   * const { bytes, offsets } = dictionary.decodeUtf8(codes); // the bytes of 'pearfig', and [0, 4, 7]
   * ```
   */
  decodeUtf8(codes: ArrayLike<number>): Utf8Strings {
    return this.#current.decodeCodes(checkCodes(codes));
  }

  /**
   * The code of the nearest string that compares to `text` in the given way, if there is one.
   *
   * @example
   * ```ts
   * dictionary.lookup('fig'); // the code of 'fig', or undefined
   * dictionary.lookup('g', '>='); // the code of 'pear', the first string from 'g' on
   * ```
   */
  lookup(text: string, comparison: '=' | '<' | '<=' | '>' | '>=' = '='): number | undefined {
    const found = this.#current.find(probeBytes(text, 'The text to look up'));
    const [below, atMost] = found < 0 ? [~found, ~found] : [found, found + 1];
    switch (comparison) {
      case '=':
        return this.#codeAt(found);
      case '<':
        return this.#codeAt(below - 1);
      case '<=':
        return this.#codeAt(atMost - 1);
      case '>':
        return this.#codeAt(atMost);
      case '>=':
        return this.#codeAt(below);
      default: {
        const message = `The comparison must be =, <, <=, > or >=, not ${describeValue(comparison)}.`;
        throw new LexicolError('INVALID_ARGUMENT', message);
      }
    }
  }

  /**
   * The least and the greatest code of the strings that begin with `prefix`, if there are any.
   *
   * @example
   * ```ts
   * const range = dictionary.prefixRange('pe');
   * const matches = range ? codes.filter((code) => code >= range[0] && code <= range[1]) : [];
   * ```
   */
  prefixRange(prefix: string): [minCode: number, maxCode: number] | undefined {
    const dictionary = this.#current;
    const [start, end] = dictionary.prefixRanks(probeBytes(prefix, 'A prefix'));
    return start < end ? [dictionary.codeAt(start), dictionary.codeAt((end - 1) as Rank)] : undefined;
  }

  /**
   * The strings with their codes, in order, from the first that is at least `from`. It lists the dictionary as it
   * is at the call, whatever is inserted meanwhile.
   *
   * @example
   * ```ts
   * for (const [text, code] of dictionary.entries('p')) console.log(text, code);
   * ```
   */
  entries(from = ''): IterableIterator<[text: string, code: number]> {
    return entriesFrom(this.#current, this.#current.lowerBound(probeBytes(from, 'The start')));
  }

  /** The same as `entries()`. */
  [Symbol.iterator](): IterableIterator<[text: string, code: number]> {
    return this.entries();
  }

  /**
   * The whole dictionary as versioned, checksummed bytes.
   *
   * @example
   * ```ts
   * await writeFile('fruit.dictionary', dictionary.serialize());
   * ```
   */
  serialize(): Uint8Array {
    return this.#current.serialize();
  }

  #insert(strings: Utf8Strings): Encoded {
    const { dictionary, codes, relabelling } = this.#current.insert(strings);
    this.#current = dictionary;
    return { codes, relabelling };
  }

  #codeAt(rank: number): number | undefined {
    return rank >= 0 && rank < this.size ? this.#current.codeAt(rank as Rank) : undefined;
  }
}

/** Short ASCII is copied here, since a call of the codec takes as long as the search. */
function probeBytes(value: unknown, role: string): Uint8Array {
  const text = checkString(value, role);
  if (text.length > SHORT_PROBE_BYTES) return toUtf8(text);
  const bytes = new Uint8Array(text.length);
  for (let at = 0; at < text.length; at++) {
    if (text.charCodeAt(at) >= 0x80) return toUtf8(text);
    bytes[at] = text.charCodeAt(at);
  }
  return bytes;
}

function* entriesFrom(dictionary: Dictionary, first: number): Generator<[string, number]> {
  for (let start = first; start < dictionary.size; start += ITERATION_BATCH) {
    const range = [start, Math.min(start + ITERATION_BATCH, dictionary.size)] as [Rank, Rank];
    const codes = dictionary.codesOfRanks(...range);
    for (const [index, text] of unpackStrings(dictionary.decodeRange(...range)).entries())
      yield [text, codes[index]];
  }
}
