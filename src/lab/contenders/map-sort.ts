import { compareStrings } from '../../base/string-order.js';
import type { EncodedBulk, Structure } from '../contender.js';
import { hasSurrogates, rangeOfPrefix, relabellingBy, stringsAt } from './dense-codes.js';

/** A `Map` finds the distinct strings, and `sort` ranks them. A code is a rank. */
export class MapSort implements Structure {
  /** Ids count strings as they arrive, so that a new ranking leaves the map as it is. */
  readonly #ids = new Map<string, number>();
  readonly #sorted: string[] = [];
  #codeOfId = new Uint32Array(0);
  #hasSurrogates = false;

  encode(strings: readonly string[]): EncodedBulk {
    const codes = new Uint32Array(strings.length);
    for (let row = 0; row < strings.length; row++) {
      let id = this.#ids.get(strings[row]);
      if (id === undefined) this.#ids.set(strings[row], (id = this.#sorted.push(strings[row]) - 1));
      codes[row] = id;
    }
    const relabelling = this.#sorted.length > this.#codeOfId.length ? this.#rank() : undefined;
    for (let row = 0; row < codes.length; row++) codes[row] = this.#codeOfId[codes[row]];
    return { codes, relabelling };
  }

  decode(codes: Uint32Array): string[] {
    return stringsAt(this.#sorted, codes);
  }

  prefixRange(prefix: string): [number, number] | undefined {
    return rangeOfPrefix(this.#sorted, prefix);
  }

  #rank(): EncodedBulk['relabelling'] {
    const oldCodeOfId = this.#codeOfId;
    this.#hasSurrogates ||= hasSurrogates(this.#sorted.slice(oldCodeOfId.length));
    // The old strings are one sorted run, which the engine's merge sort does not sort again.
    this.#sorted.sort(this.#hasSurrogates ? compareStrings : undefined);
    const codeOfId = (this.#codeOfId = new Uint32Array(this.#sorted.length));
    this.#sorted.forEach((text, code) => (codeOfId[this.#ids.get(text) as number] = code));
    const newCodes = new Uint32Array(oldCodeOfId.length);
    for (let id = 0; id < oldCodeOfId.length; id++) newCodes[oldCodeOfId[id]] = codeOfId[id];
    return relabellingBy(newCodes);
  }
}
