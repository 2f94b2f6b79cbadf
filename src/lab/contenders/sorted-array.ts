import { compareStrings } from '../../base/string-order.js';
import type { EncodedBulk, Structure } from '../contender.js';
import { hasSurrogates, rangeOfPrefix, relabellingBy, stringsAt } from './dense-codes.js';

function compareUnits(left: string, right: string): number {
  return left < right ? -1 : left === right ? 0 : 1;
}

/** An array of strings and no index. A bulk is sorted and merged in. A code is a position. */
export class SortedArray implements Structure {
  #sorted: string[] = [];
  #hasSurrogates = false;

  encode(strings: readonly string[]): EncodedBulk {
    this.#hasSurrogates ||= hasSurrogates(strings);
    const compare = this.#hasSurrogates ? compareStrings : compareUnits;
    const rows = strings.map((_, row) => row).sort((left, right) => compare(strings[left], strings[right]));
    const old = this.#sorted;
    const merged: string[] = [];
    const codes = new Uint32Array(strings.length);
    const newCodes = new Uint32Array(old.length);
    let next = 0;
    for (const row of rows) {
      const text = strings[row];
      for (; next < old.length && compare(old[next], text) <= 0; next++) {
        newCodes[next] = merged.push(old[next]) - 1;
      }
      if (merged.length === 0 || merged[merged.length - 1] !== text) merged.push(text);
      codes[row] = merged.length - 1;
    }
    for (; next < old.length; next++) newCodes[next] = merged.push(old[next]) - 1;
    // The copy has no spare capacity.
    if (merged.length > old.length) this.#sorted = merged.slice();
    return { codes, relabelling: relabellingBy(newCodes) };
  }

  decode(codes: Uint32Array): string[] {
    return stringsAt(this.#sorted, codes);
  }

  prefixRange(prefix: string): [number, number] | undefined {
    return rangeOfPrefix(this.#sorted, prefix);
  }
}
